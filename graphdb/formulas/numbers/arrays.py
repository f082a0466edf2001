"""Plain arrays with undefined values, and reductions over runs of rows."""

import math
from functools import reduce
from typing import Any

import numpy as np

from graphdb.errors import InputError

# Doubles hold every integer below this.
EXACT = 2**53
MOST_DIGITS = 4000
# Runs of one length up to this are quicker to reduce a place at a time.
_SHORT = 16


def too_large(limit: str = "reals end at 1e308") -> InputError:
    return InputError(f"a value in the formula is too large: {limit}; compare logarithms")


def undefined(values: np.ndarray) -> np.ndarray | None:
    """Where the value is undefined, or None if nowhere."""
    if values.dtype.kind not in "fO":
        return None
    missing = values != values
    return missing if missing.any() else None


def unless(values: np.ndarray, *missing: np.ndarray | None) -> np.ndarray:
    """The values, but undefined wherever one of these masks says so."""
    for mask in missing:
        if mask is not None and mask.any():
            values = np.where(mask, math.nan, values.astype(object) if values.dtype.kind == "S" else values)
    return values


def is_true(values: np.ndarray) -> np.ndarray:
    return values if values.dtype == bool else values == 1


def reals(values: np.ndarray) -> np.ndarray:
    try:
        return values.astype(np.float64, copy=False)
    except OverflowError:
        raise too_large() from None


def is_array(values: Any) -> bool:
    """Whether it has a value for each row, and is not one number for all. NumPy's own tests are slow on numbers."""
    return getattr(values, "ndim", 0) > 0


def largest(values: Any) -> Any:
    return values.max(initial=0) if is_array(values) else values


def taken(values: Any, rows: np.ndarray) -> Any:
    """What all rows share stays as it is."""
    return values.take(rows, mode="clip") if is_array(values) and len(values) > 1 else values


def spread(values: Any, size: int) -> np.ndarray:
    return values if is_array(values) and len(values) == size else np.repeat(values, size)


def joined(parts: list[np.ndarray]) -> np.ndarray:
    """Bytes and undefined values can only share an array of objects."""
    is_mixed = len({part.dtype.kind == "S" for part in parts}) > 1
    return parts[0] if len(parts) == 1 else np.concatenate(parts, dtype=object if is_mixed else None)


def patched(values: np.ndarray, at: np.ndarray, better: np.ndarray) -> np.ndarray:
    """A copy with other values at some positions, in a type that holds both."""
    values = values.astype(joined([values[:0], better[:0]]).dtype)
    values[at] = better
    return values


def by_runs(function: np.ufunc, values: Any, counts: np.ndarray, empty: Any) -> np.ndarray:
    """Reduce consecutive runs of these lengths."""
    shortest = counts.min()
    if 0 < shortest == counts.max() <= _SHORT < len(counts):
        return reduce(function, spread(values, len(counts) * shortest).reshape(-1, shortest).T)
    ends = np.cumsum(counts)
    values, starts = spread(values, int(ends[-1])), ends - counts
    if shortest:
        return function.reduceat(values, starts)
    found = np.full(len(counts), empty, object if values.dtype == object else None)
    filled = np.flatnonzero(counts)
    return patched(found, filled, function.reduceat(values, starts[filled])) if len(filled) else found
