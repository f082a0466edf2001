"""What a condition implies about degrees and edges, which nauty can use so as never to generate the rest."""

from typing import NamedTuple

import numpy as np

from graphdb.formulas import Formula
from graphdb.formulas.evaluation import evaluate
from graphdb.formulas.evaluation.kinds import reads_only_columns
from graphdb.formulas.numbers.arrays import is_true
from graphdb.formulas.tree import Node
from graphdb.invariants import Batch
from graphdb.invariants.classes import graph_class


class Bounds(NamedTuple):
    """Every connected graph for which the condition is not false is within them. They may leave no graph."""

    trees: bool
    bipartite: bool
    triangle_free: bool
    min_degree: int
    max_degree: int
    min_edges: int
    max_edges: int


def _rests_on(part: Node, name: str) -> bool:
    """Whether the order and this one column settle it."""
    return reads_only_columns(part) and Formula("", part).columns <= {"vertices", name}


def bounds_of(condition: Formula | None, order: int) -> Bounds:
    """Try each part that names one column on all the values which that column could have."""
    parts = list(condition.tree.conjuncts()) if condition else []
    classes = [graph_class(part.value.name) for part in parts if part.operator == "name" and part.value.is_class]
    names = {named.name for named in classes}

    def possible(name: str, values: np.ndarray) -> list[float]:
        trial = Batch(order, len(values), {name: values}.get)
        fits = np.ones(len(values), bool)
        for part in parts:
            if (part.operands or part.operator in ("name", "number")) and _rests_on(part, name):
                verdicts = evaluate(part, trial)
                fits &= is_true(verdicts) | (verdicts != verdicts)
        return values[fits].tolist()

    counts = np.arange(order + 1)
    edges = possible("edges", np.arange(order - 1, order * (order - 1) // 2 + 1))
    girths = possible("girth", np.array([*range(3, order + 1), np.nan]))
    least_degrees, largest_degrees = possible("min_degree", counts[:-1]), possible("max_degree", counts[:-1])
    if "regular" in names:
        least_degrees = largest_degrees = sorted(set(least_degrees) & set(largest_degrees))
    trees = "trees" in names or edges == [order - 1] or all(girth != girth for girth in girths)
    bipartite = (
        trees
        or "bipartite_unsignable" in names
        or 0 not in possible("is_bipartite", counts[:2])
        or max(possible("chromatic_number", counts[1:]), default=0) <= 2
    )
    triangle_free = (
        bipartite
        or 3 not in girths
        or possible("triangles", np.arange(order**3 // 6 + 1)) == [0]
        or max(possible("clique_number", counts[1:]), default=0) <= 2
    )
    return Bounds(
        trees,
        bipartite,
        triangle_free,
        int(min(least_degrees, default=order)),
        int(max(largest_degrees, default=0)),
        int(min(edges, default=order)),
        order - 1 if trees else int(max(edges, default=0)),
    )
