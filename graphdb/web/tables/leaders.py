"""The first graphs in a sort, found without holding the others."""

import numpy as np

from graphdb.formulas.numbers.arrays import undefined

_LEAST_POOL = 4096


class Leaders:
    """Takes values, with a handle on each graph. Ties keep their order of arrival, and undefined values go last."""

    def __init__(self, wanted: int | None, descending: bool) -> None:
        self._wanted, self._descending = wanted, descending
        self._values: list[np.ndarray] = []
        self._handles: list[np.ndarray] = []
        self._last: list[np.ndarray] = []
        self._pooled = self._undefined = 0
        # What a newcomer must beat, once enough graphs are ahead of it.
        self._bar: np.ndarray | None = None

    def add(self, values: np.ndarray, handles: np.ndarray) -> None:
        if (missing := undefined(values)) is not None:
            if self._wanted is None or self._undefined < self._wanted:
                self._last.append(handles[missing])
                self._undefined += len(self._last[-1])
            values, handles = values[~missing], handles[~missing]
        if self._bar is not None:
            better = np.flatnonzero(values > self._bar if self._descending else values < self._bar)
            values, handles = values[better], handles[better]
        if self._wanted and len(values) > 8 * self._wanted and values.dtype.kind in "if":
            # Where values rise with the ids, a whole batch clears the bar. Selecting is far quicker than sorting.
            last = np.partition(values, at := -self._wanted if self._descending else self._wanted - 1)[at]
            better = np.flatnonzero(values >= last if self._descending else values <= last)
            values, handles = values[better], handles[better]
        self._values.append(values)
        self._handles.append(handles)
        self._pooled += len(values)
        if self._wanted and self._pooled > max(2 * self._wanted, _LEAST_POOL):
            best = self._ranking()
            [values], [handles], kept = self._values, self._handles, np.sort(best)
            self._values, self._handles, self._bar = [values[kept]], [handles[kept]], values[best[-1:]]
            self._pooled = len(kept)

    def handles(self) -> np.ndarray:
        if not self._values:
            return np.array([], np.int64)
        best = self._ranking()
        return np.concatenate([self._handles[0][best], *self._last])[: self._wanted]

    def _ranking(self) -> np.ndarray:
        [values] = self._values = [np.concatenate(self._values)]
        self._handles = [np.concatenate(self._handles)]
        if not self._descending:
            return np.argsort(values, kind="stable")[: self._wanted]
        return len(values) - 1 - np.argsort(values[::-1], kind="stable")[::-1][: self._wanted]
