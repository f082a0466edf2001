"""Rows and columns: edge tables, matrices, and tables with a graph in each row."""
