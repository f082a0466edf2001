"""Eigenvalues as certified roots of the characteristic polynomial."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from flint import fmpz_poly

# The gap and the energy are sums of rounded numbers. Cutting the noise makes whole values whole.
SUM_DECIMALS = 12


@dataclass(frozen=True)
class Spectrum:
    """The eigenvalues, descending. One is a whole number here exactly when it is one in truth.

    λ₊ is the least positive eigenvalue and λ₋ the largest negative one; zeros are skipped.

    >>> from graphdb import analyse
    >>> spectrum = analyse("C4").spectrum
    >>> spectrum.eigenvalues, spectrum.lambda_plus, spectrum.homo_lumo_gap
    ((2.0, 0.0, 0.0, -2.0), 2.0, 4.0)
    """

    eigenvalues: tuple[float, ...]

    @property
    def lambda_plus(self) -> float | None:
        return min((value for value in self.eigenvalues if value > 0), default=None)

    @property
    def lambda_minus(self) -> float | None:
        return max((value for value in self.eigenvalues if value < 0), default=None)

    @property
    def homo_lumo_gap(self) -> float | None:
        plus, minus = self.lambda_plus, self.lambda_minus
        return None if plus is None or minus is None else _without_noise(plus - minus)

    @property
    def homo_lumo_index(self) -> float | None:
        plus, minus = self.lambda_plus, self.lambda_minus
        return None if plus is None or minus is None else max(plus, -minus)

    @property
    def energy(self) -> float:
        return _without_noise(math.fsum(map(abs, self.eigenvalues)))


def _without_noise(total: float) -> float:
    # A tiny sum has no noise worth cutting, and must not become zero.
    return total if total < 1e-3 else round(total, SUM_DECIMALS)


def _roots_above(polynomial: fmpz_poly, point: int) -> int:
    """Descartes' rule of signs, which is exact because every root is real."""
    signs = [value > 0 for value in polynomial(fmpz_poly([point, 1])).coeffs() if value]
    return sum(a != b for a, b in pairwise(signs))


@lru_cache(maxsize=1024)
def _irreducible_roots(coefficients: tuple[int, ...]) -> list[float]:
    polynomial = fmpz_poly(list(coefficients))
    if len(coefficients) == 2:
        roots = [-coefficients[0] / coefficients[1]]
    else:
        roots = sorted((float(root.real.mid()) for root, _ in polynomial.complex_roots()), reverse=True)
    if not all(map(math.isfinite, roots)):
        raise OverflowError
    for rank, root in enumerate(roots):
        if root.is_integer() and polynomial(int(root)):
            # Rounding has landed on a whole number: step off to the side where the root lies.
            above = rank < _roots_above(polynomial, int(root))
            roots[rank] = math.nextafter(root, math.inf if above else -math.inf)
    return roots


def _polynomial(coefficients: Sequence[int]) -> fmpz_poly:
    return fmpz_poly(list(reversed(coefficients)))


def spectrum_of(coefficients: Sequence[int]) -> Spectrum:
    """The roots of a real-rooted integer polynomial, given with its leading coefficient first."""
    roots: list[float] = []
    for factor, multiplicity in _polynomial(coefficients).factor()[1]:
        roots += _irreducible_roots(tuple(map(int, factor.coeffs()))) * multiplicity
    return Spectrum(tuple(sorted(roots, reverse=True)))


def distinct_roots(coefficients: Sequence[int]) -> int:
    polynomial = _polynomial(coefficients)
    return int(polynomial.degree() - polynomial.gcd(polynomial.derivative()).degree())
