"""Searching beyond the catalog, for a counterexample or for the extremes of a formula."""
