"""Graphs by name."""
