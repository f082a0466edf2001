"""Tables in which one column holds a whole graph in each row, as graph6, SMILES or InChI."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice

from graphdb.formats.document import Document
from graphdb.formats.tables.cells import Row, cells_of
from graphdb.formats.text import Line, LineError, note_ignored, shown


def headed_column(document: Document, heading: str, is_value: Callable[[str], object]) -> int | None:
    """The column under such a heading, if the next line bears it out."""
    lines = document.peek(3)
    if len(lines) < 2 or len(lines[0].text) > 100_000 or not re.search(heading, lines[0].text):
        return None
    first, *others = _rows(lines)
    at = next((at for at, cell in enumerate(first.cells) if re.fullmatch(heading, cell)), None)
    if at is None or not others:
        return None
    # R leaves out the heading of its row names, as does a printed data frame.
    row = others[0].cells
    shifted = at + (len(row) == len(first.cells) + 1)
    return next((column for column in (at, shifted) if column < len(row) and is_value(row[column])), None)


def are_edges(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the first two columns share a name, as those of an edge list do."""
    return not {row[0] for row in rows if row}.isdisjoint(row[1] for row in rows if len(row) > 1)


def _rows(lines: Iterable[Line]) -> Iterator[Row]:
    usual, width = "", 0
    for line in lines:
        width = width or line.untrimmed.count("\t") + 1
        row = cells_of(line, usual, width)
        if line.text.strip("|:-─━ ") or not usual:  # not the rule under the headings
            yield row
        usual = usual or row.delimiter


def values(document: Document, at: int, *, has_header: bool) -> Iterator[Line]:
    """The cells of one column, with a note on the others."""
    rows = _rows(document.data())
    head = list(islice(rows, 2))
    if has_header:
        headings = head.pop(0).cells
        headings = [""] * any(len(row.cells) == len(headings) + 1 for row in head) + headings
        note_ignored("column", [name or column + 1 for column, name in enumerate(headings) if column != at])
    else:
        note_ignored("column", [column + 1 for column in range(len(head[0].cells)) if column != at])
    for number, cells, _ in chain(head, rows):
        if not any(cells[at : at + 1]):
            raise LineError(number, f"the row {shown(' '.join(cells))} has nothing in column {at + 1}")
        yield Line(number, cells[at])
