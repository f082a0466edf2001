"""Doubles, each with a bound on its error that every operation carries on."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from graphdb.formulas.numbers.arrays import EXACT, by_runs, is_array, largest, reals, spread, taken, undefined, unless

# Twice what one operation loses, which also covers the rounding of the bounds themselves.
UNIT = np.float64(2.0**-52)
# What an underflow may lose.
_TINY = 1e-300
_LIBRARY_UNITS = 4
_UNKNOWN: Any = math.inf
# A larger denominator is worth reducing.
_SMALL = 1 << 16
_LARGEST = 2.0**50
_LOOSE = 1e6


class Double(NamedTuple):
    """The truth is within `radius` of `middle`. The other fields are arrays, or one number for all rows."""

    middle: np.ndarray
    radius: Any
    # At least the magnitude of each middle that is finite.
    size: Any
    # The truth times this is an integer. It is infinite where none is known.
    denominator: Any
    # Whether the truth is built from integers alone, so that none of its ties may be taken on trust.
    is_rational: bool


def _is(value: Any, number: float) -> bool:
    return not is_array(value) and value == number


def _finite(values: np.ndarray, otherwise: float = 0) -> np.ndarray:
    is_finite = np.isfinite(values)
    return values if is_finite.all() else np.where(is_finite, values, otherwise)


def _magnitude(values: np.ndarray) -> Any:
    """The greatest finite magnitude."""
    size = np.float64(max(-float(values.min(initial=0)), float(values.max(initial=0))))
    return size if math.isfinite(size) else _magnitude(_finite(values))


class Doubles:
    """Rough ones keep one bound for all rows where they can, which costs next to nothing.

    Close ones keep a bound and a denominator for each row. With those a fraction is exact, and so is what is made of
    whole eigenvalues. `tie` takes the rows at an edge, and the digits to which they are known to be there.
    """

    def __init__(self, tie: Callable[[np.ndarray, float], None], *, is_close: bool) -> None:
        self._tie, self._is_close = tie, is_close

    def _size(self, values: np.ndarray) -> Any:
        return _finite(np.abs(reals(values))) if self._is_close else _magnitude(values)

    def _made(
        self, middle: np.ndarray, error: Any, *of: Double, size: Any = None, denominator: Any = _UNKNOWN, units: Any = 1
    ) -> Double:
        """The result of an operation on some numbers, whose errors move it by `error`."""
        is_rational = bool(of) and all(each.is_rational for each in of)
        # A size that has only been carried along may have grown far too large.
        size = self._size(middle) if size is None or self._is_close or is_array(size) or size > _LOOSE else size
        if _is(denominator, 1) and _is(error, 0) and largest(size) < EXACT:
            return Double(middle, 0, size, 1, is_rational)
        radius = error + (units * UNIT * size + _TINY)
        if is_array(radius):
            radius = np.where(np.isfinite(middle), radius, 0)
        number = Double(middle, radius, size, _UNKNOWN, is_rational)
        return self._pinned(number, denominator) if self._is_close and not _is(denominator, _UNKNOWN) else number

    def _pinned(self, a: Double, denominator: Any) -> Double:
        """Where the bound leaves room for only one fraction of its denominator, the number becomes that fraction."""
        is_special = ~np.isfinite(a.middle)
        is_known = (denominator < _LARGEST) & (a.radius < 0.25 / denominator) & (a.size < _LARGEST / denominator)
        below = np.where(is_known & ~is_special, denominator, 1.0)
        above = np.rint(a.middle * below)
        if len(large := np.flatnonzero(below > _SMALL)):
            common = np.gcd(above[large].astype(np.int64), below[large].astype(np.int64))
            above[large] /= common
            below[large] /= common
        middle = np.where(is_known, above / below + 0.0, a.middle)
        is_whole = is_special | (is_known & (middle == np.rint(middle)))
        radius = np.where(is_whole, 0, np.where(is_known, UNIT * a.size, a.radius))
        return Double(middle, radius, a.size, np.where(is_whole, 1, np.where(is_known, below, _UNKNOWN)), a.is_rational)

    def integers(self, values: np.ndarray, size: int | None = None) -> Double:
        """`size` is a bound on them, if one is known."""
        values = values.view(np.int8) if values.dtype == bool else values
        middle = values.astype(np.float64) if values.dtype == object else values
        bound = np.float64(size or 255) if size or middle.itemsize == 1 else _magnitude(middle)
        if bound < EXACT:
            return Double(middle, 0, self._size(middle) if self._is_close else bound, 1, True)
        return self._made(middle.astype(np.float64), 0, denominator=1.0 * np.ones(1))._replace(is_rational=True)

    def fractions(self, above: np.ndarray, below: np.ndarray) -> Double:
        """The denominators are positive, or else 0 for an undefined value. Zeros stay exact."""
        if object in (above.dtype, below.dtype):
            middle = np.array([a / b if b else math.nan for a, b in np.broadcast(above, below)], float)
            below = np.minimum(below, EXACT).astype(float)
        else:
            middle = above / below
        radius = _finite(np.abs(middle)) * (2 * UNIT)
        number = Double(middle, radius, self._size(middle), _UNKNOWN, True)
        return self._pinned(number, np.maximum(reals(below), 1)) if self._is_close else number

    def reals(self, values: np.ndarray, radius: Any, denominator: Any = _UNKNOWN, size: int | None = None) -> Double:
        return self._made(values, radius, size=size and np.float64(size), denominator=denominator)

    def decimals(self, values: np.ndarray) -> Double:
        """Each double stands for the decimal that it is printed as."""
        middle = reals(values)
        return self._made(middle, 0, denominator=np.where(middle % 1 == 0, 1, _UNKNOWN) if self._is_close else _UNKNOWN)

    def constant(self, value: int | Fraction) -> Double:
        if value.denominator == 1:
            is_small = (size := abs(value.numerator)) < EXACT
            return self.integers(np.array([int(value)], np.int64 if is_small else object), size if is_small else None)
        return self.fractions(*(np.array([part], object) for part in (value.numerator, value.denominator)))

    def pi(self) -> Double:
        return self.reals(np.array([math.pi]), 0)

    def take(self, a: Double, rows: np.ndarray) -> Double:
        return Double._make([*(taken(field, rows) for field in a[:4]), a.is_rational])

    def join(self, parts: Sequence[Double], sizes: Sequence[int]) -> Double:
        def field(at: int) -> Any:
            values = [part[at] for part in parts]
            if at and not any(map(is_array, values)):
                return max(values)
            return np.concatenate([spread(each, size) for each, size in zip(values, sizes)])

        return Double._make([*map(field, range(4)), all(part.is_rational for part in parts)])

    def unless(self, a: Double, missing: np.ndarray | None) -> Double:
        return a._replace(middle=unless(a.middle, missing))

    def _near(self, distance: np.ndarray, radius: Any, is_rational: bool, side: Any = 0) -> np.ndarray | None:
        """Report the rows that may be at their edge, and return them if there are any."""
        if _is(radius, 0):
            return None
        near = np.abs(distance) <= radius if is_array(radius) else (distance <= radius) & (distance >= -radius)
        if not near.any() or not (near := near & (radius > 0)).any():
            return None
        digits = 0.0
        if not is_rational:
            # Of values that may well be 0, only the decimal places can agree.
            scale = np.abs(side, dtype=np.float64)
            share = radius / np.where(scale > 1000 * radius, scale, 1)
            digits = -math.log10(2 * np.broadcast_to(share, near.shape)[near].max())
        self._tie(near, digits)
        return near

    def _at_edge(self, a: Double, edge: Any = 0.0) -> Double:
        near = self._near(a.middle if _is(edge, 0) else a.middle - edge, a.radius, a.is_rational)
        if near is None:
            return a
        denominator = np.where(near, 1, a.denominator) if self._is_close else a.denominator
        return Double(np.where(near, edge, a.middle), np.where(near, 0, a.radius), a.size, denominator, a.is_rational)

    def _off_zero(self, a: Double) -> tuple[Double, Any]:
        """The number with its ties at 0 settled, and how far from 0 it surely is. That is 1 where it is 0."""
        if not self._is_close and not is_array(a.radius) and len(a.middle):
            least = (low if (low := float(a.middle.min())) > 0 else -float(a.middle.max())) - a.radius
            if math.inf > least > 1e6 * a.radius:
                return a, np.float64(least)
        a = self._at_edge(a)
        least = np.abs(reals(a.middle)) - a.radius
        return a, np.where(least > 0, least, 1)

    def order(self, a: Double, b: Double) -> np.ndarray:
        """Roughly a − b, but with the right sign. Infinity equals itself."""
        difference = np.subtract(a.middle, b.middle, dtype=np.float64)
        if a.middle.dtype.kind == b.middle.dtype.kind == "f" and undefined(difference) is not None:
            difference = np.where(a.middle == b.middle, 0.0, difference)
        radius, is_rational = a.radius + b.radius, a.is_rational and b.is_rational
        if self._is_close and not _is(radius, 0):
            # Two fractions that differ do so by a unit of their common denominator.
            is_same = (np.abs(difference) <= radius) & (radius < 0.25 / self._common(a, b))
            difference, radius = np.where(is_same, 0.0, difference), np.where(is_same, 0, radius)
        near = self._near(difference, radius, is_rational, a.middle)
        return difference if near is None else np.where(near, 0.0, difference)

    def compare(self, test: np.ufunc, a: Double, b: Double) -> np.ndarray:
        if a.middle.dtype.kind in "iu" and b.middle.dtype.kind in "iu":
            return test(a.middle, b.middle)
        difference = self.order(a, b)
        return unless(test(difference, 0), undefined(difference))

    def _common(self, a: Double, b: Double) -> Any:
        if not is_array(a.denominator) and not is_array(b.denominator):
            return a.denominator * b.denominator
        return np.where(a.denominator == b.denominator, a.denominator, a.denominator * b.denominator)

    def _sum(self, function: np.ufunc, a: Double, b: Double) -> Double:
        middle = function(a.middle, b.middle, dtype=np.float64)
        return self._made(middle, a.radius + b.radius, a, b, size=a.size + b.size, denominator=self._common(a, b))

    def add(self, a: Double, b: Double) -> Double:
        return self._sum(np.add, a, b)

    def subtract(self, a: Double, b: Double) -> Double:
        return self._sum(np.subtract, a, b)

    def multiply(self, a: Double, b: Double) -> Double:
        # Infinity times a number has that number's sign, and for 0 no value.
        if a is not b and not _is(b.radius, 0) and a.middle.dtype.kind == "f" and np.isinf(a.middle).any():
            b = self._at_edge(b)
        if a is not b and not _is(a.radius, 0) and b.middle.dtype.kind == "f" and np.isinf(b.middle).any():
            a = self._at_edge(a)
        middle, error = np.multiply(a.middle, b.middle, dtype=np.float64), 0
        if not (_is(a.radius, 0) and _is(b.radius, 0)):
            error = a.radius * (b.size + b.radius) + b.radius * a.size
        return self._made(middle, error, a, b, size=a.size * b.size, denominator=a.denominator * b.denominator)

    def divide(self, a: Double, b: Double) -> Double:
        b, least = self._off_zero(b)
        middle = np.divide(a.middle, b.middle, dtype=np.float64)
        if is_array(least):
            middle = unless(middle, b.middle == 0)
        size = self._size(middle) if is_array(least) else a.size / least
        error = 0 if _is(a.radius, 0) and _is(b.radius, 0) else (a.radius + size * b.radius) / least
        denominator = _UNKNOWN
        if self._is_close and not _is(a.denominator * b.denominator, _UNKNOWN):
            above = np.rint(np.abs(b.middle * np.float64(1)) * b.denominator)
            denominator = np.where(np.isinf(b.middle), 1, a.denominator * np.where(above >= 1, above, _UNKNOWN))
        return self._made(middle, error, a, b, size=size, denominator=denominator)

    def remainder(self, a: Double, b: Double) -> Double:
        """It has the divisor's sign."""
        if all(_is(each.radius, 0) and _is(each.denominator, 1) for each in (a, b)):
            middle = np.remainder(a.middle, b.middle, dtype=np.result_type(a.middle, b.middle, np.int64))
            return self._made(unless(middle, b.middle == 0, np.isinf(b.middle)), 0, a, b, size=b.size, denominator=1)
        return self.subtract(a, self.multiply(b, self.floor(self.divide(a, b))))

    def power(self, a: Double, b: Double) -> Double:
        b = self._at_edge(b, np.rint(reals(b.middle)))
        exponents = reals(b.middle)
        if len(exponents) == 1 and exponents[0].is_integer():
            return self._whole_power(a, int(exponents[0]), b)
        a, is_whole = self._at_edge(a), exponents == np.rint(exponents)
        base = reals(a.middle)
        if np.isinf(exponents).any():
            base = reals(self._at_edge(a, 1.0).middle)
        no_value = (base == 0) & (exponents < 0), (base < 0) & (~is_whole | np.isinf(exponents))
        middle = unless(base**exponents, undefined(base), undefined(exponents), *no_value)
        # The logarithm of the result moves by at most this.
        size = _finite(np.abs(np.where(base == 0, 1, base)), 1)
        drift = (b.size + b.radius) * (a.radius / (size - a.radius)) + np.abs(np.log(size)) * b.radius
        error, denominator = _finite(np.abs(middle)) * np.expm1(drift), _UNKNOWN
        if self._is_close:
            parts = np.where(exponents < 0, np.rint(size * a.denominator), a.denominator)
            digits = np.where(is_whole & np.isfinite(parts), np.log2(parts) * np.abs(exponents), _UNKNOWN)
            denominator = np.where(digits < 50, parts ** np.where(digits < 50, np.abs(exponents), 0), _UNKNOWN)
        of = (a, b) if is_whole.all() else ()
        return self._made(middle, error, *of, denominator=denominator, units=_LIBRARY_UNITS)

    def _whole_power(self, a: Double, exponent: int, given: Double) -> Double:
        if exponent < 0:
            return self.divide(self.constant(1), self._whole_power(a, -exponent, given))
        if exponent == 0:
            return self.unless(self.constant(1), undefined(a.middle))
        if exponent == 1:
            return a
        half = self._whole_power(a, exponent // 2, given)
        square = self.multiply(half, half)
        return self.multiply(square, a) if exponent % 2 else square

    def negative(self, a: Double) -> Double:
        return a._replace(middle=np.subtract(0, a.middle, dtype=np.float64))

    def abs(self, a: Double) -> Double:
        return a._replace(middle=np.abs(reals(a.middle)))

    def floor(self, a: Double) -> Double:
        if _is(a.radius, 0) and _is(a.denominator, 1):
            return a
        middle = reals(a.middle)
        whole = np.floor(self._at_edge(a, np.rint(middle)).middle) + 0.0
        return self._made(whole, 0, size=a.size + 1, denominator=1)._replace(is_rational=True)

    def ceil(self, a: Double) -> Double:
        if _is(a.radius, 0) and _is(a.denominator, 1):
            return a
        return self.negative(self.floor(self.negative(a)))

    def min(self, a: Double, b: Double) -> Double:
        return self._better(np.minimum, a, b)

    def max(self, a: Double, b: Double) -> Double:
        return self._better(np.maximum, a, b)

    def _better(self, function: np.ufunc, a: Double, b: Double) -> Double:
        middle = function(a.middle, b.middle)
        radius, denominator = np.maximum(a.radius, b.radius), self._common(a, b)
        if self._is_close and not _is(radius, 0):
            is_clear = np.abs(np.subtract(a.middle, b.middle, dtype=np.float64)) > a.radius + b.radius
            radius = np.where(is_clear, np.where(middle == a.middle, a.radius, b.radius), radius)
            denominator = np.where(is_clear, np.where(middle == a.middle, a.denominator, b.denominator), denominator)
            return self._made(reals(middle), radius, a, b, denominator=denominator)
        return Double(middle, radius, np.maximum(a.size, b.size), denominator, a.is_rational and b.is_rational)

    def sqrt(self, a: Double) -> Double:
        a, least = (a, 1) if _is(a.radius, 0) else self._off_zero(a)
        middle = np.sqrt(a.middle, dtype=np.float64)
        denominator = _UNKNOWN
        if self._is_close and not _is(a.denominator, _UNKNOWN):
            square = np.where(a.size * a.denominator**2 < _LARGEST, np.rint(a.middle * a.denominator**2.0), math.nan)
            denominator = np.where(np.sqrt(square) % 1 == 0, a.denominator, _UNKNOWN)
        return self._made(middle, a.radius / np.sqrt(least), size=np.sqrt(a.size), denominator=denominator)

    def log(self, a: Double) -> Double:
        a, least = self._off_zero(a)
        middle = np.log(a.middle, dtype=np.float64)
        return self._made(unless(middle, a.middle == 0), a.radius / least, units=_LIBRARY_UNITS)

    def exp(self, a: Double) -> Double:
        middle = np.exp(a.middle, dtype=np.float64)
        size = self._size(middle)
        return self._made(middle, (size + _TINY) * np.expm1(a.radius), size=size, units=_LIBRARY_UNITS)

    def cos(self, a: Double) -> Double:
        return self._made(np.cos(a.middle, dtype=np.float64), a.radius + _LIBRARY_UNITS * UNIT)

    def fold(self, name: str, a: Double, counts: np.ndarray) -> Double:
        """The "sum", "prod", "min" or "max" of consecutive runs of these lengths."""
        if name in ("min", "max"):
            return self._best(np.minimum if name == "min" else np.maximum, a, counts)
        values, longest = reals(a.middle), counts.max()
        if name == "sum":
            middle = by_runs(np.add, values, counts, 0.0)
            total = by_runs(np.add, a.size, counts, 0.0) if is_array(a.size) else longest * a.size
            error = by_runs(np.add, a.radius, counts, 0.0) if is_array(a.radius) else longest * a.radius
            denominator = self._multiple(a.denominator, counts)
        else:
            if np.isinf(values).any():
                a = self._at_edge(a)
            middle, sizes = by_runs(np.multiply, reals(a.middle), counts, 1.0), _finite(np.abs(reals(a.middle)), 1)
            total = 3 * by_runs(np.multiply, sizes + a.radius, counts, 1.0)
            error = 0 if _is(a.radius, 0) else np.abs(total / 3 - by_runs(np.multiply, sizes, counts, 1.0))
            with np.errstate(over="ignore"):
                denominator = by_runs(np.multiply, a.denominator, counts, 1.0) if is_array(a.denominator) else None
            denominator = a.denominator if denominator is None else denominator
        if not (_is(denominator, 1) and _is(error, 0) and largest(total) < EXACT):
            error = error + longest * UNIT * total
        return self._made(middle, error, a, size=total, denominator=denominator)

    def running_sums(self, a: Double, length: int) -> Double:
        """Within consecutive runs of this length. Only for rough numbers."""
        middle = reals(a.middle).reshape(-1, length).copy()
        for at in range(1, length):
            middle[:, at] += middle[:, at - 1]
        size = length * a.size
        if _is(a.denominator, 1) and _is(a.radius, 0) and size < EXACT:
            return a._replace(middle=middle.ravel(), size=size)
        return self._made(middle.ravel(), length * (largest(a.radius) + UNIT * size), a, size=size)

    def _best(self, function: np.ufunc, a: Double, counts: np.ndarray) -> Double:
        middle = by_runs(function, a.middle, counts, math.nan)
        radius = by_runs(np.maximum, a.radius, counts, 0.0) if is_array(a.radius) else a.radius
        denominator = a.denominator
        if self._is_close and not _is(radius, 0):
            # Only those that may be the best lend it their bound and their denominator.
            gap = np.abs(a.middle - np.repeat(reals(middle), counts))
            is_out = gap > a.radius + np.repeat(spread(radius, len(counts)), counts)
            radius = by_runs(np.maximum, np.where(is_out, 0, a.radius), counts, 0.0)
            denominator = self._multiple(np.where(is_out, 1, denominator), counts)
        size = None if is_array(a.size) else a.size
        return self._made(middle, radius, a, size=size, denominator=denominator)

    def _multiple(self, denominators: Any, counts: np.ndarray) -> Any:
        """A common multiple for each run."""
        if not is_array(denominators):
            return denominators
        is_known = spread(denominators < _LARGEST, int(counts.sum()))
        whole = np.where(is_known, denominators, 1).astype(np.int64)
        # It may have wrapped around, so it is tested.
        multiple = np.clip(by_runs(np.lcm, whole, counts, 1), 1, None)
        divides = is_known & (np.repeat(multiple, counts) % whole == 0)
        return np.where(by_runs(np.logical_and, divides, counts, True), multiple, _UNKNOWN)

    def whole(self, a: Double) -> np.ndarray:
        """As exact integers, with NaN where the number is none."""
        middle = self._at_edge(a, np.rint(reals(a.middle))).middle if not _is(a.radius, 0) else a.middle
        return middle if middle.dtype.kind in "iu" else unless(middle, middle != np.rint(middle))

    def finish(self, a: Double, kind: str) -> tuple[np.ndarray, Any]:
        """The values, and radii that are 0 where equal numbers have one double and unequal ones have two."""
        if kind == "integer":
            whole = self.whole(a)
            fits = whole.dtype.kind != "f" or (np.abs(whole) < EXACT).all()
            return (whole.astype(np.int64, copy=False) if fits and whole.dtype.kind == "f" else whole), 0
        a = self._at_edge(a)
        if not self._is_close and _is(a.denominator, _UNKNOWN) and kind == "real":
            return reals(a.middle), a.radius
        is_apart = a.denominator < np.sqrt(_LARGEST / np.maximum(a.size, 1))
        radius = np.where(is_apart, 0, a.radius)
        if kind == "rational" and np.any(radius):
            self._tie(np.broadcast_to(radius > 0, a.middle.shape) & (a.denominator == _UNKNOWN), 0)
        return reals(a.middle), radius
