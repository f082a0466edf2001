"""How much work a question spends on its ties and its searches, and what it has left open."""

from __future__ import annotations

import math
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from graphdb.wording import counted

SECONDS = 3.0
# Ties that agree to fewer digits than this are always settled.
_TRUSTED_DIGITS = 3
# When the time is up, a batch still has a few settled, so that the sample reaches every order.
_SAMPLE, _STEP = 2, 32


@dataclass
class Doubts:
    """What became of some ties. They add up over batches, workers and checkpoints."""

    # So many were counted as equalities without being settled, and they agree to at least `digits`.
    unsettled: int = 0
    digits: float = math.inf
    # Whether one that was settled was no equality.
    is_betrayed: bool = False
    # For each formula that was printed, of how many graphs a search gave up.
    unknown: Counter[str] = field(default_factory=Counter)

    def add(self, other: Doubts) -> None:
        self.unsettled += other.unsettled
        self.digits = min(self.digits, other.digits)
        self.is_betrayed |= other.is_betrayed
        self.unknown.update(other.unknown)

    @property
    def must_start_again(self) -> bool:
        return self.is_betrayed and self.unsettled > 0

    def note(self) -> str | None:
        if not self.unsettled:
            return None
        return (
            f"{counted(self.unsettled, 'tie')} agreeing to at least {int(self.digits)} digits counted as equal, as all"
            " that were settled turned out to be; --exact settles every one"
        )


@dataclass
class Rules:
    """The formulas of one question share these."""

    exact: bool = True
    effort: int = 1
    seconds: float = field(default_factory=lambda: SECONDS)
    doubts: Doubts = field(default_factory=Doubts)

    def to_settle(self, digits: np.ndarray) -> Iterator[np.ndarray]:
        """Positions among some ties, a few at a time. The caller settles each lot before it asks for the next."""
        is_due = (digits < _TRUSTED_DIGITS) | self.exact
        due, rest = np.flatnonzero(is_due), np.flatnonzero(~is_due)
        yield from (due[at : at + 32 * _STEP] for at in range(0, len(due), 32 * _STEP))
        # Neighbours in a batch are alike, so a sample is taken from all over it.
        rest, done = rest[np.argsort(rest * 0.6180339887 % 1)], 0
        while done < len(rest) and (not done or self.seconds > 0 or self.doubts.is_betrayed):
            step, began = _STEP if self.seconds > 0 else _SAMPLE, time.monotonic()
            yield np.sort(rest[done : done + step])
            done, self.seconds = done + step, self.seconds - (time.monotonic() - began)
        if done < len(rest):
            self.doubts.add(Doubts(len(rest) - done, float(digits[rest[done:]].min())))
