"""A user's file as a source."""

from __future__ import annotations

import json
import sqlite3
import threading
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from graphdb.catalog.batches import as_column, own_column
from graphdb.catalog.selection import Selection
from graphdb.errors import InputError
from graphdb.formats.bulk import Chunk, read_chunks
from graphdb.formats.document import Reading
from graphdb.formats.reader import Given, Source
from graphdb.formats.text import note
from graphdb.formulas import Formula, vocabulary
from graphdb.formulas.tree import Kind, Vocabulary
from graphdb.invariants import Batch
from graphdb.maths.graph import split_order
from graphdb.sources import cells
from graphdb.sources.runs import PLACE, Run

_CHARACTERS = 1 << 16
# So many rows tell which columns a table has, and what they hold.
_ROWS_AHEAD = 50_000
# A handle is a graph6 and then its row's number, in eight characters of six bits.
_HANDLE, _SHIFTS = "handle", np.arange(42, -1, -6)


def input_source(source: Source, reading: Reading) -> InputSource:
    """An empty input has no graphs and is no error, since an earlier filter in a pipe may have let none through."""

    def chunks() -> Iterator[Chunk]:
        try:
            yield from read_chunks(source, **reading._asdict())
        except InputError as error:
            if not str(error).endswith("the input is empty"):
                raise
            note("the input is empty")

    return InputSource(chunks())


class InputSource:
    """Graphs as they were written, in the chunks of the bulk reader. It can be scanned once.

    The cells of a table wait in a temporary database, so that memory does not grow with the file.
    """

    handle = _HANDLE

    def __init__(self, chunks: Iterable[Chunk]) -> None:
        self._chunks, self._lock = iter(chunks), threading.Lock()
        # The heading and the kind of each of the file's columns, by its name.
        self._columns: dict[str, tuple[str, Kind]] = {}

    @cached_property
    def vocabulary(self) -> Vocabulary:
        kinds, ahead, rows = cells.Kinds(), [], 0
        for chunk in self._chunks:
            ahead.append(chunk)
            found = _cells_of(chunk)
            for row in found:
                kinds.add(row)
            rows += len(found)
            if not any(found) or rows >= _ROWS_AHEAD:
                break
        self._chunks, known, learnt = chain(ahead, self._chunks), vocabulary.outside_catalogs(), kinds.result()
        for heading, name in cells.free_names(learnt, known).items():
            may_change = learnt[heading] == "integer" and rows >= _ROWS_AHEAD
            self._columns[name] = heading, "real" if may_change else learnt[heading]
        return cells.with_columns(known, {cells.ROW: "integer", **{n: kind for n, (_, kind) in self._columns.items()}})

    @property
    def columns(self) -> list[str]:
        """The file's own columns, as formulas."""
        return [f"`{name}`" for name in self._columns] if self.vocabulary else []

    @cached_property
    def _spool(self) -> sqlite3.Connection:
        spool = sqlite3.connect("", check_same_thread=False)
        spool.execute("CREATE TABLE cells (row INTEGER PRIMARY KEY, cells TEXT)")
        return spool

    def admit(self, selection: Selection) -> Selection:
        if selection.where:
            raise InputError("--where is SQL on a catalog; choose among a file's graphs with --if")
        return selection

    def scan(self, selection: Selection, reads: Collection[str], backwards: bool) -> tuple[None, Iterator[Run]]:
        def found() -> Iterator[Run]:
            (least, greatest), place = selection.bounds, 1
            for graph6 in _gathered(self._spooled()):
                rows = np.arange(place, place := place + len(graph6))
                yield [batch for batch in self._run(graph6, rows, rows) if least <= batch.order <= greatest]

        return None, found()

    def fetch(self, handles: np.ndarray, reads: Collection[str]) -> Run:
        codes = _codes(handles).copy()
        at = np.arange(len(codes))[:, None], np.char.str_len(handles)[:, None] + np.arange(-len(_SHIFTS), 0)
        rows = (codes[at].astype(np.int64) - 63 << _SHIFTS).sum(1)
        codes[at] = 0
        return self._run(codes.view(handles.dtype).ravel(), rows, np.arange(1, len(rows) + 1))

    def count(self, selection: Selection) -> None:
        return None

    def handles(self, selection: Selection, key: Formula | None, descending: bool, limit: int | None) -> None:
        return None

    def graph6_of(self, handles: Sequence[Any]) -> list[str]:
        return [handle[: -len(_SHIFTS)].decode() for handle in handles]

    def _spooled(self) -> Iterator[Chunk]:
        row = 1
        for chunk in self._chunks:
            if self._columns:
                with self._lock:
                    found = enumerate(map(json.dumps, _cells_of(chunk)), row)
                    self._spool.executemany("INSERT INTO cells VALUES (?, ?)", found)
            row += len(chunk)
            yield chunk

    def _run(self, graph6: np.ndarray, rows: np.ndarray, places: np.ndarray) -> Run:
        codes = _codes(graph6)
        # The order is in the first character, or after a ~ in the next three.
        heads = codes[:, 0]
        if heads.max() == ord("~"):
            heads = np.where(heads == ord("~"), graph6.astype("S4").view(">u4"), heads)
        groups: list[Any] = [slice(None)] if heads.min() == heads.max() else [heads == h for h in np.unique(heads)]
        return [self._batch(codes[at][:, : len(graph6[at][0])], rows[at], places[at]) for at in groups]

    def _batch(self, codes: np.ndarray, rows: np.ndarray, places: np.ndarray) -> Batch:
        known = {"graph6": _texts(codes), PLACE: places, own_column(cells.ROW): rows}
        own = {own_column(name): column for name, column in self._columns.items()}
        given: list[dict[str, str]] = []

        def read(key: str) -> np.ndarray | None:
            if key == _HANDLE:
                return _texts(np.hstack([codes, (rows[:, None] >> _SHIFTS).astype(np.uint8) % 64 + 63]))
            if key not in own:
                return known.get(key)
            with self._lock:
                statement = "SELECT cells FROM json_each(?) LEFT JOIN cells ON row = value ORDER BY key"
                found = () if given else self._spool.execute(statement, [json.dumps(rows.tolist())])
                given.extend(json.loads(text or "{}") for (text,) in found)
            heading, kind = own[key]
            return as_column(key, [cells.value_of(row.get(heading, ""), kind) for row in given])

        return Batch(split_order(known["graph6"][0].decode())[0], len(rows), read)


def _codes(texts: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(texts).view(np.uint8).reshape(len(texts), -1)


def _texts(codes: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(codes).view(f"S{codes.shape[1]}").ravel()


def _cells_of(chunk: Chunk) -> list[dict[str, str]]:
    listed = () if isinstance(chunk, np.ndarray) else chunk
    return [cells.as_text(each.cells) if isinstance(each, Given) else {} for each in listed]


def _gathered(chunks: Iterable[Chunk]) -> Iterator[np.ndarray]:
    """Arrays of graph6 that are long enough for a kernel to pay, however often a file changes its order."""
    held, size = [], 0
    for chunk in chunks:
        if isinstance(chunk, np.ndarray):
            held.append(_texts(chunk))
        else:
            held.append(np.array([each.graph6 for each in chunk], "S"))
        size += held[-1].nbytes
        if size >= _CHARACTERS:
            yield np.concatenate(held)
            held, size = [], 0
    if held:
        yield np.concatenate(held)
