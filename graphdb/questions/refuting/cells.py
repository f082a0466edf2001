"""Searching patterns of cells. A few small numbers stand for a graph on hundreds of vertices."""

import numpy as np

from graphdb.questions.refuting import quotients
from graphdb.questions.refuting.explorer import BATCH_COST, Explorer
from graphdb.questions.refuting.goal import Goal
from graphdb.questions.refuting.margins import TIE
from graphdb.questions.refuting.patterns import MOST_CELLS, Patterns

_CELLS = (2, 3, 3, 4, 4, 4, 5, 5, 6, MOST_CELLS)
_CHAINS, _MUTANTS, _STEPS, _LARGEST_FIRST_DEGREE = 64, 16, 32, 40
_SAMPLE = 60
# The model's microseconds for scoring a pattern, and for making its graph.
_SCORING, _MAKING = 2, 400


def sample(explorer: Explorer) -> None:
    """Try the graphs of random patterns."""
    random, largest = explorer.random, min(explorer.orders[-1], 2 * explorer.some_order(0.7))
    patterns = Patterns.random(random.choice(_CELLS), 20 * _SAMPLE, largest / 2, random.random() < 0.3, random)
    fitting = np.flatnonzero(patterns.orders <= largest)[:_SAMPLE]
    explorer.spend(_MAKING * len(fitting))
    explorer.score_all(_graph(explorer, patterns, at) for at in fitting)


def _graph(explorer: Explorer, patterns: Patterns, at: int) -> np.ndarray:
    order, orders = int(patterns.orders[at]), explorer.orders
    return patterns.graph(at, min(-(-orders[0] // order), orders[-1] // order))


def can_anneal(goal: Goal) -> bool:
    return all(map(quotients.settle, (goal.objective, *goal.conditions)))


def anneal(explorer: Explorer) -> None:
    """Where the pattern alone settles the formula, no graph is made until it is a counterexample."""
    goal, random, largest = explorer.goal, explorer.random, explorer.orders[-1]
    bipartite = any(map(quotients.needs_bipartite, (goal.objective, *goal.conditions)))
    patterns = Patterns.random(
        random.choice(_CELLS), _CHAINS, min(_LARGEST_FIRST_DEGREE, largest / 2), bipartite, random
    )
    parents, current = np.arange(_CHAINS).repeat(_MUTANTS), np.full(_CHAINS, np.inf)
    heat, crowding = 10 ** random.uniform(-2.5, 0, _CHAINS), 10 ** random.uniform(-2, -1)
    found: list[np.ndarray] = []
    for _ in range(_STEPS):
        mutants = patterns.mutated(parents, random)
        explorer.spend(BATCH_COST + _SCORING * len(parents))
        scores = quotients.scores(goal.objective, goal.conditions, mutants)
        if (failing := (scores < 0) & (mutants.orders <= largest)).any():
            # The remaining steps look for a smaller one.
            at = int(np.where(failing, mutants.orders, np.inf).argmin())
            found, largest, current[:] = [_graph(explorer, mutants, at)], int(mutants.orders[at]) - 1, np.inf
        # Equality is common, at regular graphs for instance, and leads nowhere. Too large a pattern may lead back.
        scores = np.where(abs(scores) <= TIE, 1, scores.clip(0)) + crowding * np.log(
            mutants.orders / max(largest, 1)
        ).clip(0)
        scores = scores.reshape(_CHAINS, -1)
        scores[abs(scores - current[:, None]) < 1e-12] = np.inf
        moving = np.flatnonzero(scores.min(axis=1) < current + heat * random.exponential(size=_CHAINS))
        best = scores[moving].argmin(axis=1)
        patterns.degrees[:, :, moving] = mutants.degrees[:, :, moving * _MUTANTS + best]
        current[moving] = scores[moving, best]
    explorer.score_all(found)
