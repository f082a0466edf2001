"""The spectrum of the adjacency matrix A."""

from typing import Any

import numpy as np

from graphdb import kernels
from graphdb.invariants import steps
from graphdb.invariants.batch import Batch
from graphdb.invariants.declaration import TABLE_1, Invariant, Known, declare
from graphdb.invariants.one import One
from graphdb.maths import eigenvectors
from graphdb.maths.analysis import charpoly_of
from graphdb.maths.spectrum import SUM_DECIMALS, Spectrum, distinct_roots, spectrum_of, square_energy

UNIMODULAR = "determinant IN (-1, 1)"


def charpoly(one: One) -> tuple[int, ...]:
    return charpoly_of(one.graph)


def spectrum(one: One) -> Spectrum:
    return spectrum_of(one.of(charpoly), one.graph.adjacency)


def batch_algebra(batch: Batch) -> Any:
    """The polynomials, nullities and signatures, from one pass."""
    return kernels.algebra.analyse_batch(batch.graph6)


def batch_charpoly(batch: Batch) -> np.ndarray:
    """A row of exact coefficients for each graph, the leading one first."""
    return kernels.polynomials.adjacency(batch.of(steps.pack))


def _batch_roots(batch: Batch) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    return kernels.roots.spectral_columns(batch.of(batch_charpoly))


def batch_spectrum(batch: Batch) -> np.ndarray:
    """Each graph's eigenvalues, descending."""
    return batch.of(_batch_roots)[0]


def _batch_columns(batch: Batch) -> dict[str, np.ndarray]:
    return batch.of(_batch_roots)[1]


def _batch_main_eigenvalues(batch: Batch) -> dict[str, np.ndarray]:
    return {"main_eigenvalues": kernels.factors.main_eigenvalues(batch.of(steps.pack), batch.of(batch_charpoly))}


def _batch_gap(batch: Batch) -> np.ndarray:
    gap = batch["lambda_plus"] - batch["lambda_minus"]
    return np.where(gap < 1e-3, gap, np.round(gap, SUM_DECIMALS))


def _eigenvalues(one: One) -> tuple[float, ...]:
    return one.of(spectrum).eigenvalues


