"""What a batch knows of each vertex and each two, as arrays whose last axis counts the graphs.

Ask for one with `batch.table`, so that some graphs taken from a batch share its work.
"""

from functools import lru_cache

import numpy as np

from graphdb import kernels
from graphdb.invariants.batch import Batch
from graphdb.invariants.signability import batch_pinv, pinv
from graphdb.maths import codes

# The distance between components. Twice this still fits.
FAR = 16_000
_KERNEL_ORDER, _KERNEL_GRAPHS, _KERNEL_WORK = 96, 8, 200_000


def adjacency(batch: Batch) -> np.ndarray:
    return codes.adjacency(batch["graph6"], batch.order)


def degrees(batch: Batch) -> np.ndarray:
    return batch.table(adjacency).sum(axis=0, dtype=np.uint8 if batch.order < 256 else np.int16)


def neighbours_degrees(batch: Batch) -> np.ndarray:
    """Their sum."""
    return (batch.table(adjacency) * batch.table(degrees)).sum(axis=1, dtype=np.int32)


def distances(batch: Batch) -> np.ndarray:
    """By Floyd and Warshall."""
    far = FAR if batch.order > 63 else 63
    kind = np.int16 if far == FAR else np.int8
    found = kind(far) - batch.table(adjacency).view(np.int8) * kind(far - 1)
    found[np.diag_indices(batch.order)] = 0
    through = np.empty_like(found)
    for vertex in range(batch.order):
        np.minimum(found, np.add(found[:, vertex, None], found[None, vertex], out=through), out=found)
    return np.where(found == far, np.inf, found) if found.max() == far else found


def eccentricities(batch: Batch) -> np.ndarray:
    return batch.table(distances).max(axis=0)


def transmissions(batch: Batch) -> np.ndarray:
    table = batch.table(distances)
    return table.sum(axis=0, dtype=None if table.dtype.kind == "f" else np.int32)


def signless(batch: Batch) -> np.ndarray:
    return _with_degrees(batch, batch.table(adjacency).astype(np.int16))


def laplacian(batch: Batch) -> np.ndarray:
    return _with_degrees(batch, np.negative(batch.table(adjacency), dtype=np.int16))


def _with_degrees(batch: Batch, table: np.ndarray) -> np.ndarray:
    table[np.diag_indices(batch.order)] = batch.table(degrees)
    return table


def pinv_fractions(batch: Batch) -> np.ndarray:
    """The numerators of A†'s lower triangle, at `triangle_places`, and in the last row their denominator."""
    try:
        exact = batch.of(batch_pinv)
        return np.concatenate([exact.numerators, exact.denominator[:, None]], axis=1).T
    except kernels.BeyondKernel:
        found = (batch.one(at).of(pinv) for at in range(len(batch)))
        listed = [[*(x for i, row in enumerate(rows) for x in row[: i + 1]), below] for rows, below in found]
        return np.array(listed, object).T


@lru_cache(maxsize=8)
def triangle_places(order: int) -> np.ndarray:
    i, j = np.indices((order, order))
    return np.maximum(i, j) * (np.maximum(i, j) + 1) // 2 + np.minimum(i, j)


def gather(table: np.ndarray, *places: np.ndarray) -> np.ndarray:
    """`table[places]`, some times quicker."""
    if not table.flags.c_contiguous:
        table, places = np.ascontiguousarray(np.moveaxis(table, -1, 0)), (places[-1], *places[:-1])
    flat = places[0]
    for length, place in zip(table.shape[1:], places[1:]):
        flat = flat * length + place
    return table.ravel().take(flat, mode="clip")


def eigenvalues(matrices: np.ndarray, use_kernels: bool) -> np.ndarray:
    """Of finite symmetric matrices, descending."""
    order, _, count = matrices.shape
    pays = order <= _KERNEL_ORDER and count >= _KERNEL_GRAPHS and count * order**3 >= _KERNEL_WORK
    # The kernel takes squares of squares, and does not scale.
    if use_kernels and pays and (matrices.dtype.kind != "f" or _are_moderate(matrices)):
        found = kernels.eigenvalues.descending(matrices)
        if not np.isnan(found.sum()):
            return found
    return np.linalg.eigvalsh(np.moveaxis(matrices, -1, 0).astype(float)).T[::-1].copy()


def _are_moderate(matrices: np.ndarray) -> bool:
    sizes = np.abs(matrices).max(axis=(0, 1))
    return bool(((sizes < 1e30) & ((sizes > 1e-30) | (sizes == 0))).all())
