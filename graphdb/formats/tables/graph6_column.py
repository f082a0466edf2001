"""graph6 or sparse6 among further columns, with or without headings, as in graphdb's own tables and CSV."""

import re
from collections.abc import Iterator

from graphdb.errors import InputError
from graphdb.formats.document import Document, Format
from graphdb.formats.generators import graph6
from graphdb.formats.network import Record
from graphdb.formats.tables import columns
from graphdb.formats.tables.cells import cells_of, is_numeric
from graphdb.formats.text import LineError
from graphdb.formats.titles import has_word

_HEADING = r"(?i)(graph6|sparse6|g6|canonical[ _]form)([ _]?(string|code))?"


def _is_graph(text: str) -> bool:
    return graph6.is_valid(text, must_be_simple=False)


def _named(document: Document) -> tuple[columns.Table, int] | None:
    # Under a lone heading stands a plain list, which is read faster as one.
    lines = document.peek(2)
    is_plain = re.fullmatch(r"\w+", lines[0].text) and _is_graph(lines[-1].text) and not document.reading.column
    return None if is_plain else columns.named_column(document, _HEADING, _is_graph)


def _unheaded(document: Document) -> int | None:
    rows = [cells_of(line._replace(text=line.text[:200_000])).cells for line in document.peek()]
    at = next((at for at, cell in enumerate(rows[0][:20]) if graph6.is_valid(cell)), None)
    if at is None or document.first.text == rows[0][0]:
        return None
    cells = ["".join(row[at : at + 1]) for row in rows]
    others = [cell for row in rows for column, cell in enumerate(row) if column != at]
    if not all(map(graph6.is_valid, cells[:2])) or columns.are_edges(rows):
        return None
    # `Dog` and `CA` are graph6 by chance, and may be the start of a sentence or the name of a vertex.
    is_plain = not all(re.fullmatch("[A-Z][a-z]+|[A-Z]+|@", cell) for cell in filter(graph6.is_valid, cells))
    if document.is_expected or not others or (is_plain and (len(rows) > 1 or len(others) < 3 or is_numeric(others))):
        return at if at == 0 or is_numeric(rows[0][:at]) or len(rows) > 1 else None
    if not all(map(graph6.is_valid, cells)) or len(set(cells)) < len(cells) or (at and len(rows) == 1):
        return None
    if len(rows[0]) > 2 and all(row[column : column + 1] == ["0"] for column, row in enumerate(rows, 1)):
        return None  # the labels of a matrix
    is_labelled = len(rows) > 1 and all(map(has_word, others)) and not any(map(str.isupper, cells))
    return at if is_numeric(others) or (is_labelled and not at and len(set(others)) == len(rows)) else None


def _read(document: Document) -> Iterator[Record]:
    if not (found := _named(document)):
        at, first = _unheaded(document) or 0, cells_of(document.first)
        if any(graph6.is_valid(cell) and cell[0] == first.cells[at][0] for cell in first.cells[at + 1 :]):
            raise LineError(first.number, "the line holds several graphs; put each on a line of its own")
        found = columns.headings_above(document) or list(columns.readings(document))[-1], at
    for (number, text, _), cells in columns.rows_of_graphs(document, *found):
        try:
            graph = graph6.as_written(text, number)
        except InputError as error:
            raise LineError(number, str(error)) from None
        del cells[list(cells)[found[1]]]
        yield Record(graph, cells)


FORMAT = Format(
    "graph6-table",
    "A column of graph6 or sparse6 among others, with or without headings, as in graphdb's own CSV.",
    _read,
    signature=_named,
    shape=lambda document: _unheaded(document) is not None,
    has_columns=True,
    holds=("graph6", "sparse6"),
)
