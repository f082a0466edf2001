"""Arrays of numbers as the text that `repr` gives, without a Python object for each.

Text comes as planes: a row of bytes for each place and a column for each number, with 0 where there is no character.
"""

import numpy as np

_ZERO, _MINUS, _POINT = b"0-."
_POWERS = 10 ** np.arange(19)
# Between these, 17 significant digits end within 18 decimals, which fit 64 bits. `repr` writes the rest.
_DECADES = np.array([0.01, 0.1, 1, 10, 100, 1e3, 1e4, 1e5, 1e6])
_DECIMALS = 18
_LONGEST_REPR = 24


def text_planes(texts: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(texts).view(np.uint8).reshape(len(texts), -1).T


def integer_planes(values: np.ndarray) -> np.ndarray:
    rest = np.abs(values)
    largest = int(rest.max())
    rest = rest.astype(np.min_scalar_type(largest))
    planes = np.empty((len(str(largest)) + 1, len(values)), np.uint8)
    planes[0] = (values < 0).view(np.uint8) * _MINUS
    for place in range(1, len(planes)):
        ahead = rest // 10
        digits = (rest - 10 * ahead).astype(np.uint8) + _ZERO
        planes[-place], rest = digits * (rest > 0) if place > 1 else digits, ahead
    return planes if planes[0].any() else planes[1:]


def real_planes(values: np.ndarray) -> np.ndarray:
    """NaN gives no characters."""
    size = np.abs(values)
    is_usual = (size >= _DECADES[0]) & (size < _DECADES[-1])
    size = np.where(is_usual, size, 1.0)
    decimals = _DECIMALS + 1 - np.searchsorted(_DECADES, size, "right")
    digits, is_sure = _shortest(size, _POWERS[decimals].astype(float))
    whole = size.astype(np.int64)
    fraction = (digits - whole * _POWERS[decimals]) * _POWERS[_DECIMALS - decimals]
    # A leading 1 keeps each half's zeros.
    tail = np.concatenate([integer_planes(half + 10**9)[1:] for half in np.divmod(fraction, 10**9)])
    is_needed = np.zeros(len(values), bool)
    for plane in tail[:0:-1]:
        is_needed |= plane != _ZERO
        plane *= is_needed
    head = integer_planes(whole)
    planes = np.zeros((max(len(head) + 2 + _DECIMALS, _LONGEST_REPR), len(values)), np.uint8)
    planes[0], planes[1 : len(head) + 1] = (values < 0).view(np.uint8) * _MINUS, head
    planes[-_DECIMALS - 1], planes[-_DECIMALS:] = _POINT, tail
    if len(others := np.flatnonzero(~(is_usual & is_sure))):
        written = [repr(value) if value == value else "" for value in values[others].tolist()]
        planes[:, others] = text_planes(np.array(written, f"S{len(planes)}"))
    return planes


def _shortest(size: np.ndarray, scale: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of size·scale, which has 17 digits, the coarsest rounding that reads back as size; and where it is no near tie.

    If fewer than 15 digits would do, the rounding to 15 ends in zeros.
    """
    # Dekker's product: high + low is exact.
    (a, b), (c, d), high = _halves(size), _halves(scale), size * scale
    low, exact = ((a * c - high) + a * d + b * c) + b * d, high.astype(np.int64)
    reach = np.spacing(size) * scale / 2
    best, is_sure = exact, np.ones(len(size), bool)
    for step in (1, 10, 100):
        below = exact // step * step
        excess = (exact - below) + low
        rounded = np.rint(excess / step) * step
        distance = np.abs(rounded - excess)
        fits = distance < reach
        best = np.where(fits, below + rounded.astype(np.int64), best)
        is_sure &= (np.abs(distance - reach) > 1e-6) & (~fits | (distance < step / 2 - 1e-6))
    return best, is_sure


def _halves(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    spread = values * (2.0**27 + 1)
    high = spread - (spread - values)
    return high, values - high
