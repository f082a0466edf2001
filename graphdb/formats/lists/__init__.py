"""Lists of edges or neighbours, in a program's own layout."""
