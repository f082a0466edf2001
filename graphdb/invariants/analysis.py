"""Gathering all that is known about a graph, for one graph of any order or for a run of them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from graphdb.invariants import laplacian, signability, spectrum
from graphdb.invariants.declaration import INVARIANTS, stored_in
from graphdb.invariants.one import One
from graphdb.maths import stacks
from graphdb.maths.analysis import Algebra, Analysis
from graphdb.maths.budget import OverBudget
from graphdb.maths.graph import Graph, rows_of
from graphdb.maths.spectrum import Spectrum

# Columns that only a catalog can fill.
CATALOG_COLUMNS = tuple(name for name, invariant in INVARIANTS.items() if invariant.needs_catalog)

_SHOWN = [name for name, invariant in INVARIANTS.items() if not invariant.on_request]
_BLANK = dict.fromkeys([*(each.name for each in (*stored_in("graphs"), *stored_in("invariants"))), *_SHOWN])
_COMPUTED = set(_SHOWN).difference(CATALOG_COLUMNS)
# Fewer graphs than this are quicker one by one.
_LEAST_STACK = 8

# What a `One` can be told: values by column name, and results by step.
Facts = dict[Any, Any]


def analysis_of(graph: Graph, charpoly: tuple[int, ...] | None = None, algebra: Algebra | None = None) -> Analysis:
    """Analyse a graph, reusing what a closed form has supplied."""
    known: Facts = {spectrum.charpoly: charpoly} if charpoly else {}
    if algebra:
        known[spectrum.spectrum] = algebra.spectrum
        known[signability.pinv] = algebra.numerators, algebra.denominator
        known[signability.signings] = algebra.positive, algebra.negative
    return analysis_from(graph, known)


def analysis_from(graph: Graph, known: Facts, names: Sequence[str] | None = None, **fields: Any) -> Analysis:
    """Compute what is not known: everything, or else the algebra of A and the columns `names`.

    `fields` are those that a catalog supplies.
    """
    one = One(graph, known)
    columns = (_BLANK if names is None else dict.fromkeys(names)) | known
    for step in known.keys() - _BLANK.keys():
        del columns[step]
    given_up = set()
    for name in (_COMPUTED if names is None else set(names)).difference(known):
        try:
            columns[name] = one[name]
        except OverBudget:
            given_up.add(name)
    if names is None:
        fields["laplacian_spectrum"] = one.of(laplacian.laplacian_spectrum)
        fields["signless_spectrum"] = one.of(laplacian.signless_spectrum)
    return Analysis(
        graph,
        one.of(spectrum.charpoly),
        one.of(spectrum.spectrum),
        *one.of(signability.pinv),
        *one.of(signability.signings),
        columns,
        tuple(filter(given_up.__contains__, columns)) if given_up else (),
        **fields,
    )


def positions_by_order(graphs: Sequence[Graph], wanted: Iterable[int]) -> dict[int, list[int]]:
    found = defaultdict(list)
    for at in wanted:
        found[graphs[at].vertices].append(at)
    return found


def shared_algebra(graphs: Sequence[Graph]) -> list[Facts]:
    """For each graph, the steps that are quicker for all of its order together. Some get none."""
    known: list[Facts] = [{} for _ in graphs]
    for order, positions in positions_by_order(graphs, range(len(graphs))).items():
        if order <= stacks.MAX_ORDER and len(positions) >= _LEAST_STACK:
            adjacency = np.array([rows_of(graphs[at]) for at in positions])[:, :, None] >> np.arange(order) & 1
            for step, results in _stacked_steps(adjacency).items():
                for at, result in zip(positions, results):
                    if result is not None:
                        known[at][step] = result
    return known


def _stacked_steps(adjacency: np.ndarray) -> dict[Any, Iterable[Any]]:
    degrees = adjacency.sum(2, keepdims=True) * np.eye(adjacency.shape[1], dtype=np.int64)
    polynomials, steps = stacks.faddeev_leverrier(adjacency)
    found: dict[Any, Iterable[Any]] = {
        spectrum.charpoly: map(tuple, polynomials.tolist()),
        spectrum.spectrum: [roots and Spectrum(roots) for roots in stacks.eigenvalues(adjacency, polynomials)],
        signability.pinv: stacks.pseudo_inverses(polynomials, steps),
    }
    for matrices, polynomial_step, spectrum_step in (
        (degrees - adjacency, laplacian.laplacian_polynomial, laplacian.laplacian_spectrum),
        (degrees + adjacency, laplacian.signless_polynomial, laplacian.signless_spectrum),
    ):
        polynomials, _ = stacks.faddeev_leverrier(matrices)
        found[polynomial_step] = map(tuple, polynomials.tolist())
        found[spectrum_step] = stacks.eigenvalues(matrices, polynomials)
    return found
