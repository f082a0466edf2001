"""Each eigenvalue with its minimal polynomial and, where it has a short one, its closed form; and its eigenvectors."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpz, fmpz_poly

from graphdb.maths.spectrum import as_polynomial, spectrum_of

Coefficients = tuple[int, ...]
Matrix = Sequence[Sequence[int]]

# A computed eigenvector is off by about 1e-14 over the gap to the next eigenvalue.
_LEAST_GAP = 1e-8
_NOISE = 1e-11


class Eigenvalue(NamedTuple):
    value: float
    multiplicity: int
    factor: Coefficients
    closed_form: str | None


def factors_of(charpoly: Sequence[int]) -> list[tuple[Coefficients, int]]:
    """The irreducible factors with their powers: x first, and then by degree."""
    found = [(tuple(map(int, reversed(each.coeffs()))), power) for each, power in as_polynomial(charpoly).factor()[1]]
    return sorted(found, key=lambda pair: (pair[0] != (1, 0), len(pair[0]), pair[0]))


def eigenvalues_of(charpoly: Sequence[int], matrix: Matrix) -> list[Eigenvalue]:
    """The different eigenvalues, descending.

    >>> [each.closed_form for each in eigenvalues_of([1, -1, -1], [[1, 1], [1, 0]])]
    ['(1 + √5)/2', '(1 − √5)/2']
    """
    found = []
    for factor, power in factors_of(charpoly):
        roots = spectrum_of(factor, matrix if len(factor) > 2 else None).eigenvalues
        forms = _closed_forms(factor, roots) or [None] * len(roots)
        found += [Eigenvalue(root, power, factor, form) for root, form in zip(roots, forms, strict=True)]
    return sorted(found, key=lambda each: -each.value)


def _closed_forms(factor: Coefficients, roots: Sequence[float]) -> Sequence[str | None]:
    if len(factor) == 2:
        return [_signed(-factor[1])]
    if len(factor) == 3:
        return _quadratic(*factor[1:])
    # By Kronecker's theorem, roots that all lie between −2 and 2 are twice the cosines of parts of a turn.
    if max(map(abs, roots)) < 2:
        parts = round(math.tau / math.acos(roots[0] / 2))
        if fmpz_poly.cos_minpoly(parts) == as_polynomial(factor):
            return [_cosine(2 * k, parts) for k in range(1, (parts + 1) // 2) if math.gcd(k, parts) == 1]
    if len(factor) == 5 and factor[1] == factor[3] == 0:
        positive = [f"√({square})" for square in _quadratic(factor[2], factor[4])]
        return [*positive, *(f"−{root}" for root in reversed(positive))]
    return []


def _signed(value: int) -> str:
    return str(value).replace("-", "−")


def _quadratic(b: int, c: int) -> list[str]:
    """The roots of an irreducible x² + bx + c, the greater first."""
    discriminant = b * b - 4 * c
    outside = math.prod(int(prime) ** (power // 2) for prime, power in fmpz(discriminant).factor())
    inside, is_halved = discriminant // outside**2, b % 2 == 1
    middle, outside = (-b, outside) if is_halved else (-b // 2, outside // 2)
    surd = f"{outside if outside > 1 else ''}√{inside}"
    sums = [f"{_signed(middle)} {sign} {surd}" for sign in "+−"] if middle else [surd, f"−{surd}"]
    return [f"({each})/2" for each in sums] if is_halved else sums


def _cosine(top: int, bottom: int) -> str:
    common = math.gcd(top, bottom)
    return f"2cos({top // common if top > common else ''}π/{bottom // common})"


def is_apart(eigenvalues: Sequence[Eigenvalue], at: int) -> bool:
    """Whether floating point can tell this eigenvalue's vectors from its neighbours'."""
    near = [*eigenvalues[max(at - 1, 0) : at], *eigenvalues[at + 1 : at + 2]]
    return all(abs(each.value - eigenvalues[at].value) > _LEAST_GAP for each in near)


def eigenvectors(matrix: Matrix, eigenvalues: Sequence[Eigenvalue], at: int) -> np.ndarray:
    """An orthonormal basis of one eigenspace, a vector a row. Each vanishes where those before it are largest.

    It is taken from the projector, so that it does not depend on the basis that LAPACK happens to choose.
    """
    first = sum(each.multiplicity for each in eigenvalues[:at])
    basis = np.linalg.eigh(np.array(matrix, float))[1][:, ::-1][:, first : first + eigenvalues[at].multiplicity]
    projector, vectors = basis @ basis.T, []
    for _ in range(eigenvalues[at].multiplicity):
        pivot = projector.diagonal().round(7).argmax()
        vectors.append(projector[pivot] / math.sqrt(projector[pivot, pivot]))
        projector = projector - np.outer(vectors[-1], vectors[-1])
    return np.where(np.abs(vectors) < _NOISE, 0, vectors)
