"""Excel workbooks, through openpyxl. A sheet is read as the CSV that it would be saved as."""

import csv
import io
from collections.abc import Iterator
from itertools import islice
from typing import Any

from graphdb.formats.decoding import MAX_CHARACTERS
from graphdb.formats.detection import recognise
from graphdb.formats.document import Document, Format
from graphdb.formats.generators import graph_lines
from graphdb.formats.lists import adjlist, dashes
from graphdb.formats.molecules import inchi, smiles
from graphdb.formats.network import (
    Found,
)
from graphdb.formats.tables import edges, graph6_column, matrix
from graphdb.formats.tables.cells import Row
from graphdb.formats.text import LineError, UnrecognisedError, library_errors, note_ignored

_IN_SHEETS = (
    smiles.FORMAT,
    inchi.FORMAT,
    graph_lines.GRAPH6,
    dashes.FORMAT,
    graph6_column.FORMAT,
    adjlist.FORMAT,
    matrix.FORMAT,
    edges.FORMAT,
)
_MOST_CELLS = 4_000_000


class _Csv(io.RawIOBase):
    """A sheet's rows as they are asked for, so that a fault near the top of a long one is found at once."""

    def __init__(self, sheet: Any) -> None:
        sheet.reset_dimensions()  # some programs declare them wrongly
        self._rows, self._cells = sheet.iter_rows(values_only=True), 0
        self._ready, self._margin = b"", -1

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if not self._ready:
            with library_errors(0, "workbook"):
                self._ready = self._text(list(islice(self._rows, 200))).encode(errors="replace")
        data, self._ready = self._ready[: len(buffer)], self._ready[len(buffer) :]
        buffer[: len(data)] = data
        return len(data)

    def _text(self, rows: list[tuple[Any, ...]]) -> str:
        self._cells += sum(map(len, rows))
        size = sum(len(value) for row in rows for value in row if isinstance(value, str))
        if self._cells > _MOST_CELLS or size > MAX_CHARACTERS:
            raise LineError(0, f"the sheet is above the limit of {_MOST_CELLS:,} cells, or they are too long")
        table = [["" if value is None else " ".join(str(value).split()) for value in row] for row in rows]
        if self._margin < 0:  # empty columns to the left of the table, whatever title stands above them
            wide = [row for row in table if sum(map(bool, row)) > 1] or [row for row in table if any(row)]
            self._margin = min((next(at for at, cell in enumerate(row) if cell) for row in wide), default=-1)
        text, margin = io.StringIO(), max(self._margin, 0)
        for row in table:
            cells = row if any(row[:margin]) else row[margin:]
            while cells and not cells[-1]:
                cells.pop()
            csv.writer(text, lineterminator="\n").writerow(cells)
        return text.getvalue()


def _sheet(document: Document) -> tuple[Document, Format]:
    """The first visible sheet that some format claims."""
    import zipfile

    content = document.content()
    with library_errors(0, "workbook"):
        members = zipfile.ZipFile(content).infolist()
        if not any(member.filename.startswith("xl/") for member in members):
            raise UnrecognisedError(0, "it is a binary zip archive, and no .xlsx workbook; unpack it first")
        if sum(member.file_size for member in members) > MAX_CHARACTERS:
            raise LineError(0, f"the workbook unpacks to more than the limit of {MAX_CHARACTERS:,} bytes")

        import openpyxl

        book = openpyxl.load_workbook(content, read_only=True, data_only=True, keep_links=False)
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    forced = None if document.forced == FORMAT.name else document.forced
    faults = []
    for sheet in sheets:
        inner = Document(io.BufferedReader(_Csv(sheet)), document.reading._replace(format=forced, encoding="utf-8"))
        try:
            found = recognise(inner, _IN_SHEETS)
        except LineError as fault:
            faults.append(fault)
            continue
        note_ignored("sheet", [other.title for other in sheets if other is not sheet])
        return inner, found
    raise faults[0] if faults else LineError(0, "the workbook is empty")


def _read(document: Document) -> Iterator[Found]:
    sheet, found = _sheet(document)
    for graph in found.read(sheet):
        sheet.decoder.gave_graph = True
        yield graph


def _cells(document: Document) -> Iterator[Row]:
    return _sheet(document)[0].rows()


FORMAT = Format(
    "xlsx",
    "An Excel workbook: the first sheet that holds a matrix, edges, graph6 or molecules.",
    _read,
    magic=(b"PK\x03\x04",),
    is_binary=True,
    has_columns=True,
    holds=("matrix", "edges", "graph6", "smiles", "inchi"),
    cells=_cells,
)
