"""Formulas as whole NumPy arrays, in types that a data frame can compute with."""

from collections.abc import Sequence

import numpy as np

from graphdb.errors import InputError
from graphdb.formulas import Formula
from graphdb.formulas.evaluation.operators import texts
from graphdb.questions.search import Search
from graphdb.sources.catalog import CatalogSource
from graphdb.sources.runs import array_of

_TYPES: dict[str, type] = {
    "truth": bool,
    "integer": np.int64,
    "rational": np.float64,
    "real": np.float64,
    "text": str,
    "spectrum": object,
}


def arrays(search: Search, columns: Sequence[str]) -> dict[str, np.ndarray]:
    if not columns:
        raise InputError("name at least one column or formula")
    formulas = {text: search.formula(text).exactly() for text in columns}
    whole = search.selection._replace(classes=(), where=None)
    room = (search.source.count(whole) if isinstance(search.source, CatalogSource) else None) or 0
    growing = {text: _Growing(formula, room) for text, formula in formulas.items()}
    for found in search.map_runs(lambda run: [array_of(run, f.counted) for f in formulas.values()], *formulas.values()):
        for column, values in zip(growing.values(), found):
            column.add(values)
    return {text: column.whole() for text, column in growing.items()}


class _Growing:
    """Numbers go straight into their array, of which only the part that is written takes memory."""

    def __init__(self, formula: Formula, room: int) -> None:
        self._formula, self._size = formula, 0
        self._numbers: np.ndarray = np.empty(0 if formula.kind in ("text", "spectrum") else room, _TYPES[formula.kind])
        # Text, and everything from the first values that do not fit.
        self._parts: list[np.ndarray] = []

    def add(self, values: np.ndarray) -> None:
        end = self._size + len(values)
        if self._parts or values.dtype == object or end > len(self._numbers):
            self._parts.append(values)
            return
        if self._numbers.dtype.kind != "f" and values.dtype.kind == "f" and not np.isfinite(values).all():
            so_far, self._numbers = self._numbers[: self._size], np.empty(len(self._numbers))
            self._numbers[: self._size] = so_far
        self._numbers[self._size : end], self._size = values, end

    def whole(self) -> np.ndarray:
        formula = self._formula
        self._numbers.resize(self._size, refcheck=False)
        if not self._parts:
            return self._numbers
        values = np.concatenate([self._numbers, *self._parts] if self._size else self._parts)
        if values.dtype.kind == "S":
            return values.view(np.uint8).astype(np.uint32).view(f"U{values.itemsize}")
        if formula.labels:
            return texts(formula.tree, values)
        listed = formula.plain(values)
        fits = formula.kind == "integer" and all(isinstance(value, int) and abs(value) < 2**63 for value in listed)
        return np.fromiter(listed, np.int64 if fits else object, len(listed))
