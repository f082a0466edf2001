"""The plugin's own pages, a module for each."""
