"""A user's file as a source."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from graphdb.catalog.selection import Selection
from graphdb.errors import InputError
from graphdb.formulas import Formula, vocabulary
from graphdb.formulas.tree import Vocabulary
from graphdb.invariants import Batch
from graphdb.maths.graph import Graph
from graphdb.sources.runs import PLACE, Run

_CHARACTERS = 1 << 16


class InputSource:
    """Graphs as they were written, in the chunks of the bulk reader. It can be scanned once."""

    handle = "graph6"

    def __init__(self, chunks: Iterable[np.ndarray | list[Graph]]) -> None:
        self._chunks = chunks

    @property
    def vocabulary(self) -> Vocabulary:
        return vocabulary.outside_catalogs()

    def admit(self, selection: Selection) -> Selection:
        if selection.where:
            raise InputError("--where is SQL on a catalog; choose among a file's graphs with --if")
        return selection

    def scan(self, selection: Selection, reads: Collection[str], backwards: bool) -> tuple[None, Iterator[Run]]:
        def found() -> Iterator[Run]:
            (least, greatest), place = selection.bounds, 1
            for chunk in _gathered(self._chunks):
                yield [batch for batch in _by_order(chunk, place) if least <= batch.order <= greatest]
                place += len(chunk)

        return None, found()

    def fetch(self, handles: np.ndarray, reads: Collection[str]) -> Run:
        return _by_order(handles, 1)

    def count(self, selection: Selection) -> None:
        return None

    def handles(self, selection: Selection, key: Formula | None, descending: bool, limit: int | None) -> None:
        return None

    def graph6_of(self, handles: Sequence[Any]) -> list[str]:
        return [handle.decode() for handle in handles]


def _gathered(chunks: Iterable[np.ndarray | list[Graph]]) -> Iterator[np.ndarray]:
    """Arrays of graph6 that are long enough for a kernel to pay, however often a file changes its order."""
    held, size = [], 0
    for chunk in chunks:
        if isinstance(chunk, list):
            held.append(np.array([graph.graph6 for graph in chunk], "S"))
        else:
            held.append(chunk.view(f"S{chunk.shape[1]}").ravel())
        size += held[-1].nbytes
        if size >= _CHARACTERS:
            yield np.concatenate(held)
            held, size = [], 0
    if held:
        yield np.concatenate(held)


def _by_order(graph6: np.ndarray, first_place: int) -> Run:
    codes = np.ascontiguousarray(graph6).view(np.uint8).reshape(len(graph6), -1)
    # The order is in the first character, or after a ~ in the next three.
    heads = codes[:, 0]
    if heads.max() == ord("~"):
        heads = np.where(heads == ord("~"), graph6.astype("S4").view(">u4"), heads)
    groups = (
        [np.arange(len(heads))]
        if heads.min() == heads.max()
        else [np.flatnonzero(heads == h) for h in np.unique(heads)]
    )
    return [
        Batch.of_graph6((codes if len(groups) == 1 else codes[at])[:, : len(graph6[at[0]])], {PLACE: at + first_place})
        for at in groups
    ]
