"""The spectra of the Laplacian L = D − A and the signless Laplacian Q = D + A."""

from typing import Any

import numpy as np

from graphdb import kernels
from graphdb.invariants import steps
from graphdb.invariants.batch import Batch
from graphdb.invariants.declaration import Invariant, Known, declare
from graphdb.invariants.one import One
from graphdb.maths import laplacian
from graphdb.maths.spectrum import characteristic_polynomial, spectrum_of


def laplacian_polynomial(one: One) -> tuple[int, ...]:
    return characteristic_polynomial(laplacian.with_degrees(one.rows, -1))


def signless_polynomial(one: One) -> tuple[int, ...]:
    # In a bipartite graph, a change of sign on one side turns Q into L.
    if one["is_bipartite"]:
        return one.of(laplacian_polynomial)
    return characteristic_polynomial(laplacian.with_degrees(one.rows, 1))


def laplacian_spectrum(one: One) -> tuple[float, ...]:
    return spectrum_of(one.of(laplacian_polynomial), laplacian.with_degrees(one.rows, -1)).eigenvalues


def signless_spectrum(one: One) -> tuple[float, ...]:
    return spectrum_of(one.of(signless_polynomial), laplacian.with_degrees(one.rows, 1)).eigenvalues


def batch_laplacian_polynomial(batch: Batch) -> np.ndarray:
    return kernels.polynomials.laplacian(batch.of(steps.pack))


def batch_signless_polynomial(batch: Batch) -> np.ndarray:
    return kernels.polynomials.signless(batch.of(steps.pack))


def _batch_roots(batch: Batch) -> Any:
    return kernels.roots.laplacian_roots(batch.of(batch_laplacian_polynomial))


def batch_laplacian_spectrum(batch: Batch) -> np.ndarray:
    """Each graph's eigenvalues, descending."""
    return batch.of(_batch_roots).descending()


def batch_signless_spectrum(batch: Batch) -> np.ndarray:
    return kernels.roots.signless_roots(batch.of(batch_signless_polynomial)).descending()


def _batch_columns(batch: Batch) -> dict[str, np.ndarray]:
    return kernels.roots.laplacian_columns(batch.of(_batch_roots))


def _batch_kirchhoff_index(batch: Batch) -> np.ndarray:
    if batch.order == 1:
        return np.zeros(len(batch))
    forests, trees = abs(batch.of(batch_laplacian_polynomial)[:, -3:-1].astype(float)).T
    return batch.order * forests / np.where(trees == 0, np.nan, trees)


declare(
    __name__,
    Invariant(
        "algebraic_connectivity",
        "real",
        "Second least eigenvalue of the Laplacian L = D − A; NULL for K₁.",
        one=lambda one: one.of(laplacian_spectrum)[-2] if one.order > 1 else None,
        many=_batch_columns,
        stored=("invariants", 8),
        cost=1.5,
    ),
    Invariant(
        "laplacian_max",
        "real",
        "Largest eigenvalue of the Laplacian.",
        one=lambda one: one.of(laplacian_spectrum)[0],
        many=_batch_columns,
        stored=("invariants", 9),
        cost=1.5,
    ),
    Invariant(
        "spanning_trees",
        "wide",
        "Number of spanning trees.",
        one=lambda one: laplacian.spanning_trees(one.of(laplacian_polynomial)),
        many=lambda batch: kernels.polynomials.spanning_trees(batch.of(batch_laplacian_polynomial)),
        stored=("invariants", 10),
        cost=0.4,
    ),
    Invariant(
        "is_laplacian_integral",
        "integer",
        "1 if every eigenvalue of the Laplacian is an integer.",
        one=lambda one: all(value.is_integer() for value in one.of(laplacian_spectrum)),
        many=_batch_columns,
        stored=("invariants", 11),
        known=(
            Known(
                "Laplacian integral",
                "is_laplacian_integral",
                "OEIS A363064",
                (None, None, None, 5, 12, 37, 94, 280, 912, 3164),
            ),
        ),
        cost=1.5,
    ),
    Invariant(
        "laplacian_energy",
        "real",
        "Sum of the distances of the Laplacian eigenvalues from the average degree.",
        one=lambda one: laplacian.laplacian_energy(one.of(laplacian_spectrum)),
        cost=1.5,
    ),
    Invariant(
        "kirchhoff_index",
        "real",
        "Sum of the resistance distances of all pairs of vertices; NULL if disconnected.",
        one=lambda one: laplacian.kirchhoff_index(one.of(laplacian_polynomial)),
        many=_batch_kirchhoff_index,
        cost=0.4,
    ),
)
