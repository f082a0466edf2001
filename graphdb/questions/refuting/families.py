"""Infinite families: a small core that sprouts at one place. Two small members foretell how the large ones will do."""

import numpy as np

from graphdb.questions.refuting import shapes
from graphdb.questions.refuting.explorer import Explorer
from graphdb.questions.refuting.goal import OUTSIDE
from graphdb.questions.refuting.growing import SPROUTS, sprouted

_LEAST_CORE, _LARGEST_CORE, _MOST_FAMILIES, _FAMILIES_A_CORE = 4, 22, 320, 8
# In the model's microseconds: the work at each order, of making a core, and the most for one graph.
_STAGE, _CORE, _DEAREST = 12_000, 150, 300_000


def extrapolate(explorer: Explorer) -> None:
    """Double the order again and again, keeping the families whose margins head lowest."""
    random, largest = explorer.random, explorer.orders[-1]
    core = int(_LEAST_CORE * (_LARGEST_CORE / _LEAST_CORE) ** random.random() ** 0.7)
    order = 2 * core + 4
    count = min(explorer.affordable(2 * order, 2 * _STAGE), _MOST_FAMILIES)
    if 2 * order > largest or not count:
        return
    cores = np.array([_core(explorer, core) for _ in range(1 + count // _FAMILIES_A_CORE)])
    explorer.spend(_CORE * len(cores))
    cores = cores[random.integers(len(cores), size=count)]
    vertices, kinds = random.integers(core, size=count), random.integers(SPROUTS, size=count)
    others = (cores[np.arange(count), vertices] * random.random((count, core))).argmax(axis=1)

    alive, before = np.arange(count), None
    while len(alive):
        scores = explorer.scores(sprouted(cores[alive], vertices[alive], others[alive], kinds[alive], order - core))[0]
        # Families with one score are most likely the same.
        scores, distinct = np.unique(scores.round(9), return_index=True)
        distinct, margins = distinct[scores < OUTSIDE], np.sinh(scores[scores < OUTSIDE])
        if order == largest:
            return
        order, kept = min(2 * order, largest), np.arange(len(margins))
        if before is not None:
            # A margin that nears its limit like 1/n has as far to go as it has just come.
            limits = 2 * margins - before[distinct]
            kept = np.argsort(limits)[: min(explorer.affordable(order, _STAGE, _DEAREST), np.count_nonzero(limits < 0))]
        alive, before = alive[distinct[kept]], margins[kept]


def _core(explorer: Explorer, order: int) -> np.ndarray:
    random, elders = explorer.random, explorer.archive.get(order)
    if elders and random.random() < 0.2:
        return elders[random.integers(len(elders))].graph
    return shapes.random_tree(order, random) if random.random() < 0.3 else shapes.random_shape(order, random)
