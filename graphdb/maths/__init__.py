"""Exact mathematics. Nothing here knows of SQL, files or terminals."""
