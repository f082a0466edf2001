"""The ways of searching, and how they share the work."""

from collections.abc import Callable

from graphdb.questions.refuting import building, cells, families, growing, walking
from graphdb.questions.refuting.explorer import Explorer

# In the model's microseconds: what a way is charged for a turn, even if it finds nothing to do.
_TURN = 3000
_FEW_ORDERS = 8


def _shares(explorer: Explorer) -> list[tuple[Callable[[Explorer], None], int]]:
    """The turns of a round, with the model's milliseconds for each."""
    if len(explorer.orders) < _FEW_ORDERS:
        # Only a walk can aim at an order.
        others = 20 * (explorer.random.random() < 0.2 or not explorer.archive)
        return [(building.build, others), (walking.walk, 700), (growing.grow, others)]
    if explorer.goal.problem.sign:
        return [(growing.sweep, 150), (building.build, 60), *[(walking.walk, 150)] * 4, (growing.sweep, 50)]
    return [
        (building.build, 60),
        (cells.anneal, 300 * cells.can_anneal(explorer.goal)),
        (families.extrapolate, 100),
        (walking.walk, 250),
        (growing.grow, 70),
        (cells.sample, 10),
    ]


def take_turns(explorer: Explorer, scale: float = 1) -> None:
    """One round, which takes about a second times the scale."""
    for way, share in _shares(explorer):
        explorer.due = explorer.work + 1000 * share * scale
        while not explorer.is_due:
            way(explorer)
            explorer.spend(_TURN)
