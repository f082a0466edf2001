"""The eigenvalues of any symmetric matrix, and what is made of them."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from flint import arb, fmpq_mat

from graphdb import kernels
from graphdb.errors import InputError
from graphdb.formulas.evaluation.scope import Precision, Scope, operation
from graphdb.formulas.numbers import roots
from graphdb.formulas.numbers.arrays import reals, spread, undefined, unless
from graphdb.formulas.numbers.balls import objects
from graphdb.formulas.numbers.doubles import Double
from graphdb.formulas.tree import Node
from graphdb.invariants import Batch, laplacian, spectrum, tables

_TABLES = {
    "adjacency": tables.adjacency,
    "laplacian": tables.laplacian,
    "signless": tables.signless,
    "distance": tables.distances,
}
# The roots of the exact polynomial, for many graphs and for one.
_CERTIFIED: dict[str, tuple[Callable[[Batch], np.ndarray], Callable[[Any], Any]]] = {
    "adjacency": (spectrum.batch_spectrum, lambda one: one.of(spectrum.spectrum).eigenvalues),
    "laplacian": (laplacian.batch_laplacian_spectrum, lambda one: one.of(laplacian.laplacian_spectrum)),
    "signless": (laplacian.batch_signless_spectrum, lambda one: one.of(laplacian.signless_spectrum)),
}
# Fewer graphs are done before a kernel has loaded.
_FEW = 200


class Entries(NamedTuple):
    """Matrices of doubles, with a last axis that counts them."""

    table: np.ndarray
    # For each matrix, or one for all.
    radius: Any
    are_integers: bool


def certified(scope: Scope, values: np.ndarray) -> Double:
    """Roots of an exact polynomial. Each is right but for its last bits, and whole only if it is so in truth."""
    radius = 2.0**-49 * scope.batch.order
    if scope.findings.precision == Precision.ROUGH:
        return scope.numbers.reals(values, radius, size=2 * scope.batch.order)
    return scope.numbers.reals(values, radius, np.where(values == np.rint(values), 1, math.inf))


def backward_error(order: int, values: np.ndarray) -> Any:
    """What Householder's reduction and QR steps may lose: LAPACK's bound, with room of some tens to spare."""
    return 2.0**-50 * (order + 6) * math.sqrt(order) * values


def _cells(matrix: Node, entry: Node, scope: Scope) -> Any:
    """The entries, as a run of n² rows for each row of the scope."""
    order, (u, v) = scope.batch.order, (each.level for each in matrix.value.variables)
    i, j = (np.tile(each.ravel(), scope.size) for each in np.indices((order, order)))
    inner = scope.inner(np.repeat(np.arange(scope.size), order * order), {u: i, v: j})
    cells = inner.number(entry)
    if not matrix.value.is_plainly_symmetric:
        mirrored = inner.take(cells, np.arange(inner.size) + (j - i) * (order - 1))
        if len(differing := np.flatnonzero(np.abs(inner.numbers.order(cells, mirrored)) > 0)):
            graph6 = scope.batch["graph6"][inner.graphs[differing[0]]].decode()
            raise InputError(f"a matrix must be symmetric, and for {graph6} this one is not")
    return cells


def entries(matrix: Node, scope: Scope) -> Entries:
    order = scope.batch.order
    if matrix.value.table:
        return Entries(scope.batch.table(_TABLES[matrix.value.table]), 0, True)
    cells = _cells(matrix, matrix.operands[0], scope)
    radius = (
        spread(cells.radius, scope.size * order**2).reshape(scope.size, -1).max(axis=1)
        if np.ndim(cells.radius)
        else cells.radius
    )
    table = spread(cells.middle, scope.size * order**2).reshape(scope.size, order, order).T
    return Entries(table, radius, not np.any(radius) and bool(np.all(cells.denominator == 1)))


def exact_rows(matrix: Node, scope: Scope, which: int = -1) -> list[list[list[Any]] | None]:
    """In fractions or balls; None for a matrix that has an infinite or undefined entry."""
    order = scope.batch.order
    if matrix.value.table:
        listed = np.moveaxis(entries(matrix, scope).table, -1, 0)
        return [each.astype(np.int64).tolist() if np.isfinite(each).all() else None for each in listed]
    cells = spread(_cells(matrix, matrix.operands[which], scope), scope.size * order**2)
    return [None if float in map(type, each.flat) else each.tolist() for each in cells.reshape(-1, order, order)]


def spectra(matrix: Node, scope: Scope) -> Any:
    """Numbers for n times the scope's rows: all the largest eigenvalues, then all the second, and so on."""
    return scope.once(("spectra", matrix.key), lambda: _spectra(matrix, scope))


