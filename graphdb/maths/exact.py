"""Exact rational matrices and their Moore-Penrose pseudo-inverses, on FLINT."""

from collections.abc import Iterable
from fractions import Fraction
from numbers import Rational
from typing import Any

from flint import fmpq, fmpq_mat, fmpz_mat

from graphdb.errors import InputError

MatrixLike = Iterable[Iterable[Any]]
Matrix = list[list[Fraction]]


def _entry(value: Any) -> fmpq:
    if isinstance(value, Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    try:
        # Through str(), so that 0.1 means one tenth rather than the nearest binary fraction.
        number = Fraction(str(value))
    except (ValueError, ZeroDivisionError):
        raise InputError(f"the matrix entry {value!r} is not a rational number") from None
    return fmpq(number.numerator, number.denominator)


def exact(matrix: MatrixLike) -> fmpq_mat:
    try:
        rows = [[_entry(value) for value in row] for row in getattr(matrix, "tolist", lambda: matrix)()]
    except TypeError:
        raise InputError("a matrix is a sequence of rows of numbers") from None
    if not rows or not rows[0]:
        raise InputError("the matrix is empty")
    if any(len(row) != len(rows[0]) for row in rows):
        raise InputError("the rows of the matrix differ in length")
    return fmpq_mat(rows)


def exact_symmetric(matrix: MatrixLike, name: str = "the matrix") -> fmpq_mat:
    result = exact(matrix)
    if result.nrows() != result.ncols():
        raise InputError(f"{name} is {result.nrows()} × {result.ncols()}, not square")
    if result != result.transpose():
        raise InputError(f"{name} is not symmetric")
    return result


def fractions(matrix: fmpq_mat) -> Matrix:
    return [[Fraction(int(value.p), int(value.q)) for value in row] for row in matrix.tolist()]


def over_common_denominator(matrix: fmpq_mat) -> tuple[list[list[int]], int]:
    numerators, denominator = matrix.numer_denom()
    return [[int(value) for value in row] for row in numerators.tolist()], int(denominator)


def zeros(rows: int, columns: int) -> fmpq_mat:
    return fmpq_mat(rows, columns)


def identity(order: int) -> fmpq_mat:
    return fmpq_mat([[int(i == j) for j in range(order)] for i in range(order)])


def is_zero(matrix: fmpq_mat) -> bool:
    return not any(matrix.entries())


def stack(blocks: list[list[fmpq_mat]]) -> fmpq_mat:
    """One matrix from a grid of blocks."""
    return fmpq_mat(
        [
            [value for part in parts for value in part]
            for band in blocks
            for parts in zip(*(block.tolist() for block in band))
        ]
    )


def symmetric_pinv(matrix: fmpq_mat) -> fmpq_mat:
    """A† = (A + P)⁻¹ − P, with P the orthogonal projector onto the null space."""
    kernel, nullity = matrix.numer_denom()[0].nullspace()
    if not nullity:
        return matrix.inv()
    spanning = fmpz_mat([row[:nullity] for row in kernel.tolist()])
    # FLINT scales its basis by a determinant; the reduced echelon form has far smaller entries.
    basis = fmpq_mat(spanning.transpose()).rref()[0]
    projector = basis.transpose() * (basis * basis.transpose()).solve(basis)
    return (matrix + projector).inv() - projector


def rectangular_pinv(matrix: fmpq_mat) -> fmpq_mat:
    """K† = (KᵀK)† Kᵀ."""
    transposed = matrix.transpose()
    return symmetric_pinv(transposed * matrix) * transposed


def pseudo_inverse(matrix: MatrixLike) -> Matrix:
    """The Moore-Penrose pseudo-inverse of any rational matrix, square or not, as fractions.

    It is the one X with KXK = K and XKX = X for which KX and XK are symmetric. Entries may be
    integers, fractions, decimals or strings; a float counts as the decimal that it prints as.

    >>> pseudo_inverse([[1], [1], [1]])
    [[Fraction(1, 3), Fraction(1, 3), Fraction(1, 3)]]
    """
    return fractions(rectangular_pinv(exact(matrix)))
