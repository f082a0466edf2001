"""Tabu search among the graphs of one order. Many walkers step together, each keeping a symmetry of its own."""

from itertools import count

import numpy as np
from numpy.random import Generator

from graphdb import kernels
from graphdb.questions.refuting import growing, shapes
from graphdb.questions.refuting.explorer import Explorer
from graphdb.questions.refuting.goal import OUTSIDE

_WALKERS, _NEIGHBOURS = 40, 48
# In the model's microseconds: the least and the most for a step, and the cost of a starting graph.
_STEP_COSTS, _START = (1500, 12_000), 100
# A walker remembers this many graphs, and stops after this many steps that bring it no further.
_MEMORY, _PATIENCES = 16, (6, 12, 12, 50)
# A step is sized so that the turn has room for so many; and a walk is not cut off before so many.
_STEPS, _LEAST_STEPS = 50, 12
# Below any difference of scores that matters.
_DRIFT = 1e-7


def walk(explorer: Explorer) -> None:
    order, random = explorer.some_order(0.55), explorer.random
    work = np.clip((explorer.due - explorer.work) / _STEPS, *_STEP_COSTS)
    size = min(explorer.affordable(order, work * max(1, order / 30)), 2 * _WALKERS * _NEIGHBOURS)
    if not size or order < 3:
        return
    walkers = min(_WALKERS, 1 + size // _NEIGHBOURS)
    graphs, turns = _starts(explorer, order, walkers)
    # Where the score is level, each walker leans its own way: to more or fewer edges, and more or less even degrees.
    leanings = _DRIFT * random.normal(size=(len(graphs), 2)) * random.integers(2, size=(len(graphs), 2))
    best, idle, met = np.full(len(graphs), np.inf), np.zeros(len(graphs)), np.zeros((len(graphs), _MEMORY))
    patience, is_nudged = random.choice(_PATIENCES), random.random() < 0.8
    made, chosen = np.ones((2, kernels.moves.KINDS))
    for step in count():
        # Moves that leave the class are tried less.
        kinds = np.arange(len(made)).repeat((1 + 12 * chosen / made).astype(int))
        each = min(size // len(graphs) + 1, order * order)
        near = kernels.moves.neighbours(graphs, turns, each, kinds, int(random.integers(1 << 62)))
        if not len(near.graphs):
            return
        scores, nudged = explorer.scores(near.graphs)
        made += np.bincount(near.kinds, minlength=len(made))
        chosen += np.bincount(near.kinds, scores < OUTSIDE, len(made))

        walker, (first, second, third) = near.slots // each, near.moments.T
        variance = second / order - (first / order) ** 2
        leaned = (nudged if is_nudged else scores) + leanings[walker, 0] * first + leanings[walker, 1] * variance
        # Isomorphic graphs have one mark, and few others do.
        marks = nudged.round(9) + first * np.e + second * np.pi + third * np.euler_gamma
        is_tabu = (met[walker] == marks[:, None]).any(axis=1)
        taken, has_moved = _best_of_each(leaned + is_tabu * OUTSIDE / 2, near.slots, len(graphs), each)

        idle = np.where(leaned[taken] < best - 1e-12, 0, idle + 1)
        best, met[:, step % _MEMORY] = np.minimum(best, leaned[taken]), marks[taken]
        going = has_moved & (idle < patience)
        graphs, turns, leanings = near.graphs[taken[going]], turns[going], leanings[going]
        best, idle, met = best[going], idle[going], met[going]
        if len(graphs) <= walkers // 8 and not (scores[taken[going]] <= _record(explorer, order)).any():
            return
        if explorer.is_due and step >= _LEAST_STEPS:
            return


def _best_of_each(scores: np.ndarray, slots: np.ndarray, walkers: int, each: int) -> tuple[np.ndarray, np.ndarray]:
    """The position of each walker's least score, and whether it has any."""
    table, places = np.full(walkers * each, np.inf), np.zeros(walkers * each, int)
    table[slots], places[slots] = scores, np.arange(len(scores))
    least = table.reshape(-1, each).argmin(axis=1) + each * np.arange(walkers)
    return places[least], table[least] < np.inf


def _record(explorer: Explorer, order: int) -> float:
    return min((record.score for record in explorer.archive.best([order])), default=np.inf) + 1e-9


def _starts(explorer: Explorer, order: int, walkers: int) -> tuple[np.ndarray, np.ndarray]:
    """Connected graphs, in the class as far as can be, with an automorphism of each."""
    random, found = explorer.random, []
    elders = explorer.archive.get(order, [])
    for _ in range(2 * walkers):
        kind = random.random()
        if kind < 0.1 and elders:
            found.append((elders[random.integers(len(elders))].graph, np.arange(order)))
        elif kind < 0.25:
            found.append((shapes.random_shape(order, random), np.arange(order)))
        else:
            found.append(_symmetric(order, random))
    for record in explorer.archive.best([order - 1, order + 1]):
        near = growing.changed(record.graph, order - record.order, 1 + walkers // 4, random)
        found += [(graph, np.arange(order)) for graph in near]
    explorer.spend(_START * len(found))
    graphs, turns = map(np.array, zip(*found))
    first = np.argsort((explorer.scores(graphs)[0] >= OUTSIDE) + random.random(len(graphs)))[:walkers]
    return graphs[first], turns[first]


def _cycle_lengths(order: int, random: Generator) -> list[int]:
    """Ascending. They divide one period, and most are that period."""
    period = int(random.choice((1, 2, 2, 3, 3, 4, 5, 6, *(order // random.integers(1, 6, size=3)))))
    period = min(max(period, 1), order)
    divisors = [length for length in range(1, period) if period % length == 0] or [1]
    lengths = [period] * max(1, order // period - int(random.geometric(0.6)) + 1)
    while left := order - sum(lengths):
        lengths.append(int(random.choice([length for length in divisors if length <= left])))
    return sorted(lengths)


def _symmetric(order: int, random: Generator) -> tuple[np.ndarray, np.ndarray]:
    """A connected graph and an automorphism: as nearly a tree as that allows, with random orbits of edges added."""
    lengths = np.array(_cycle_lengths(order, random))
    firsts, cycle = lengths.cumsum() - lengths, np.arange(len(lengths)).repeat(lengths)
    place = np.arange(order) - firsts[cycle]
    turn = firsts[cycle] + (place + 1) % lengths[cycle]
    parents = (np.arange(len(lengths)) * random.random(len(lengths)) ** np.exp(random.uniform(-1.5, 1.5))).astype(int)
    ends, others = firsts, np.append(turn[0], firsts[parents[1:]])

    more = random.integers(order, size=(2, int(random.choice((0, 1, 1)) * (order**2 / lengths[-1]) ** random.random())))
    if random.random() < 0.4:
        # Within the sides of the tree, so that the graph is bipartite if the tree is.
        depths = np.zeros(len(lengths), int)
        for at in range(1, len(lengths)):
            depths[at] = depths[parents[at]] + 1
        sides = (depths[cycle] + place * (lengths[0] % 2 == 0)) % 2
        more = more[:, sides[more[0]] != sides[more[1]]]
    pairs = np.hstack([[ends, others], more])[:, :, None]
    orbits = firsts[cycle[pairs]] + (place[pairs] + np.arange(lengths[-1])) % lengths[cycle[pairs]]
    return shapes.with_edges(shapes.empty(order), *orbits), turn
