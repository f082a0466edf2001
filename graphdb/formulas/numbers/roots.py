"""Eigenvalues in Arb's balls, at the precision in force."""

from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from flint import acb_mat, arb, arb_mat, arb_poly, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz_poly

from graphdb.formulas.numbers.balls import TooWide

# Below this many bits' worth of doubt, two estimates may be of one root.
_APART = 1e-9


def polynomial(rows: list[list[Any]]) -> fmpq_poly | arb_poly:
    """det(xI − M), exactly if every entry is a fraction."""
    return (arb_mat if any(arb in map(type, row) for row in rows) else fmpq_mat)(rows).charpoly()


def eigenvalues(rows: list[list[Any]], symmetric: list[list[Any]] | None = None) -> list[arb]:
    """Descending. `rows` is symmetric, or else similar to the matrix `symmetric`."""
    characteristic = polynomial(rows)
    if isinstance(characteristic, arb_poly):
        return _of_balls(rows, characteristic)
    estimates = np.linalg.eigvalsh(np.array(symmetric or rows, float))
    return _roots(tuple(characteristic.numer().coeffs()), tuple(estimates.round(11).tolist()), ctx.prec)


@lru_cache(maxsize=64)
def _roots(coefficients: tuple[Any, ...], estimates: tuple[float, ...], bits: int) -> list[arb]:
    points = [x for x, following in pairwise([*estimates, np.inf]) if following - x > _APART]
    found: list[arb] = []
    for factor, times in fmpz_poly(list(coefficients)).factor()[1]:
        if factor.degree() == 1:
            roots = [arb(fmpq(-factor[0], factor[1]))]
        else:
            roots = _by_newton(factor, points, bits) or [root.real for root, _ in factor.complex_roots()]
        found += roots * times
    return sorted(found, key=lambda root: root.mid(), reverse=True)


def _by_newton(factor: fmpz_poly, points: list[float], bits: int) -> list[arb] | None:
    """Ten times quicker than FLINT's search from nothing. None unless the balls are proved to hold one root each.

    Some root lies within degree × |p/p′| of any point.
    """
    degree, found = factor.degree(), []
    with ctx.workprec(bits + 2 * factor.height_bits() + 10 * degree):
        value, slope, narrow = arb_poly(factor), arb_poly(factor.derivative()), arb(2) ** -bits
        for x in map(arb, points):
            step = value(x) / slope(x)
            if not abs(step) < _APART:
                continue
            for _ in range(bits.bit_length()):
                x = (x - step).mid()
                if abs(step := value(x) / slope(x)) < narrow:
                    found.append(arb(x, (degree * step).abs_upper()))
                    break
        return found if len(found) == degree and all(a < b for a, b in pairwise(found)) else None


def _of_balls(rows: list[list[Any]], characteristic: arb_poly) -> list[arb]:
    """Arb proves nothing of repeated eigenvalues. Its QR method loses a few bits, and is allowed far more."""
    matrix = arb_mat(rows)
    size = sum(abs(entry) for entry in matrix.entries())
    error = size * arb(2) ** (40 - ctx.prec) + sum(entry.rad() for entry in matrix.entries())
    middles = (root.real.mid() for root in acb_mat(matrix.mid()).eig(algorithm="approx"))
    found = [arb(middle, error.abs_upper()) for middle in sorted(middles, reverse=True)]
    if not all(a.overlaps(b) for a, b in zip(arb_poly.from_roots(found).coeffs(), characteristic.coeffs())):
        raise TooWide
    return found
