"""The ways of searching, and how they share the work."""

from collections.abc import Callable

from graphdb.questions.refuting import building, cells, families, growing, walking
from graphdb.questions.refuting.explorer import Explorer

# In the model's microseconds: what a way is charged for a turn, even if it finds nothing to do.
_TURN = 3000
_FEW_ORDERS = 8


def _shares(explorer: Explorer) -> dict[Callable[[Explorer], None], int]:
    """Of a round, in the model's milliseconds."""
    if len(explorer.orders) < _FEW_ORDERS:
        # Only a walk can aim at an order.
        return {building.build: 20, walking.walk: 500, growing.grow: 20}
    return {
        building.build: 60,
        cells.anneal: 300 * cells.can_anneal(explorer.goal),
        families.extrapolate: 80,
        walking.walk: 250,
        growing.grow: 70,
        cells.sample: 10,
    }


def take_turns(explorer: Explorer, scale: float = 1) -> None:
    """One round, which takes about a second times the scale."""
    for way, share in _shares(explorer).items():
        explorer.due = explorer.work + 1000 * share * scale
        while not explorer.is_due:
            way(explorer)
            explorer.spend(_TURN)
