"""NetworkX's adjacency lists: a vertex and its neighbours on one line, or the vertex's degree and a line for each."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from graphdb.formats.document import Document, Format
from graphdb.formats.network import (
    Edge,
    Network,
    check_declared,
    check_order_at,
    vertex_name,
)
from graphdb.formats.tables.cells import Row
from graphdb.formats.tables.edge_columns import edge_of
from graphdb.formats.tables.vertex_names import is_label
from graphdb.formats.text import LineError, shown
from graphdb.maths.graph import Name


def _has_stamp(document: Document) -> bool:
    return any(re.fullmatch(r"# GMT \w{3} \w{3} [ \d:]+", line.text) for line in document.comments())


def _degree(row: Row) -> int | None:
    return int(row.cells[1]) if len(row.cells) == 2 and re.fullmatch(r"\d{1,3}", row.cells[1]) else None


def _is_multiline(rows: list[Row]) -> bool:
    """Degrees, each followed by that many neighbours with their attributes."""
    at = 0
    while at < len(rows):
        if (degree := _degree(rows[at])) is None:
            return False
        if not all(len(row.cells) == 2 and row.cells[1].startswith("{") for row in rows[at + 1 : at + 1 + degree]):
            return False
        at += 1 + degree
    return any(row.cells[1].startswith("{") for row in rows) or all(row.cells[1] == "0" for row in rows)


def _is_lists(document: Document) -> bool:
    """Every vertex heads one line, and either the last has nothing left to list or each edge is listed twice."""
    if not (rows := document.sample()):
        return False
    if any(row.cells[-1].startswith("{") for row in rows):
        return _is_multiline(rows)
    lists = {row.cells[0]: set(row.cells[1:]) for row in rows}
    if len(lists) < len(rows) or not all(near <= lists.keys() - {name} for name, near in lists.items()):
        return False
    # A first line that nothing ties to the others is a title, unless it is labelled like them.
    first = rows[0].cells
    if len(first) == 1 and not is_label(first[0]) and is_label(rows[-1].cells[0]):
        return False
    is_mirrored = all(name in lists[other] for name, near in lists.items() for other in near)
    is_table = all(len(row.cells) == 2 for row in rows) or not any(lists.values())
    return (document.is_expected or not is_table) and (is_mirrored or len(rows[-1].cells) == 1)


def _one_line_each(rows: Iterable[Row]) -> Iterator[tuple[Row, list[Row]]]:
    for row in rows:
        check_order_at(row.number, len(row.cells))
        yield row, [Row(row.number, [cell]) for cell in row.cells[1:]]


def _several_lines_each(rows: Iterator[Row]) -> Iterator[tuple[Row, list[Row]]]:
    for row in rows:
        if (degree := _degree(row)) is None:
            raise LineError(row.number, f"{shown(' '.join(row.cells))} is not a vertex and its degree")
        near = list(islice(rows, degree))
        check_declared(row.number, len(near), degree, "neighbour", "this line")
        yield row, near


def _read(document: Document) -> Iterator[Network]:
    start, is_multiline = document.first.number, _is_multiline(document.sample())
    names: list[Name] = []
    edges: list[Edge] = []
    for row, near in (_several_lines_each if is_multiline else _one_line_each)(document.rows()):
        names.append(vertex_name(row.cells[0]))
        check_order_at(row.number, len(names))
        edges += [edge_of(other.number, row.cells[0], other.cells[0], other.cells[1:]) for other in near]
    # NetworkX lists an undirected edge at its earlier end only, so one that points back must be listed twice.
    position = {name: at for at, name in enumerate(names)}
    points_back = any(position.get(edge.head, len(names)) < position[edge.tail] for edge in edges)
    yield Network(start, edges, names, is_directed=points_back or None)


FORMAT = Format(
    "adjlist",
    "NetworkX's `write_adjlist` and `write_multiline_adjlist`.",
    _read,
    signature=_has_stamp,
    endings=(".adjlist",),
    shape=_is_lists,
    holds=("adjacency",),
)
