"""A cap on searches that can take exponential time. It counts steps, so every machine agrees."""

import math
from contextvars import ContextVar

# About a third of a second.
STEPS = 1_000_000
# Up to this order every search runs to its end.
ALWAYS_FINISHED = 16
# Past this order, a search that must rule out every better answer ends soon or not at all.
_EXHAUSTIBLE = 30
# By how much the user has multiplied the steps.
EFFORT = ContextVar("effort", default=1)


class OverBudget(Exception):
    pass


class Budget:
    def __init__(self, vertices: int = 0, *, exhaustive: bool = False) -> None:
        steps = STEPS // 8 if exhaustive and vertices > _EXHAUSTIBLE else STEPS
        self._left = math.inf if vertices <= ALWAYS_FINISHED else steps * EFFORT.get()

    def spend(self, steps: int) -> None:
        self._left -= steps
        if self._left < 0:
            raise OverBudget
