"""METIS: the order and the size, then a line of neighbours for each vertex, which is blank if it has none."""

from collections.abc import Iterator

from graphdb.formats.document import SAMPLE, Document, Format
from graphdb.formats.network import (
    Edge,
    Network,
    check_declared,
    check_edge_count,
    check_order_at,
)
from graphdb.formats.simple import weighted_matrix
from graphdb.formats.tables.cells import integers
from graphdb.formats.text import Line, LineError, is_filler, shown


def _graph(lines: Iterator[Line]) -> Network:
    start, text, _ = next(line for line in lines if not is_filler(line.text))
    sizes = integers(text) or []
    # The digits of a third number say whether vertices have sizes and weights, and whether edges have weights.
    order, size, code, vertex_weights = [*sizes, *(0, 0, 0, 1)[len(sizes) :]][:4]
    if not 2 <= len(sizes) <= 4 or str(code).strip("01") or code > 111:
        raise LineError(start, f"{shown(text)} is not the order and the size of a graph")
    check_order_at(start, order)
    skipped, step = code // 100 + code // 10 % 10 * vertex_weights, 1 + code % 10
    comments, edges = 0, []
    for number, text, _ in lines:
        if is_filler(text):
            comments += 1
        elif (near := integers(text)) is None or (vertex := number - start - comments) > order:
            raise LineError(number, f"{shown(text)} is not the list of neighbours of a declared vertex")
        elif len(near) < skipped or (len(near) - skipped) % step:
            raise LineError(number, f"{shown(text)} lacks a weight that line {start} promises")
        else:
            edges += [Edge(number, vertex, *near[at : at + step]) for at in range(skipped, len(near), step)]  # type: ignore[arg-type]
            check_edge_count(number, len(edges))
    if len(edges) != 2 * size:
        check_declared(start, len({frozenset(edge.ends) for edge in edges}), size, "edge", "this line")
    return Network(start, edges, range(1, order + 1), is_directed=True)


def _is_metis(document: Document) -> bool:
    """Nothing marks the format, so the whole graph must agree with its first line."""
    if len(sizes := integers(document.first.text) or ()) not in (2, 3, 4):
        return False
    rows = [integers(line.text) or [] for line in document.peek(SAMPLE)[1:]]
    is_table = all(len(row) == 2 for row in rows)
    if not all(rows) or (is_table and not document.is_expected):
        return False
    try:
        weighted_matrix(network := _graph(document.ahead()))
    except LineError:
        return document.is_expected and len({len(sizes), *map(len, rows)}) > 1
    return document.is_expected or all(edge.tail != edge.head for edge in network.edges)


FORMAT = Format(
    "metis",
    "A METIS graph file.",
    lambda document: [_graph(document.lines())],
    endings=(".graph", ".metis"),
    shape=_is_metis,
)
