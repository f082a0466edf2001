"""Searching patterns of cells. A few small numbers stand for a graph on hundreds of vertices."""

import numpy as np

from graphdb.questions.refuting.explorer import Explorer
from graphdb.questions.refuting.patterns import MOST_CELLS, Patterns

_CELLS = (2, 3, 3, 4, 4, 4, 5, 5, 6, MOST_CELLS)
_CHAINS, _MUTANTS, _STEPS, _STEPS_A_CULL = 128, 8, 48, 8
_SAMPLE = 60
# The model's microseconds for scoring a pattern, and for making its graph.
_SCORING, _MAKING = 2, 200


def arrange(explorer: Explorer) -> None:
    cells = int(explorer.random.choice(_CELLS))
    largest = min(explorer.orders[-1], 2 * explorer.some_order(0.7))
    patterns = Patterns.random(cells, 20 * _SAMPLE, largest / 2, explorer.random.random() < 0.3, explorer.random)
    fitting = np.flatnonzero(patterns.orders <= largest)[:_SAMPLE]
    explorer.spend(50_000 + _MAKING * len(fitting))
    explorer.score_all(_graph(explorer, patterns, at) for at in fitting)


def _graph(explorer: Explorer, patterns: Patterns, at: int) -> np.ndarray:
    order, orders = int(patterns.orders[at]), explorer.orders
    return patterns.graph(at, min(-(-orders[0] // order), orders[-1] // order))
