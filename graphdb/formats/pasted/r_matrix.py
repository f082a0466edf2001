"""Matrices as R prints them: with `[,1]` and `[1,]`, folded into blocks of columns, or sparse with dots."""

import re
from collections.abc import Iterator

from graphdb.formats.document import Document, Format
from graphdb.formats.network import (
    Network,
    check_declared,
    check_edge_count,
    check_order_at,
)
from graphdb.formats.pasted import nested_rows
from graphdb.formats.tables.cells import Row, cells_of
from graphdb.formats.text import LineError, shown

_SPARSE = r'(\d{1,9}) x \d+ sparse Matrix of class "\w+"'
_COLUMNS = r"(\[,\d+\]\s*)++"
_ROW = r"\[\d+,\]"


def _is_printed(document: Document) -> bool:
    first, *others = (line.text for line in document.peek(2))
    if "[," not in first and "Matrix" not in first and not any(text.startswith("[1,]") for text in [first, *others]):
        return False
    has_names = others and re.match(rf"{_ROW} ", others[0]) and len(first.split()) == len(others[0].split()) - 1
    return bool(re.fullmatch(f"{_SPARSE}|{_COLUMNS}", first) or has_names or re.match(rf"{_ROW} ", first))


def _read(document: Document) -> Iterator[Network]:
    start, sparse = document.first.number, re.fullmatch(_SPARSE, document.first.text)
    rows: dict[str, Row] = {}
    names: list[str] = []
    width, headings = 0, None
    document.hold_all()
    for line in document.data():
        if (sparse and line.number == start) or line.text.startswith("[[ suppressing"):
            continue
        label, *cells = cells_of(line._replace(text=re.sub(r"\[(\d*),(\d*)\]", r"[\1\2]", line.text))).cells or [""]
        is_numbered = re.fullmatch(_COLUMNS, line.text)
        is_row = re.match(_ROW, line.text) or label in rows or len(cells) == headings or (sparse and "." in cells)
        if is_numbered or not is_row:
            names += [] if is_numbered else [label, *cells]
            headings = len(cells) + 1
            check_order_at(line.number, width := width + headings)
            continue
        row = rows.setdefault(label, Row(line.number, []))
        row.cells.extend("0" if cell == "." else "1" if cell == "|" else cell for cell in cells)
        check_edge_count(line.number, len(rows))
        if width and len(row.cells) != width:
            raise LineError(line.number, f"the row {shown(label)} does not have an entry in each column")
    if sparse or not rows:
        check_declared(start, len(rows), int(sparse[1]) if sparse else 1, "row", "this line")
    found = list(rows.values())
    if not all(label.startswith("[") for label in rows) and len(found) == len(found[0].cells):
        found = [Row(row.number, [label, *row.cells]) for label, row in rows.items()]
        names = ["", *(names or rows)]
    return nested_rows.graphs([Row(start, names)] * bool(names) + found, document.forced, bool(names), may_list=False)


FORMAT = Format(
    "r",
    "A matrix or two columns of edges, as R prints them.",
    _read,
    signature=_is_printed,
    holds=("matrix", "edges"),
)
