"""Signability and the HOMO-LUMO quantities of any symmetric rational matrix."""

from dataclasses import dataclass
from fractions import Fraction

from graphdb.errors import InputError
from graphdb.maths.exact import (
    Matrix,
    MatrixLike,
    exact,
    exact_symmetric,
    fractions,
    rectangular_pinv,
    stack,
    symmetric_pinv,
    zeros,
)
from graphdb.maths.signs import Signability, Signing, signability, signing
from graphdb.maths.spectrum import Spectrum, spectrum_of

Signature = tuple[int, ...]


@dataclass(frozen=True)
class MatrixAnalysis:
    """What `analyse_matrix` finds."""

    determinant: Fraction
    pinv: Matrix
    spectrum: Spectrum
    positive: Signing
    negative: Signing

    @property
    def signability(self) -> Signability:
        return signability(self.positive, self.negative)


def analyse_matrix(matrix: MatrixLike) -> MatrixAnalysis:
    """The pseudo-inverse, signability and spectrum of a symmetric matrix, such as a weighted graph's.

    >>> result = analyse_matrix([[0, "0.5"], ["1/2", 0]])
    >>> result.pinv[0][1], result.signability, result.spectrum.lambda_plus
    (Fraction(2, 1), 'both', 0.5)
    """
    m = exact_symmetric(matrix)
    pinv = fractions(symmetric_pinv(m))
    coefficients = [int(value) for value in reversed(m.charpoly().numer().coeffs())]
    try:
        spectrum = spectrum_of(coefficients)
    except OverflowError:
        raise InputError("an eigenvalue is beyond the range of floating point; scale the matrix") from None
    determinant = (-1) ** len(pinv) * Fraction(coefficients[-1], coefficients[0])
    return MatrixAnalysis(determinant, pinv, spectrum, signing(pinv, 1), signing(pinv, -1))


def off_diagonal_signatures(k: MatrixLike) -> tuple[Signature, Signature] | None:
    """Theorem 1 (iii): the diagonals of D_A and D_B with D_B K† D_A ≥ 0, or None if there are none.

    They exist exactly when [[0, K], [Kᵀ, 0]] is signable, and it then is so in both ways.

    >>> off_diagonal_signatures([[1, 1], [0, 1]])
    ((1, -1), (1, -1))
    >>> off_diagonal_signatures([[1, 1, 0], [0, 1, 1]]) is None  # the path on five vertices
    True
    """
    pinv = rectangular_pinv(exact(k))
    m, n = pinv.nrows(), pinv.ncols()
    signature = signing(stack([[zeros(n, n), pinv.transpose()], [pinv, zeros(m, m)]]).tolist(), 1).signature
    return (signature[:n], signature[n:]) if signature else None
