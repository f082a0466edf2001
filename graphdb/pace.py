"""How long work will take."""

import logging
import math
import sys
import time
from functools import cache
from typing import Any

from graphdb.wording import counted

_UNITS = (("year", 31_557_600), ("day", 86_400), ("hour", 3600), ("minute", 60), ("second", 1))
# The pace is measured over at least so many seconds and steps.
_SECONDS_MEASURED, _STEPS_MEASURED = 3, 3
_SECONDS_WORTH_A_WORD = 30


def duration(seconds: float) -> str:
    """
    >>> duration(45), duration(5400), duration(1e6), duration(1e30)
    ('45 seconds', '90 minutes', '12 days', 'a million years')
    """
    unit, length = next((each for each in _UNITS if seconds >= 2 * each[1]), _UNITS[-1])
    return "a million years" if seconds / length > 1e6 else counted(round(seconds / length), unit)


def _last_compiled() -> float:
    """When Numba last compiled or loaded a kernel, in any thread."""
    # To import Numba while another thread is still doing so can deadlock.
    is_imported = hasattr(sys.modules.get("graphdb.kernels.compiler"), "kernel")
    return _compiler_clock().time if is_imported else -math.inf


@cache
def _compiler_clock() -> Any:
    from numba.core import event

    class Clock(event.Listener):
        time = -math.inf

        def on_start(self, _: Any) -> None:
            self.time = math.inf

        def on_end(self, _: Any) -> None:
            self.time = time.monotonic()

    event.register("numba:compiler_lock", clock := Clock())
    return clock


class Forecast:
    """Says how long the rest will take, and again only if that proves far too little.

    A step that may have waited for the compiler does not count, and nor does the longest of each measurement.
    """

    def __init__(self, left: int | None, advice: str = "Ctrl-C stops it") -> None:
        self._left, self._advice = left or 0, advice
        self._last: float | None = None
        self._steps: list[tuple[float, int]] = []
        self._seconds = 0.0
        self._worth_a_word: float = _SECONDS_WORTH_A_WORD

    def advance(self, amount: int, is_usual: bool = True) -> None:
        self._left, before, self._last = self._left - amount, self._last, time.monotonic()
        if before is None or not is_usual or _last_compiled() > before:
            return
        self._steps.append((self._last - before, amount))
        self._seconds += self._last - before
        if len(self._steps) < _STEPS_MEASURED or self._seconds < _SECONDS_MEASURED:
            return
        seconds, amount = map(sum, zip(*sorted(self._steps)[:-1]))
        self._steps, self._seconds = [], 0.0
        if amount and (rest := self._left * seconds / amount) >= self._worth_a_word:
            self._worth_a_word = 4 * rest + 60
            logging.getLogger("graphdb").warning(
                "at this pace the rest takes about %s; %s", duration(rest), self._advice
            )
