"""Graphs and matrices as people write them. `reader` is the one way in."""
