"""How much work a formula is for one graph, so that a batch is cut to size and a hopeless question is refused."""

import logging
from functools import lru_cache

from graphdb.errors import InputError
from graphdb.formulas.evaluation.derived import ENTRIES
from graphdb.formulas.evaluation.folds import ROWS, is_running_sum
from graphdb.formulas.tree import OTHER_GRAPHS, Fold, Matrix, Node
from graphdb.invariants import Batch
from graphdb.maths import codes
from graphdb.pace import duration

_NANOSECONDS_A_ROW = 3
_WORTH_A_WORD, _HOPELESS = 10, 3600
# Up to this order every graph is taken to be half full.
_SMALL = 12

# The variables that a scope binds, and its rows; the outermost first.
Scopes = tuple[tuple[frozenset[int], float], ...]


def graphs_at_once(node: Node, batch: Batch) -> int:
    if not node.cost:
        return len(batch)
    order = batch.order
    edges = order * order // 4
    if order > _SMALL and node.size > 3:
        # In rough steps, so that a note comes once.
        edges = 1 << int(codes.edge_bits(batch["graph6"][:64], order).sum(axis=1).max()).bit_length()
    return max(1, int(min(ROWS / _planned(node, order, edges), ENTRIES / order**2)))


@lru_cache(maxsize=256)
def _planned(node: Node, order: int, edges: int) -> float:
    nanoseconds, rows = _work(node, order, min(edges, order * order // 2), ((frozenset(), 1),))
    if (seconds := nanoseconds / 1e9) > _WORTH_A_WORD:
        words = f"this formula takes about {duration(seconds)} for a graph on {order} vertices"
        if seconds > _HOPELESS:
            raise InputError(f"{words}; nest fewer folds, or take smaller graphs")
        logging.getLogger("graphdb").warning(words)
    return rows


def _work(node: Node, order: int, edges: int, scopes: Scopes) -> tuple[float, float]:
    """Nanoseconds, and the most rows that a scope has."""
    while len(scopes) > 1 and node.free.isdisjoint(scopes[-1][0]):
        scopes = scopes[:-1]
    rows, value = scopes[-1][1], node.value
    if len(node.free) == 1 and rows > order:
        scopes, rows = (scopes[0], (node.free, order)), order
    own = rows * _NANOSECONDS_A_ROW
    if node.operator in OTHER_GRAPHS:
        order, edges = (min(edges, 400), 2 * edges**2 // order) if node.operator == "line_graph" else (order, edges)
        inside, _ = _work(node.operands[0], max(order, 1), edges, ((node.free, 1),))
        # Past the kernels, even the simplest invariant takes Python a step for each edge.
        return rows * (inside + order**2 * (100 if order > 62 else 1)), 1
    if isinstance(value, Matrix):
        own += rows * order**3 / 4
        if value.table:
            return own, 1
    inner = scopes
    if isinstance(value, Fold | Matrix):
        terms = {"edges": edges, "pairs": order**2 / 2, "neighbours": 2 * edges / order}
        count = terms.get(value.over, order) * (1 + value.is_both_ways) if isinstance(value, Fold) else order**2
        outer, each_of = (scopes[:1], scopes[0][1]) if is_running_sum(node) else (scopes, rows)
        inner = (*outer, (frozenset(each.level for each in value.variables), each_of * max(count, 1)))
    parts = [_work(each, order, edges, inner if at < 2 else scopes) for at, each in enumerate(node.operands)]
    own += (inner[-1][1] * _NANOSECONDS_A_ROW) + (0 if node.operands else node.cost * (order / 10) ** 2)
    return own + sum(part[0] for part in parts), max([inner[-1][1], *(part[1] for part in parts)])
