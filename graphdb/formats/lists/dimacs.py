"""DIMACS and PACE: comments after `c`, a line `p edge n m` or `p tw n m`, then edges with or without `e`."""

import re
from collections.abc import Iterator

from graphdb.formats.document import Document, Format
from graphdb.formats.network import (
    MOST_EDGES,
    Edge,
    Network,
    check_declared,
    check_order_at,
    numbered,
)
from graphdb.formats.text import LineError, is_filler, note, shown

_PROBLEM = r"p\s+([A-Za-z]+)\s+(\d{1,18})\s+(\d{1,18})"
_EDGE = r"(?:([ea])\s+)?(\d{1,18})\s+(\d{1,18})(?:\s+(\S+|\d+\s+\d+\s+-?\d+))?"
_GRAPHS = ("edge", "edges", "col", "clq", "graph", "tw", "td", "tww", "vc", "ds", "cep")
_DIGRAPHS = ("sp", "max", "min", "arc")


def _is_comment(text: str) -> bool:
    return text[0] == "c" and text[1:2] in ("", " ", "\t")


def _has_problem(document: Document) -> bool:
    if document.first.text[0] not in "cp":
        return False
    first = next((line for line in document.ahead() if not (_is_comment(line.text) or is_filler(line.text))), None)
    return bool(first and re.fullmatch(_PROBLEM, first.text))


def _graph(start: int, order: int, size: int, edges: list[Edge]) -> Network:
    # Some files list each edge from both ends, and count either the lines or the edges.
    pairs = {edge.ends for edge in edges}
    if len(edges) != 2 * size or not all((head, tail) in pairs for tail, head in pairs):
        check_declared(start, len(edges), size, "edge", "the p line")
    return numbered(start, edges, order)


def _read(document: Document) -> Iterator[Network]:
    start, order, size, is_noted, is_directed = 0, 0, 0, False, False
    edges: list[Edge] = []
    for number, text, _ in document.data():
        if start and (edge := re.fullmatch(_EDGE, text)):
            edges.append(Edge(number, int(edge[2]), int(edge[3]), edge[4], is_directed or edge[1] == "a" or None))
            if len(edges) > min(2 * size, MOST_EDGES):
                raise LineError(number, f"the input is too long: it has more edges than line {start} allows")
        elif found := re.fullmatch(_PROBLEM, text):
            if start:
                yield _graph(start, order, size, edges)
            is_directed = found[1].lower() in _DIGRAPHS
            if found[1].lower() not in _GRAPHS and not is_directed:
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
