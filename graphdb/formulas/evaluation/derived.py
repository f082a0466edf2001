"""Formulas on graphs that are made from a row's own: each row becomes a graph of another batch."""

from typing import Any

import numpy as np

from graphdb.formulas.evaluation.scope import Scope, operation
from graphdb.formulas.numbers.arrays import spread
from graphdb.formulas.tree import Node
from graphdb.invariants import Batch
from graphdb.maths import codes
from graphdb.maths.graph import MAX_VERTICES

# So many entries of adjacency matrices are held at once.
ENTRIES = 1 << 22


def _on(node: Node, scope: Scope, rows: np.ndarray, order: int, make: Any, lost: Any = None) -> list[Any]:
    """The value for these rows, in parts. `make` gives their graph6; any vertex after the `lost` one moves down."""
    inner, parts, step = node.operands[0], [], max(1, ENTRIES // (order * order))
    vertices = inner.vertices
    for level in vertices if lost is not None else ():
        rows = rows[scope.variable(level)[rows] != lost[rows]]
    for start in range(0, len(rows), step):
        some = rows[start : start + step]
        own = {level: scope.variable(level)[some] for level in inner.free}
        own |= {level: own[level] - (own[level] > lost[some]) for level in vertices if lost is not None}
        batch = scope.batch.derived(order, make(scope.batch["graph6"].take(scope.graphs.take(some)), some))
        parts.append((some, scope.elsewhere(batch, some, own).value(inner)))
    return parts


@operation("complement")
def _complement(node: Node, scope: Scope) -> Any:
    rows, order = np.arange(scope.size), scope.batch.order
    if scope.parent is None:
        return scope.elsewhere(scope.batch.of(Batch.complement), rows, scope.own).value(node.operands[0])
    return scope.scattered(node, _on(node, scope, rows, order, lambda graph6, _: codes.complements(graph6, order)))


@operation("deleted", "added")
def _changed(node: Node, scope: Scope) -> Any:
    order, (u, *other) = scope.batch.order, (spread(scope.value(each), scope.size) for each in node.operands[1:])

    def make(graph6: np.ndarray, rows: np.ndarray) -> np.ndarray:
        if other:
            return codes.with_pair(graph6, order, u[rows], other[0][rows], node.operator == "added")
        return codes.without_vertex(graph6, order, u[rows])

    if other:
        return scope.scattered(node, _on(node, scope, np.flatnonzero(u != other[0]), order, make))
    return scope.scattered(node, _on(node, scope, np.arange(scope.size), order - 1, make, u) if order > 1 else [])


@operation("line_graph")
def _line_graph(node: Node, scope: Scope) -> Any:
    order = scope.batch.order
    edges = codes.edge_bits(scope.batch["graph6"], order).sum(axis=1)[scope.graphs]
    if edges.max() > MAX_VERTICES:
        scope.give_up(edges > MAX_VERTICES)
    parts = []
    for size in np.unique(edges[(edges > 0) & (edges <= MAX_VERTICES)]).tolist():
        parts += _on(node, scope, np.flatnonzero(edges == size), size, lambda each, _: codes.line_graphs(each, order))
    return scope.scattered(node, parts)
