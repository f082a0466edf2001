"""Graphs of one order that know their columns.

A column is a NumPy array: of 64-bit integers; of floats, with NaN where a value is missing; or of Python
integers and None, where a float would round one. Text with `labels` is held as positions in them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from graphdb.invariants.declaration import INVARIANTS
from graphdb.invariants.one import One
from graphdb.kernels import NULL, UNSETTLED, BeyondKernel
from graphdb.maths import codes
from graphdb.maths.graph import Graph, split_order

T = TypeVar("T")
# Gives a column where it is stored, and None where it must be computed.
Reader = Callable[[str], np.ndarray | None]


class Batch:
    """Reads a column where it is stored, and otherwise computes it, and only what it rests on, once."""

    def __init__(self, order: int, size: int, read: Reader, *, use_kernels: bool = True) -> None:
        self.order, self._size, self._read, self.use_kernels = order, size, read, use_kernels
        # The batch that these graphs were taken from, and their positions there.
        self._whole: tuple[Batch, np.ndarray] | None = None
        self._columns: dict[str, np.ndarray] = {}
        self._steps: dict[Callable[[Batch], Any], Any] = {}
        self._ones: dict[int, One] = {}

    @classmethod
    def of_graph6(cls, graph6: Sequence[str] | np.ndarray, known: Mapping[str, np.ndarray] | None = None) -> Batch:
        """From valid graph6 of one order, as strings or as rows of bytes, with any columns that are known."""
        if isinstance(graph6, np.ndarray):
            texts = np.ascontiguousarray(graph6).view(f"S{graph6.shape[1]}").ravel()
        else:
            texts = np.array(graph6, "S")
        return cls(split_order(texts[0].decode())[0], len(texts), {**(known or {}), "graph6": texts}.get)

    @classmethod
    def of_adjacency(cls, matrices: np.ndarray) -> Batch:
        """From symmetric matrices of bytes. The first axis counts the graphs."""
        return cls(matrices.shape[1], len(matrices), {"graph6": codes.of_adjacency(matrices)}.get)

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, name: str) -> np.ndarray:
        stored = self.at_hand(name)
        if stored is None:
            stored = self._columns[name] = self._compute(name)
        return stored

    def at_hand(self, name: str) -> np.ndarray | None:
        """The column, if it is stored or already computed."""
        if name not in self._columns and (stored := self._read(name)) is not None:
            self._columns[name] = stored
        return self._columns.get(name)

    def of(self, step: Callable[[Batch], T]) -> T:
        """The result of a step that several invariants share. A kernel in it may raise `BeyondKernel`."""
        if step not in self._steps:
            self._steps[step] = step(self)
        return self._steps[step]

    def table(self, step: Callable[[Batch], np.ndarray]) -> np.ndarray:
        """A step whose last axis counts the graphs, so that it can be taken from a batch that has it."""
        if step not in self._steps and self._whole and step in self._whole[0]._steps:
            self._steps[step] = self._whole[0]._steps[step].take(self._whole[1], axis=-1)
        return self.of(step)

    def stand_in(self, step: Callable[[Batch], T], richer: Callable[[Batch], T]) -> None:
        """Let a step that is needed anyway serve for one that gives less."""
        self._steps[step] = self.of(richer)

    def prefer_one(self, names: Iterable[str]) -> None:
        """Compute these columns by the one-graph route."""
        self._columns |= {name: self._one_at_a_time(name) for name in names}

    def values(self, name: str) -> list[Any]:
        """The column as SQL would give it: integers, floats, text and None."""
        column, declared = self[name], INVARIANTS.get(name)
        if declared and declared.labels:
            return np.array(declared.labels, object)[column].tolist()
        if column.dtype.kind == "S":
            return column.astype(str).tolist()
        if column.dtype.kind != "f":
            return column.tolist()
        missing = np.isnan(column)
        if declared and declared.kind != "real":
            column = np.where(missing, 0, column).astype(np.int64)
        return (np.where(missing, None, column) if missing.any() else column).tolist()  # type: ignore[call-overload]

    @cached_property
    def graph6(self) -> np.ndarray:
        """A row of bytes for each graph, as the kernels take them."""
        if not self.use_kernels:
            raise BeyondKernel
        return np.require(self["graph6"], requirements=["C", "W"]).view(np.uint8).reshape(len(self), -1)

    def one(self, at: int) -> One:
        if at not in self._ones:
            self._ones[at] = One(Graph(self["graph6"][at].decode()))
        return self._ones[at]

    @property
    def incomplete(self) -> int:
        """How many graphs have had a value left out, because it would take too long."""
        return sum(one.has_given_up for one in self._ones.values())

    def take(self, chosen: np.ndarray | slice) -> Batch:
        """Some of the graphs, by mask, positions or slice. What is still to compute is computed for them alone."""
        positions = np.arange(len(self))[chosen]

        def read(name: str) -> np.ndarray | None:
            column = self.at_hand(name)
            return None if column is None else column[chosen if isinstance(chosen, slice) else positions]

        some = Batch(self.order, len(positions), read, use_kernels=self.use_kernels)
        some._whole = self, positions
        return some

    def one_by_one(self) -> Batch:
        """The same graphs by the one-graph route, which trusts no kernel and no stored value that it can compute."""

        def read(name: str) -> np.ndarray | None:
            can_compute = name != "graph6" and name in INVARIANTS and not INVARIANTS[name].needs_catalog
            return None if can_compute else self.at_hand(name)

        return Batch(self.order, len(self), read, use_kernels=False)

    def derived(self, order: int, graph6: np.ndarray) -> Batch:
        """Other graphs, by the same route."""
        # This batch may keep them as a step, so a reference back would hold both until a garbage collection.
        return Batch(order, len(graph6), {"graph6": graph6}.get, use_kernels=self.use_kernels)

    def complement(self) -> Batch:
        return self.derived(self.order, codes.complements(self["graph6"], self.order))

    def _compute(self, name: str) -> np.ndarray:
        many = INVARIANTS[name].many
        if many and self.use_kernels and len(self):
            try:
                result = self.of(many)
                column = self._settled(name, result[name]) if isinstance(result, dict) else result
                return column.astype(np.int64, copy=False) if column.dtype.kind in "biu" else column
            except BeyondKernel:
                pass
        return self._one_at_a_time(name)

    def _one_at_a_time(self, name: str) -> np.ndarray:
        return column_of(name, [self.one(at).get(name) for at in range(len(self))])

    def _settled(self, name: str, column: np.ndarray) -> np.ndarray:
        if column.dtype.kind != "i" or column.min() >= 0:
            return column
        if column.min() == UNSETTLED:
            unsettled = np.flatnonzero(column == UNSETTLED)
            found = [self.one(at).get(name) for at in unsettled.tolist()]
            exact = [NULL if value is None else value for value in found]
            column = column.astype(np.int64 if max(exact) < 1 << 63 else object)
            column[unsettled] = exact
        if column.min() >= 0:
            return column
        return np.where(column == NULL, np.nan if column.max() < 1 << 53 else None, column)  # type: ignore[arg-type]


def column_of(name: str, values: Sequence[Any]) -> np.ndarray:
    """A batch's form of an invariant's Python values."""
    declared = INVARIANTS[name]
    if declared.labels:
        return np.array([declared.labels.index(value) for value in values], np.int64)
    if declared.kind in ("real", "text"):
        return np.array(values, float if declared.kind == "real" else "S")
    if set(map(type, values)) == {int}:
        with suppress(OverflowError):
            return np.array(values, np.int64)
    largest = max((abs(value) for value in values if value is not None), default=0)
    return np.array(values, object if largest >> 53 else float if len(values) else np.int64)
