"""Entries of the matrices that come from inverting one: resistances, and projectors on eigenspaces."""

import math
from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx, fmpq, fmpq_mat

from graphdb.formulas.evaluation.matrices import backward_error, ranks
from graphdb.formulas.evaluation.scope import Precision, Scope, operation
from graphdb.formulas.numbers import roots
from graphdb.formulas.numbers.arrays import spread
from graphdb.formulas.numbers.balls import TooWide, objects
from graphdb.formulas.tree import Node
from graphdb.invariants import Batch, tables


def _grounded(batch: Batch) -> np.ndarray:
    """L plus 1 within each component. That has an inverse, which gives the same resistances as L's pseudo-inverse."""
    return batch.table(tables.laplacian) + np.isfinite(batch.table(tables.distances))


def _inverses(batch: Batch) -> np.ndarray:
    table = _grounded(batch).astype(float)
    if len(batch) < batch.order**2:
        return np.moveaxis(np.linalg.inv(np.moveaxis(table, -1, 0)), 0, -1)
    # Gauss and Jordan's method, for all graphs at once. A positive definite matrix needs no pivoting.
    for k in range(batch.order):
        pivot, column = 1 / table[k, k], table[:, k].copy()
        table[:, k], table[k, k], column[k] = 0, 1, 0
        table[k] *= pivot
        for row, factor in zip(table, column):
            row -= factor * table[k]
    return table


@operation("resistance")
def _resistance(node: Node, scope: Scope) -> Any:
    batch, graphs, order = scope.batch, scope.graphs, scope.batch.order
    u, v = (spread(scope.value(each), scope.size) for each in node.operands)
    is_apart = np.isinf(tables.gather(batch.table(tables.distances), u, v, graphs))
    if scope.is_fine:
        exact = scope.outermost.once("inverses", lambda: [fmpq_mat(m).inv() for m in _grounded(batch).T.tolist()])
        places = zip(u.tolist(), v.tolist(), (exact[at] for at in graphs))
        return np.where(is_apart, math.inf, objects([m[i, i] + m[j, j] - 2 * m[i, j] for i, j, m in places]))
    inverses = batch.table(_inverses)
    a, b, c = (tables.gather(inverses, *pair, graphs) for pair in ((u, u), (v, v), (u, v)))
    # The matrix's norm is at most n, and its inverse's at most the trace.
    radii, denominators = 4 * backward_error(order, order * np.trace(inverses) ** 2), math.inf
    if scope.findings.precision > Precision.ROUGH:
        trees = np.minimum(batch["spanning_trees"], 2**60).astype(float)
        denominators = np.where(trees > 0, trees, math.inf)[graphs]
    found = scope.numbers.reals(np.where(is_apart, math.inf, a + b - 2 * c), radii[graphs], denominators)
    return found._replace(is_rational=True)


def _eigenvectors(batch: Batch) -> np.ndarray:
    """Row k has the k-th largest eigenvalue's vector, and then the eigenvalue."""
    values, vectors = np.linalg.eigh(np.moveaxis(batch.table(tables.adjacency), -1, 0).astype(float))
    return np.concatenate([vectors, values[:, None]], axis=1).T[::-1].copy()


@operation("projection")
def _projection(node: Node, scope: Scope) -> Any:
    batch, graphs, order = scope.batch, scope.graphs, scope.batch.order
    k, missing = ranks(node.operands[0], scope)
    k, u, v = (spread(each, scope.size) for each in (k, *map(scope.value, node.operands[1:])))
    if scope.is_fine:
        rows = zip(graphs.tolist(), k.tolist(), u.tolist(), v.tolist())
        return scope.unless(objects([_projector(scope.outermost, *row[:2])[row[2:]] for row in rows]), missing)
    table = batch.table(_eigenvectors)
    error = backward_error(order, table[0, -1] + 1)
    gaps = table[:-1, -1] - table[1:, -1]
    is_new = np.concatenate([np.ones((1, len(batch)), bool), gaps > 4 * error])
    # Eigenvalues that seem equal are so, if that leaves as many as the exact polynomial has.
    if len(doubtful := np.flatnonzero(~is_new.all(axis=0))):
        is_wrong = np.zeros(len(batch), bool)
        is_wrong[doubtful] = batch.take(doubtful)["distinct_eigenvalues"] != is_new.sum(axis=0)[doubtful]
        if is_wrong.any():
            scope.tie(is_wrong[graphs], 0)
    spaces, total = np.cumsum(is_new, axis=0), np.zeros(scope.size)
    wanted, gap = spaces[k, graphs], np.full(scope.size, math.inf)
    for vector, space in zip(table, spaces):
        is_within = space[graphs] == wanted
        total += np.where(is_within, vector[u, graphs] * vector[v, graphs], 0)
        gap = np.where(is_within, gap, np.minimum(gap, np.abs(vector[-1, graphs] - table[k, -1, graphs])))
    # By Davis and Kahan's theorem.
    return scope.unless(scope.numbers.reals(total, 4 * error[graphs] * (1 / gap + 1)), missing)


def _projector(scope: Scope, graph: int, k: int) -> arb_mat:
    """δ·(A − (λ − δ)I)⁻¹ is the projector, but for δ over the gap to the other eigenvalues."""

    def compute() -> arb_mat:
        rows = [list(map(fmpq, row)) for row in scope.batch.table(tables.adjacency)[:, :, graph].tolist()]
        values, order = roots.eigenvalues(rows), len(rows)
        small = arb(2) ** -(ctx.prec // 3)
        gap = min((abs(other - values[k]).lower() for other in values if not other.overlaps(values[k])), default=arb(1))
        if not gap > 2 * small:
            raise TooWide
        shifted = arb_mat(rows) - arb_mat(order, order, 1) * (values[k] - small)
        return shifted.inv() * small + arb_mat([[arb(0, (2 * small / gap).upper())] * order] * order)

    return scope.once(("projector", graph, k), compute)
