"""Where graphs come from: a catalog, a file or nauty; and where the work on them runs."""