declare(
    __name__,
    Invariant(
        "determinant",
        "wide",
        "Determinant of the adjacency matrix A.",
        one=lambda one: (-1) ** one.order * one.of(charpoly)[-1],
        many=lambda batch: (-1) ** batch.order * batch.of(batch_charpoly)[:, -1],
        stored=("graphs", 4),
        known=(
            Known("invertible", "determinant <> 0", TABLE_1, (None, 1, 1, 3, 8, 52, 342, 5724, 141063, 7860195)),
            Known("integrally invertible", UNIMODULAR, TABLE_1, (None, 1, 0, 2, 0, 29, 0, 2381, 0, 1940904)),
        ),
        cost=0.4,
    ),
    Invariant(
        "nullity",
        "integer",
        "Multiplicity of the eigenvalue 0.",
        one=lambda one: next(at for at, value in enumerate(reversed(one.of(charpoly))) if value),
        many=lambda batch: (batch.of(batch_charpoly)[:, ::-1] != 0).argmax(axis=1),
        stored=("graphs", 5),
        cost=0.4,
    ),
    Invariant(
        "lambda_max",
        "real",
        "Largest eigenvalue.",
        one=lambda one: _eigenvalues(one)[0],
        many=_batch_columns,
        stored=("graphs", 8),
        cost=2,
    ),
    Invariant(
        "lambda_min",
        "real",
        "Least eigenvalue.",
        one=lambda one: _eigenvalues(one)[-1],
        many=_batch_columns,
        stored=("graphs", 9),
        cost=2,
    ),
    Invariant(
        "lambda_plus",
        "real",
        "λ₊, the least positive eigenvalue; NULL without edges.",
        one=lambda one: one.of(spectrum).lambda_plus,
        many=_batch_columns,
        stored=("graphs", 10),
        cost=2,
    ),
    Invariant(
        "lambda_minus",
        "real",
        "λ₋, the largest negative eigenvalue; NULL without edges.",
        one=lambda one: one.of(spectrum).lambda_minus,
        many=_batch_columns,
        stored=("graphs", 11),
        cost=2,
    ),
    Invariant(
        "homo_lumo_gap",
        "real",
        "λ₊ − λ₋. Zeros are skipped, unlike in Hückel theory.",
        one=lambda one: one.of(spectrum).homo_lumo_gap,
        many=_batch_gap,
        stored=("graphs", 12),
        derived=True,
    ),
    Invariant(
        "homo_lumo_index",
        "real",
        "max(λ₊, −λ₋).",
        one=lambda one: one.of(spectrum).homo_lumo_index,
        many=lambda batch: np.maximum(batch["lambda_plus"], -batch["lambda_minus"]),
        stored=("graphs", 13),
        derived=True,
    ),
    Invariant(
        "energy",
        "real",
        "Sum of the absolute values of the eigenvalues.",
        one=lambda one: one.of(spectrum).energy,
        many=_batch_columns,
        stored=("graphs", 14),
        cost=2,
    ),
    Invariant(
        "positive_eigenvalues",
        "integer",
        "Number of positive eigenvalues.",
        one=lambda one: sum(value > 0 for value in _eigenvalues(one)),
        many=_batch_columns,
        stored=("graphs", 15),
        cost=2,
    ),
    Invariant(
        "negative_eigenvalues",
        "integer",
        "Number of negative eigenvalues.",
        one=lambda one: sum(value < 0 for value in _eigenvalues(one)),
        many=_batch_columns,
        stored=("graphs", 16),
        cost=2,
    ),
    Invariant(
        "distinct_eigenvalues",
        "integer",
        "Number of different eigenvalues.",
        one=lambda one: distinct_roots(one.of(charpoly)),
        many=_batch_columns,
        stored=("graphs", 17),
        cost=2,
    ),
    Invariant(
        "is_integral",
        "integer",
        "1 if every eigenvalue is an integer.",
        one=lambda one: all(value.is_integer() for value in _eigenvalues(one)),
        many=_batch_columns,
        stored=("graphs", 18),
        known=(Known("integral", "is_integral", "OEIS A064731", (1, 1, 1, 2, 3, 6, 7, 22, 24, 83)),),
        cost=2,
    ),
    Invariant(
        "lambda_2",
        "real",
        "λ₂, the second largest eigenvalue; NULL for K₁.",
        one=lambda one: _eigenvalues(one)[1] if one.order > 1 else None,
        many=lambda batch: batch.of(batch_spectrum)[:, 1] if batch.order > 1 else np.full(len(batch), np.nan),
        stored=("invariants", 1),
        cost=2,
    ),
    Invariant(
        "huckel_homo",
        "real",
        "Hückel's HOMO: the eigenvalue at position ⌊(n + 1)/2⌋ from the largest.",
        one=lambda one: _eigenvalues(one)[(one.order - 1) // 2],
        many=lambda batch: batch.of(batch_spectrum)[:, (batch.order - 1) // 2],
        stored=("invariants", 2),
        cost=2,
    ),
    Invariant(
        "huckel_lumo",
        "real",
        "Hückel's LUMO: the eigenvalue at position ⌈(n + 1)/2⌉ from the largest.",
        one=lambda one: _eigenvalues(one)[one.order // 2],
        many=lambda batch: batch.of(batch_spectrum)[:, batch.order // 2],
        stored=("invariants", 3),
        cost=2,
    ),
    Invariant(
        "core_vertices",
        "integer",
        "Number of vertices on which some null vector of A is not zero.",
        one=lambda one: eigenvectors.core_vertices(one.graph, one.of(charpoly)),
        many=lambda batch: batch.of(batch_algebra).core_vertices,
        stored=("invariants", 4),
        cost=0.7,
    ),
    Invariant(
        "is_nut",
        "integer",
        "1 if n > 1, the nullity is 1 and the null vector has no zero entry.",
        one=lambda one: one.order > 1 and one["nullity"] == 1 and one["core_vertices"] == one.order,
        many=lambda batch: (batch["nullity"] == 1) & (batch["core_vertices"] == batch.order) & (batch.order > 1),
        stored=("invariants", 5),
        known=(Known("nut", "is_nut", "House of Graphs", (None, None, None, 0, 0, 0, 3, 13, 560, 12551)),),
        derived=True,
    ),
    Invariant(
        "main_eigenvalues",
        "integer",
        "Rank of the walk matrix [1, A1, …, Aⁿ⁻¹1]. The graph is controllable if that is n.",
        one=lambda one: eigenvectors.main_eigenvalues(one.graph, one.of(charpoly)),
        many=_batch_main_eigenvalues,
        stored=("invariants", 6),
        known=(
            Known(
                "controllable",
                "main_eigenvalues = vertices",
                "OEIS A371897",
                (None, None, None, 0, 0, 8, 85, 2275, 83034, 5512362),
            ),
        ),
    ),
    Invariant(
        "s_plus",
        "real",
        "Sum of the squares of the positive eigenvalues.",
        one=lambda one: square_energy(_eigenvalues(one), 1),
        cost=2,
    ),
    Invariant(
        "s_minus",
        "real",
        "Sum of the squares of the negative eigenvalues.",
        one=lambda one: square_energy(_eigenvalues(one), -1),
        cost=2,
    ),
)
