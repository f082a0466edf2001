"""Rows that a notation has already delimited, which may be a matrix, edges, or each vertex's neighbours."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice

from graphdb.formats.document import SAMPLE
from graphdb.formats.network import (
    Edge,
    Network,
    check_order_at,
    vertex_name,
)
from graphdb.formats.simple import simple_graph
from graphdb.formats.tables import edge_columns, edges, matrix
from graphdb.formats.tables.cells import Row
from graphdb.formats.text import LineError, collected_notes
from graphdb.maths.graph import Graph


def _from_neighbours(rows: Sequence[Row]) -> Network:
    """Row i lists the neighbours of vertex i, counted from 0 or from 1."""
    check_order_at(rows[0].number, len(rows))
    near = [[vertex_name(cell) for cell in row.cells] for row in rows]
    listed = {name for each in near for name in each}
    # Where neither the first nor the last vertex is listed, one way puts the least vertex with edges in its row.
    least = min((name for name in listed if isinstance(name, int)), default=0)
    first = int(least - next((at for at, each in enumerate(near) if each), 0) == 1)
    found = (Edge(row.number, at, other) for at, (row, each) in enumerate(zip(rows, near), first) for other in each)
    return Network(rows[0].number, found, range(first, first + len(rows)), is_directed=True, may_be_matrix=True)


def graphs(rows: Iterable[Row], forced: str | None, header: bool | None, *, may_list: bool = True) -> Iterator[Network]:
    """`may_list` is false for rows that are never lists of neighbours, such as tuples."""
    rows = iter(rows)
    sample = list(islice(rows, SAMPLE))
    rows = chain(sample, rows)
    is_whole = all(row.cells for row in sample)
    if forced == "adjacency":
        yield _from_neighbours(sample)
    elif forced == "matrix" or (forced != "edges" and is_whole and _is_matrix(sample, may_list)):
        yield from matrix.graphs(rows, header)
    else:
        yield _from_edges_or_neighbours(sample, rows, header, may_list=may_list and forced != "edges")


def _valid_neighbours(sample: Sequence[Row]) -> Graph | None:
    with suppress(LineError), collected_notes():
        return simple_graph(_from_neighbours(sample))
    return None


def _is_matrix(sample: Sequence[Row], may_list: bool) -> bool:
    return matrix.is_matrix(sample) and not (may_list and _valid_neighbours(sample))


def _from_edges_or_neighbours(
    sample: list[Row], rows: Iterable[Row], header: bool | None, *, may_list: bool
) -> Network:
    widths = {len(row.cells) for row in sample}
    could_list = may_list and all(cell.isdecimal() for row in sample for cell in row.cells)
    if could_list and (listed := _valid_neighbours(sample)):
        paired = None
        with suppress(LineError), collected_notes():
            paired = simple_graph(edges.graph_of(sample, False)) if widths == {2} else None
        if paired and paired != listed:
            cause = "these pairs can be edges or the two neighbours of each vertex"
            raise LineError(sample[0].number, f"{cause}; say which with --input-format edges or adjacency")
        return _from_neighbours(sample)
    if not all(row.cells for row in sample) or (could_list and not widths <= {2, 3}):
        return _from_neighbours(sample)
    has_headings = header or (header is None and edge_columns.named_layout(sample) is not None)
    return edges.graph_of(rows, has_headings, may_be_names=True)
