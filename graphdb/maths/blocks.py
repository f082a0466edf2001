"""Symmetric block matrices M = [[A, K], [Kᵀ, B]], after Pavlíková and Ševčovič."""

from __future__ import annotations

from functools import cached_property
from typing import Literal, NamedTuple

from flint import fmpq_mat

from graphdb.errors import IncompatibleBlocksError, InputError
from graphdb.maths.exact import (
    Matrix,
    MatrixLike,
    exact,
    exact_symmetric,
    fractions,
    identity,
    is_zero,
    stack,
    symmetric_pinv,
    zeros,
)
from graphdb.maths.signs import SIGNS, signing

Side = Literal["A", "B"]

_CONDITIONS = {"A": ("K(I − B†B) = 0", "(I − S_A S_A†)K = 0"), "B": ("(I − AA†)K = 0", "K(I − S_B† S_B) = 0")}


class GapInequalities(NamedTuple):
    """λ₊ is the largest μ with constant − μ·slope ⪰ 0, and −λ₋ the largest η with constant + η·slope ⪰ 0."""

    constant: Matrix
    slope: Matrix


class _Elimination:
    """The Schur complement of `other` in [[own, k], [kᵀ, other]], and what follows from it."""

    def __init__(self, own: fmpq_mat, k: fmpq_mat, other: fmpq_mat) -> None:
        self.other_pinv = symmetric_pinv(other)
        self.ratio = k * self.other_pinv
        self.complement = own - self.ratio * k.transpose()
        self.complement_pinv = symmetric_pinv(self.complement)
        self.holds = is_zero(k - self.ratio * other), is_zero(k - self.complement * self.complement_pinv * k)


class BlockMatrix:
    """M = [[A, K], [Kᵀ, B]] with A and B symmetric, in exact arithmetic.

    Side "A" works through S_A = A − K B† Kᵀ, and side "B" through S_B = B − Kᵀ A† K.

    >>> blocks = BlockMatrix([[0]], [[1]], [[2]])
    >>> blocks.schur_complement("A")
    [[Fraction(-1, 2)]]
    >>> blocks.is_compatible("A"), blocks.failed_conditions("B")
    (True, ['(I − AA†)K = 0'])
    """

    def __init__(self, a: MatrixLike, k: MatrixLike, b: MatrixLike) -> None:
        self._a, self._k, self._b = exact_symmetric(a, "A"), exact(k), exact_symmetric(b, "B")
        n, m = self._a.nrows(), self._b.nrows()
        if (self._k.nrows(), self._k.ncols()) != (n, m):
            raise InputError(f"K is {self._k.nrows()} × {self._k.ncols()}, and A and B need it to be {n} × {m}")

    @classmethod
    def split(cls, matrix: MatrixLike, size: int) -> BlockMatrix:
        """Cut a symmetric matrix so that A is its first `size` rows and columns."""
        rows = fractions(exact_symmetric(matrix))
        if not 0 < size < len(rows):
            raise InputError(f"cannot split a matrix of {len(rows)} rows at {size}: both blocks need a row")
        top, bottom = rows[:size], rows[size:]
        return cls([row[:size] for row in top], [row[size:] for row in top], [row[size:] for row in bottom])

    @property
    def matrix(self) -> Matrix:
        return fractions(stack([[self._a, self._k], [self._k.transpose(), self._b]]))

    @cached_property
    def _sides(self) -> dict[str, _Elimination]:
        return {"A": _Elimination(self._a, self._k, self._b), "B": _Elimination(self._b, self._k.transpose(), self._a)}

    def _side(self, side: Side) -> _Elimination:
        if side not in _CONDITIONS:
            raise InputError(f"the side is 'A' or 'B', not {side!r}")
        return self._sides[side]

    def _compatible_side(self, side: Side) -> _Elimination:
        if failed := self.failed_conditions(side):
            subject = "K is not (A, B)" if side == "A" else "Kᵀ is not (B, A)"
            raise IncompatibleBlocksError(f"{subject}-compatible: it fails {' and '.join(failed)}")
        return self._side(side)

    def schur_complement(self, side: Side = "A") -> Matrix:
        """The generalized Schur complement S_A or S_B."""
        return fractions(self._side(side).complement)

    def failed_conditions(self, side: Side = "A") -> list[str]:
        """The conditions for K to be (A, B)-compatible, or Kᵀ to be (B, A)-compatible, that do not hold."""
        holding = self._side(side).holds
        return [condition for condition, holds in zip(_CONDITIONS[side], holding) if not holds]

    def is_compatible(self, side: Side = "A") -> bool:
        return not self.failed_conditions(side)

    def pseudo_inverse(self, side: Side = "A") -> Matrix:
        """M† in Banachiewicz-Schur form. Raises `IncompatibleBlocksError` where that form does not apply."""
        parts = self._compatible_side(side)
        corner = -parts.complement_pinv * parts.ratio
        grid = [
            [parts.complement_pinv, corner],
            [corner.transpose(), parts.other_pinv - parts.ratio.transpose() * corner],
        ]
        return fractions(stack(grid if side == "A" else [band[::-1] for band in grid[::-1]]))

    def sufficient_signature(self, sign: Literal["positive", "negative"]) -> tuple[int, ...] | None:
        """Theorem 2: a signature that gives M† this sign, if the theorem's condition holds; else None.

        The condition is that K is compatible, and that some D_A and D_B give S_A† and B† this sign while
        D_A K D_B has only one sign. It is not necessary: None does not mean that M is unsignable.
        """
        if sign not in SIGNS:
            raise InputError(f"the sign is 'positive' or 'negative', not {sign!r}")
        if not self.is_compatible():
            return None
        s, parts, n = SIGNS[sign], self._side("A"), self._a.nrows()
        # One search over all three demands finds D_A and D_B, which need not be the first ones for each block.
        demands = stack([[s * parts.complement_pinv, self._k], [self._k.transpose(), s * parts.other_pinv]])
        found = signing(demands.tolist(), 1).signature
        return found and (*found[:n], *(-s * entry for entry in found[n:]))

    def gap_inequalities(self) -> GapInequalities:
        """The paper's two linear matrix inequalities for λ₊ and λ₋. K must be (A, B)-compatible."""
        parts, n, m = self._compatible_side("A"), self._a.nrows(), self._b.nrows()
        undo = stack([[identity(n), parts.ratio], [zeros(m, n), identity(m)]])
        slope = stack([[parts.complement_pinv, zeros(n, m)], [zeros(m, n), parts.other_pinv]])
        return GapInequalities(fractions(undo.transpose() * undo), fractions(slope))
