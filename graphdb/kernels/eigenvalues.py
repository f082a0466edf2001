"""The eigenvalues of any symmetric matrices: Householder's reduction, then root-free QR steps.

That is LAPACK's method and has its error, but takes many small matrices side by side.
"""

from typing import Any

import numpy as np

from graphdb.kernels.compiler import inline, kernel
from graphdb.kernels.lanes import blocks, columns, lanes, some, sqrt, vectors, where

_MOST_STEPS = 60
# The square of the share of a matrix's norm that rounding takes. Below that, a shift cannot part two eigenvalues.
_NEGLIGIBLE = 2.0**-104
# So many entries stay in the processor's cache.
_ENTRIES = 1 << 16


def descending(matrices: np.ndarray) -> np.ndarray:
    """The last axis counts the matrices, here and in the result. Where the steps do not converge, that is NaN."""
    order, _, count = matrices.shape
    step = min(count, 16 * max(1, _ENTRIES // (16 * order * order)))
    entries, values = columns(order * order, step, np.float64), columns(order, step, np.float64)
    work, result = vectors(order + 3, order, dtype=np.float64), np.empty((order, count))
    square = entries.reshape(order, order, -1)
    for start in range(0, count, step):
        size = min(step, count - start)
        square[:, :, :size] = matrices[:, :, start : start + size]
        _solve(entries, order, blocks(size), work, values)
        result[:, start : start + size] = values[:, :size]
    return result


@inline
def _tridiagonalise(a: Any, order: int, floor: Any) -> None:
    """Of the lower triangle. Row `order` gets the squares of the entries beside the diagonal, and the next is room."""
    room = order + 1
    for i in range(order - 1, 0, -1):
        square = floor * 0
        for j in range(i):
            square += a[i, j] * a[i, j]
        a[order, i - 1] = square
        if i == 1:
            break
        last, length = a[i, i - 1], sqrt(square)
        a[i, i - 1] = where(last < 0, last - length, last + length)
        scale = where(square > floor, 1 / (square + abs(last) * length), 0)
        for j in range(i):
            total, entry = a[j, j] * a[i, j], a[i, j]
            for k in range(j):
                total += a[j, k] * a[i, k]
                a[room, k] += a[j, k] * entry
            a[room, j] = total
        half = floor * 0
        for j in range(i):
            half += a[room, j] * a[i, j]
        half *= 0.5 * scale
        for j in range(i):
            entry = a[i, j]
            other = a[room, j] = (a[room, j] - half * entry) * scale
            for k in range(j + 1):
                a[j, k] -= entry * a[room, k] + other * a[i, k]


@inline
def _step(a: Any, order: int, last: int, floor: Any) -> None:
    """One step of Pal, Walker and Kahan with Wilkinson's shift. It passes over zeros, so all lanes can take it."""
    diagonal = order + 2
    half, beside = (a[diagonal, last - 1] - a[diagonal, last]) * 0.5, a[order, last - 1]
    root = sqrt(half * half + beside)
    shift = a[diagonal, last] - where(beside > floor, beside / where(half < 0, half - root, half + root), 0)
    gamma, sine = a[diagonal, 0] - shift, floor * 0
    pivot, cosine = gamma * gamma, sine + 1
    for i in range(last):
        beside, following, before = where(a[order, i] > floor, a[order, i], 0), a[diagonal, i + 1], gamma
        total, is_zero = pivot + beside, pivot <= floor * _NEGLIGIBLE
        a[order, i - 1 if i else order - 1] = sine * total
        spare, ratio, inverse = cosine * beside, total / pivot, 1 / total
        cosine, sine = where(beside > 0, pivot * inverse, 1), where(beside > 0, beside * inverse, 0)
        gamma = cosine * (following - shift) - sine * before
        a[diagonal, i] = before + (following - gamma)
        pivot = where(beside > 0, where(is_zero, spare, gamma * gamma * ratio), gamma * gamma)
    a[order, last - 1], a[diagonal, last] = sine * pivot, shift + gamma


@kernel
def _solve(entries: np.ndarray, order: int, count: int, work: np.ndarray, values: np.ndarray) -> None:
    entries, a, values = lanes(entries), lanes(work), lanes(values)
    diagonal = order + 2
    for block in range(count):
        floor = entries[0, block] * 0
        for i in range(order):
            for j in range(i + 1):
                entry = a[i, j] = entries[i * order + j, block]
                floor += entry * entry
        floor *= _NEGLIGIBLE
        _tridiagonalise(a, order, floor)
        for i in range(order):
            a[diagonal, i] = a[i, i]
        failed = floor < 0
        for last in range(order - 1, 0, -1):
            steps = _MOST_STEPS
            while steps and some(a[order, last - 1] > floor):
                _step(a, order, last, floor)
                steps -= 1
            failed |= a[order, last - 1] > floor
        for i in range(order):
            value = where(failed, np.nan, a[diagonal, i])
            for j in range(i):
                held = values[j, block]
                values[j, block], value = where(value > held, value, held), where(value > held, held, value)
            values[i, block] = value
