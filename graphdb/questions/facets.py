"""How many chosen graphs have each value of a formula."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from graphdb.formulas import Formula
from graphdb.formulas.arithmetic import undefined
from graphdb.invariants import Batch

MOST_VALUES = 1000
_DECIMALS = 9

Facet = list[tuple[Any, int]] | None


def counted_values(formula: Formula, batch: Batch) -> Facet:
    """None if there are too many."""
    values, found = formula.cells(batch), []
    if (missing := undefined(values)) is not None:
        values, found = values[~missing], [(None, int(missing.sum()))]
    if values.dtype.kind in "biu" and int(values.max()) - (low := int(values.min())) < MOST_VALUES:
        counts = np.bincount(values.astype(np.intp) - low)
        distinct, counts = np.flatnonzero(counts) + low, counts[counts > 0]
    else:
        if values.dtype.kind == "f" and formula.kind in ("rational", "real"):
            values = np.round(values, _DECIMALS) + 0.0
        distinct, counts = np.unique(values, return_counts=True)
    return None if len(distinct) > MOST_VALUES else [*zip(formula.plain(distinct), counts.tolist()), *found]


class Facets:
    def __init__(self, formulas: Iterable[Formula]) -> None:
        self._formulas = {formula.text: formula for formula in formulas}
        self._counts: dict[str, Counter[Any] | None] = {text: Counter() for text in self._formulas}

    def of(self, batch: Batch) -> dict[str, Facet]:
        """One batch's share. Any thread may ask for it."""
        wanted = (formula for text, formula in self._formulas.items() if self._counts[text] is not None)
        return {formula.text: counted_values(formula, batch) for formula in wanted}

    def add(self, share: dict[str, Facet]) -> None:
        for text, found in share.items():
            if (counts := self._counts[text]) is not None:
                counts.update(dict(found or ()))
                if found is None or len(counts) > MOST_VALUES:
                    self._counts[text] = None

    def result(self) -> dict[str, Facet]:
        return {
            text: None if counts is None else sorted(counts.items(), key=lambda item: (item[0] is None, item[0]))
            for text, counts in self._counts.items()
        }
