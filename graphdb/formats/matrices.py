"""Square matrices in rows of cells, with or without labels, read exactly."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from graphdb.formats.edges import check_order_at, vertex_name
from graphdb.formats.text import LineError, Row, shown
from graphdb.maths.graph import Graph, Name, from_edges

# Lengths are capped because a few characters of exponent could ask for a number of any size.
_NUMBER = re.compile(r"[+-]?(\d{1,400}/0*[1-9]\d{0,400}|(\d{1,400}\.?\d{0,400}|\.\d{1,400})([eE][+-]?\d{1,3})?)", re.A)
_TRUTH = {"true": "1", "false": "0"}


class LabelledMatrix(NamedTuple):
    entries: list[list[Fraction]]
    names: list[Name] | None
    numbers: list[int]


@lru_cache(maxsize=256)
def number(cell: str) -> Fraction | None:
    # A comma is still in a cell only where something else separates them, so it is a decimal comma.
    text = _TRUTH.get(cell.lower(), cell).replace("−", "-").replace(",", ".")
    return Fraction(text) if _NUMBER.fullmatch(text) else None


def is_numeric(cells: Sequence[str]) -> bool:
    return all(number(cell) is not None for cell in cells)


def _count_up(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and any(list(cells) == [str(at + start) for at in range(len(cells))] for start in (0, 1))


def _could_number(cells: Sequence[str]) -> bool:
    return len(cells) < 2 or _count_up(cells)


def _starts_with_labels(rows: Sequence[Row], numbers_may_label: bool) -> bool:
    first = rows[0].cells
    # A row of a matrix with a damaged first entry is no row of labels.
    if len(rows) < 2 or (set(first[1:]) <= {"0", "1"} and number(first[0]) is None and not _could_number(first[1:])):
        return False
    if not first[0] or sum(number(cell) is None for cell in first[1:]) * 2 >= max(1, len(first) - 1):
        return bool(not first[0] or number(first[0]) is None)
    lacks_corner = len(rows) == len(first) + 1 and all(len(row.cells) == len(rows) for row in rows[1:])
    repeats_as_column = number(first[0]) is None and first[1:] == [row.cells[0] for row in rows[1:]]
    return lacks_corner or repeats_as_column or (numbers_may_label and len(rows) == len(first) + 1 and _count_up(first))


def _entries(row: Row, order: int) -> list[Fraction]:
    if len(row.cells) != order:
        raise LineError(row.number, f"the row has {len(row.cells)} entries, where the matrix needs {order}")
    values = []
    for cell in row.cells:
        if (value := number(cell)) is None:
            raise LineError(row.number, f"{shown(cell)} is not a number")
        values.append(value)
    return values


def _square(rows: Sequence[Row], names: list[str] | None) -> LabelledMatrix:
    order = len(rows[0].cells)
    check_order_at(rows[0].number, order)
    entries = [_entries(row, order) for row in rows]
    if len(rows) != order:
        raise LineError(rows[-1].number, f"the matrix is not square: it has {len(rows)} rows of {order} entries")
    labels = [vertex_name(name) for name in names or ()]
    if labels and len(set(labels) - {""}) != order:
        raise LineError(rows[0].number, f"the matrix needs {order} different labels")
    for i, row in enumerate(entries):
        for j in range(i):
            if row[j] != entries[j][i]:
                raise LineError(
                    rows[i].number,
                    f"the matrix is not symmetric, as for a directed graph: row {i + 1} has {row[j]} in column"
                    f" {j + 1}, and row {j + 1} has {entries[j][i]} in column {i + 1}",
                )
    return LabelledMatrix(entries, labels or None, [row.number for row in rows])


def symmetric_matrices(
    rows: Sequence[Row], header: bool | None, *, numbers_may_label: bool
) -> Iterator[LabelledMatrix]:
    """One labelled matrix, or any number of bare ones in a row."""
    if len(rows) > 2 and rows[0].cells == [str(len(rows) - 1)]:
        rows = rows[1:]  # the order, on a line of its own
    columns = None
    if len(rows) > 1 and (_starts_with_labels(rows, numbers_may_label) if header is None else header):
        columns, rows = rows[0].cells, rows[1:]
    labels = [row.cells[0] for row in rows]
    has_spare_column = len(rows[0].cells) == len(rows) + 1
    if has_spare_column and (columns or number(labels[0]) is None or (numbers_may_label and _count_up(labels))):
        rows = [Row(row.number, row.cells[1:]) for row in rows]
        columns = columns[-len(rows) :] if columns else labels
        if columns != labels and (set(columns) & set(labels) or (is_numeric(labels) and not _could_number(labels))):
            if sorted(columns) != sorted(labels):
                raise LineError(rows[0].number, "the row labels are not the column labels")
            rows = [rows[labels.index(name)] for name in columns]
        yield _square(rows, columns)
    elif columns:
        yield _square(rows, columns)
    else:
        start = 0
        while start < len(rows):
            order = len(rows[start].cells)
            # A stray last row belongs to this matrix, and makes it wrong.
            end = len(rows) if 0 < len(rows) - start - order < len(rows[-1].cells) else start + order
            yield _square(rows[start:end], None)
            start = end


def adjacency_graph(matrix: LabelledMatrix) -> Graph:
    for i, row in enumerate(matrix.entries):
        if row[i]:
            raise LineError(
                matrix.numbers[i], f"row {i + 1} has {row[i]} on the diagonal, a loop; only simple graphs are taken"
            )
        if weight := next((value for value in row if value not in (0, 1)), None):
            raise LineError(matrix.numbers[i], f"{shown(weight)} is a weight; `graphdb matrix` takes weighted graphs")
    edges = ((i, j) for i, row in enumerate(matrix.entries) for j in range(i) if row[j])
    return from_edges(len(matrix.entries), edges, matrix.names)
