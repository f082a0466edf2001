"""Adjacency lists, as House of Graphs (`1: 2 3`) and showg (`0 : 1 2;`) write them."""

import re
from collections.abc import Iterator, Sequence

from graphdb.formats.edges import Edge, check_order_at, simple_graph, vertex_name
from graphdb.formats.text import Line, LineError, shown
from graphdb.maths.graph import Graph, Name

ENTRY = re.compile(r"([^\s:,;]+)\s*:([^:]*)")


def graphs(lines: Sequence[Line]) -> Iterator[Graph]:
    """A new graph starts where the first vertex is listed again."""
    names: list[Name] = []
    edges: list[Edge] = []
    is_open = False
    uses_semicolons = lines[-1].text.endswith(";")
    for number, text in lines:
        entry = ENTRY.fullmatch(text)
        if entry:
            name = vertex_name(entry[1])
            if names[:1] == [name]:
                yield simple_graph(edges, names, mirrored=True)
                names, edges = [], []
            if name in names:
                raise LineError(number, f"vertex {shown(name)} has a second list of neighbours")
            names.append(name)
            check_order_at(number, len(names))
        elif not is_open:
            raise LineError(number, f"{shown(text)} is not a vertex, a colon and its neighbours")
        neighbours = re.findall(r"[^\s,;\[\]]+", entry[2] if entry else text)
        edges += [Edge(number, names[-1], vertex_name(other)) for other in neighbours]
        # showg folds a long list over several lines, and ends it with a semicolon.
        is_open = uses_semicolons and not text.endswith(";")
    yield simple_graph(edges, names, mirrored=True)
