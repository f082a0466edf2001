"""How long work will take."""

import logging
import time

from graphdb.wording import counted

_UNITS = (("year", 31_557_600), ("day", 86_400), ("hour", 3600), ("minute", 60), ("second", 1))
# The pace is measured over at least so many seconds and steps.
_SECONDS_MEASURED, _STEPS_MEASURED = 3, 2
_SECONDS_WORTH_A_WORD = 30


def duration(seconds: float) -> str:
    """
    >>> duration(45), duration(5400), duration(1e6), duration(1e30)
    ('45 seconds', '90 minutes', '12 days', 'a million years')
    """
    unit, length = next((each for each in _UNITS if seconds >= 2 * each[1]), _UNITS[-1])
    return "a million years" if seconds / length > 1e6 else counted(round(seconds / length), unit)


class Forecast:
    """Says how long the rest will take, and again only if that proves far too little.

    The clock starts with the first step, which waits for the compiler.
    """

    def __init__(self, left: int | None, advice: str = "Ctrl-C stops it") -> None:
        self._left, self._advice = left or 0, advice
        self._began: float | None = None
        self._measured = self._steps = 0
        self._worth_a_word: float = _SECONDS_WORTH_A_WORD

    def advance(self, amount: int) -> None:
        self._left, now = self._left - amount, time.monotonic()
        if self._began is None:
            self._began = now
            return
        self._measured, self._steps = self._measured + amount, self._steps + 1
        if now - self._began < _SECONDS_MEASURED or self._steps < _STEPS_MEASURED or not self._measured:
            return
        if (seconds := self._left * (now - self._began) / self._measured) >= self._worth_a_word:
            self._worth_a_word = 4 * seconds + 60
            logging.getLogger("graphdb").warning(
                "at this pace the rest takes about %s; %s", duration(seconds), self._advice
            )
        self._began, self._measured, self._steps = now, 0, 0
