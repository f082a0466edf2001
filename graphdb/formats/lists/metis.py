"""METIS: the order and the size, then a line of neighbours for each vertex, which is blank if it has none."""

from collections.abc import Iterator

from graphdb.formats.document import SAMPLE, Document, Format
from graphdb.formats.simple import Edge, check_declared, check_order_at, simple_graph
from graphdb.formats.tables.cells import integers
from graphdb.formats.text import Line, LineError, is_filler, shown
from graphdb.maths.graph import Graph


def _graph(lines: Iterator[Line]) -> Graph:
    start, text, _ = next(line for line in lines if not is_filler(line.text))
    sizes = integers(text) or []
    if len(sizes) < 2 or any(sizes[2:]):
        raise LineError(start, f"{shown(text)} is not the order and the size of a graph without weights")
    check_order_at(start, sizes[0])

    def edges() -> Iterator[Edge]:
        comments = 0
        for number, text, _ in lines:
            if is_filler(text):
                comments += 1
            elif (near := integers(text)) is None or (vertex := number - start - comments) > sizes[0]:
                raise LineError(number, f"{shown(text)} is not the list of neighbours of a declared vertex")
            else:
                yield from (Edge(number, vertex, other) for other in near)

    graph = simple_graph(start, edges(), range(1, sizes[0] + 1), mirrored=True)
    check_declared(start, len(graph.edges), sizes[1], "edge", "this line")
    return graph


def _is_metis(document: Document) -> bool:
    """Nothing marks the format, so the whole graph must agree with its first line."""
    if len(sizes := integers(document.first.text) or ()) not in (2, 3):
        return False
    rows = [integers(line.text) or [] for line in document.peek(SAMPLE)[1:]]
    is_table = all(len(row) == 2 for row in rows)
    if not all(rows) or (is_table and not document.is_expected):
        return False
    try:
        _graph(document.ahead())
    except LineError:
        return document.is_expected and len({len(sizes), *map(len, rows)}) > 1
    return True


FORMAT = Format(
    "metis",
    "A METIS graph file without weights.",
    lambda document: [_graph(document.lines())],
    endings=(".graph", ".metis"),
    shape=_is_metis,
)