def _spectra(matrix: Node, scope: Scope) -> Any:
    order, batch = scope.batch.order, scope.batch
    if scope.is_fine:
        similar = exact_rows(matrix, scope)
        symmetric = exact_rows(matrix, scope, 0) if len(matrix.operands) > 1 else similar
        found = [roots.eigenvalues(a, b) if a else [math.nan] * order for a, b in zip(similar, symmetric)]
        return objects([each[k] for k in range(order) for each in found])
    if matrix.value.table in _CERTIFIED and scope.findings.precision == Precision.CERTIFIED:
        return certified(scope, _certified_spectra(batch, *_CERTIFIED[matrix.value.table]).T.ravel())
    table, radius, are_integers = entries(matrix, scope)
    step = _STEPS.get(matrix.value.table)
    values = batch.table(step) if step else _bounded(table, batch.use_kernels)
    size = np.maximum(values[0], -values[-1])
    if scope.findings.precision == Precision.ROUGH and not np.ndim(radius):
        size = np.fmax.reduce(size, initial=0)
        return scope.numbers.reals(values.ravel(), order * radius + backward_error(order, size), size=size)
    # By Weyl's inequality, the entries' errors move no eigenvalue by more than their norm.
    radii = order * radius + backward_error(order, np.nan_to_num(size))
    is_whole = _are_whole(values, radii) if are_integers else np.zeros(1, bool)
    return scope.numbers.reals(values.ravel(), np.tile(radii, order), np.where(is_whole.ravel(), 1, math.inf))


def _bounded(table: np.ndarray, use_kernels: bool) -> np.ndarray:
    if table.dtype.kind != "f" or (is_finite := np.isfinite(table).all(axis=(0, 1))).all():
        return tables.eigenvalues(table, use_kernels)
    return unless(tables.eigenvalues(np.where(is_finite, table, 0), use_kernels), ~is_finite)


def _step(table: Callable[[Batch], np.ndarray]) -> Callable[[Batch], np.ndarray]:
    return lambda batch: _bounded(batch.table(table), batch.use_kernels)


_STEPS = {name: _step(table) for name, table in _TABLES.items()}


def _certified_spectra(batch: Batch, many: Callable[[Batch], np.ndarray], one: Callable[[Any], Any]) -> np.ndarray:
    try:
        if len(batch) >= _FEW:
            return batch.of(many)
    except kernels.BeyondKernel:
        pass
    return np.array([one(batch.one(at)) for at in range(len(batch))], float)


def _are_whole(values: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """Which eigenvalues of integer matrices are proved whole.

    The product of the distances from an integer k to the eigenvalues other than k is a positive integer. So if the
    others cannot make up for a tiny distance, that distance is 0.
    """
    whole = np.rint(values)
    room = np.repeat(2 * radii[None], len(values), axis=0)
    with np.errstate(over="ignore"):
        for row in values:
            room *= np.maximum(np.abs(row - whole) + radii, 1)
    return (np.abs(values - whole) <= radii) & (room < 1)


def ranks(node: Node, scope: Scope) -> tuple[np.ndarray, np.ndarray]:
    """Positions from 0 in a spectrum, and where the number is none."""
    k, order = scope.numbers.whole(scope.number(node)), scope.batch.order
    if k.dtype.kind in "iu" and k.min() >= 1 and k.max() <= order:
        return np.subtract(k, 1, dtype=np.intp), np.zeros(1, bool)
    exists = (k >= 1) & (k <= order)
    return np.where(exists, k, 1).astype(np.intp) - 1, ~exists


@operation("eigenvalue")
def _eigenvalue(node: Node, scope: Scope) -> Any:
    places, missing = ranks(node.operands[0], scope)
    if missing.all():
        return scope.nothing(node)
    home, rows = scope.home(matrix := node.operands[1])
    at = places * home.size + (np.arange(scope.size) if rows is None else rows)
    return scope.unless(scope.take(spectra(matrix, home), at), missing)


def by_row(matrix: Node, scope: Scope) -> Any:
    """The eigenvalues as a run of n for each row."""
    order = scope.batch.order
    return scope.take(spectra(matrix, scope), np.arange(order * scope.size).reshape(order, -1).T.ravel())


@operation("determinant")
def _determinant(node: Node, scope: Scope) -> Any:
    [matrix] = node.operands
    if scope.is_fine:
        return objects([_exact_determinant(rows) if rows else math.nan for rows in exact_rows(matrix, scope)])
    product = scope.numbers.fold("prod", by_row(matrix, scope), np.full(scope.size, scope.batch.order))
    if node.kind == "integer" and np.max(product.radius) < 0.25:
        return scope.numbers.integers(np.rint(product.middle) + 0.0)
    return product._replace(is_rational=node.kind != "real")


def _exact_determinant(rows: list[list[Any]]) -> Any:
    if any(isinstance(entry, arb) for row in rows for entry in row):
        return roots.polynomial(rows)(0) * (-1) ** len(rows)
    return fmpq_mat(rows).det()


@operation("spectrum")
def _spectrum(node: Node, scope: Scope) -> np.ndarray:
    """For showing: a list for each row."""
    order = scope.batch.order
    inner, values = scope.over_each(-1, range(order)), by_row(node.operands[0], scope)
    found = spread(reals(tidied(*inner.numbers.finish(values, "real"))), inner.size).reshape(-1, order)
    return unless(objects(found.tolist()), undefined(found[:, 0]))


def tidied(values: np.ndarray, radii: Any) -> np.ndarray:
    """For showing: (√3)² is 3, not 2.9999999999999996."""
    if values.dtype.kind != "f" or not np.any(radii):
        return values
    whole = np.rint(values)
    with np.errstate(invalid="ignore"):
        return np.where(np.abs(values - whole) <= np.minimum(radii, 1e-11 * np.abs(whole)), whole, values)
