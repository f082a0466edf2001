"""A run is a stretch of a source's graphs, as one batch for each order.

The column "place" gives their sequence, and ascends within each batch.
"""

from collections.abc import Callable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from graphdb.invariants import Batch

PLACE = "place"
# The places of nauty's graphs start here, after those of any catalog.
GENERATED = 1 << 40

Run = list[Batch]


def with_columns(batch: Batch, columns: Mapping[str, np.ndarray]) -> Batch:
    return Batch(batch.order, len(batch), lambda name: columns[name] if name in columns else batch.at_hand(name))


def _sequence(run: Run) -> np.ndarray:
    return np.argsort(np.concatenate([batch[PLACE] for batch in run]), kind="stable")


def array_of(run: Run, column: Callable[[Batch], np.ndarray]) -> np.ndarray:
    return column(run[0]) if len(run) == 1 else np.concatenate([column(batch) for batch in run])[_sequence(run)]


def list_of(run: Run, column: Callable[[Batch], list[Any]]) -> list[Any]:
    if len(run) == 1:
        return column(run[0])
    values = list(chain.from_iterable(map(column, run)))
    return [values[at] for at in _sequence(run).tolist()]


def size(run: Run) -> int:
    return sum(map(len, run))
