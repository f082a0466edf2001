"""Questions about chosen graphs, from any source."""
