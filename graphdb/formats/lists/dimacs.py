"""DIMACS and PACE: comments after `c`, a line `p edge n m` or `p tw n m`, then edges with or without `e`."""

import re
from collections.abc import Iterator

from graphdb.formats.document import Document, Format
from graphdb.formats.simple import (
    Edge,
    check_declared,
    check_order_at,
    check_weight,
    directed,
    numbered_graph,
)
from graphdb.formats.text import LineError, is_filler, note, shown
from graphdb.maths.graph import Graph

_PROBLEM = r"p\s+([A-Za-z]+)\s+(\d{1,18})\s+(\d{1,18})"
_EDGE = r"(?:e\s+)?(\d{1,18})\s+(\d{1,18})(?:\s+(\S+))?"
_UNDIRECTED = ("edge", "edges", "col", "clq", "graph", "tw", "td", "tww", "vc", "ds", "cep")


def _is_comment(text: str) -> bool:
    return text[0] == "c" and text[1:2] in ("", " ", "\t")


def _has_problem(document: Document) -> bool:
    if document.first.text[0] not in "cp":
        return False
    first = next((line for line in document.ahead() if not (_is_comment(line.text) or is_filler(line.text))), None)
    return bool(first and re.fullmatch(_PROBLEM, first.text))


def _graph(start: int, order: int, size: int, edges: list[Edge]) -> Graph:
    # Some files list each edge from both ends, and count either the lines or the edges.
    pairs = {edge[1:] for edge in edges}
    if len(edges) != 2 * size or not all((head, tail) in pairs for tail, head in pairs):
        check_declared(start, len(edges), size, "edge", "the p line")
    return numbered_graph(start, edges, order)


def _read(document: Document) -> Iterator[Graph]:
    start, order, size, is_noted = 0, 0, 0, False
    edges: list[Edge] = []
    for number, text, _ in document.data():
        if start and (edge := re.fullmatch(_EDGE, text)):
            check_weight(number, edge[3])
            edges.append(Edge(number, int(edge[1]), int(edge[2])))
            if len(edges) > min(2 * size, order * order):
                raise LineError(number, f"the input is too long: it has more edges than line {start} allows")
        elif found := re.fullmatch(_PROBLEM, text):
            if start:
                yield _graph(start, order, size, edges)
            if found[1] in ("sp", "max", "min", "arc"):
                raise directed(number, f"a DIMACS {found[1]} network")
            if found[1].lower() not in _UNDIRECTED:
                raise LineError(number, f"the p line declares a {shown(found[1])} problem, which is no graph")
            start, order, size, edges = number, int(found[2]), int(found[3]), []
            check_order_at(number, order)
        elif start and re.match(r"[nv]\s", text):
            if not is_noted:
                note("line %d and the other values of vertices are ignored", number)
            is_noted = True
        elif not _is_comment(text):
            raise LineError(number, f"{shown(text)} is not {'an edge' if start else 'a line such as p edge 5 4'}")
    if start:
        yield _graph(start, order, size, edges)


FORMAT = Format(
    "dimacs",
    "DIMACS and PACE, with a line such as `p edge 5 4` or `p tw 5 4`.",
    _read,
    signature=_has_problem,
    endings=(".col", ".clq", ".dimacs", ".gr"),
)
