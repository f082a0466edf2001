"""What a check has found in some graphs. Tallies merge in any order, and are plain JSON for a checkpoint."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache, reduce
from operator import add
from typing import Any, NamedTuple

import numpy as np

from graphdb.formulas import Formula, arithmetic, parse
from graphdb.formulas.evaluation import evaluate, is_true
from graphdb.formulas.formula import narrowed
from graphdb.formulas.tree import COMPARISONS, Node
from graphdb.invariants import Batch
from graphdb.sources.choice import Choice
from graphdb.sources.runs import PLACE

EXAMPLES = 10
# Margins that agree to this many decimals are tied.
_DECIMALS = 9
_NEAR = 2 * 10.0**-_DECIMALS


class Counts(NamedTuple):
    checked: int = 0
    counterexamples: int = 0
    equalities: int = 0
    undefined: int = 0


class Case(NamedTuple):
    """A graph of note. Cases sort by order, then by id or place in a file, or else by graph6."""

    vertices: int
    # 0 for a graph from nauty.
    place: int
    # Empty for a catalog's graph, until it is shown.
    graph6: str
    left: Any = None
    right: Any = None
    # By how much the formula holds; it is at most 0 for a counterexample.
    margin: float = 0.0


def links_of(claim: Formula) -> list[Node]:
    """The comparisons of numbers that make up the whole claim; none if it is anything else."""
    links = list(claim.tree.conjuncts())
    return links if all(link.operator in COMPARISONS and link.operands[0].kind != "text" for link in links) else []


class Judgement:
    """A claim's verdict on each graph of a batch, with the sides of the comparison that comes nearest to failing."""

    def __init__(self, claim: Formula, batch: Batch) -> None:
        self._batch, self._links = batch, links_of(claim)
        self._sides = [[evaluate(side, batch) for side in link.operands] for link in self._links]
        self.is_equal = np.zeros(len(batch), bool)
        self._margins = []
        if not self._links:
            verdicts = claim.values(batch)
            self.passes, self.fails = is_true(verdicts), verdicts == 0
            return
        self.passes, self.fails = ~self.is_equal, self.is_equal.copy()
        for link, (left, right) in zip(self._links, self._sides):
            with np.errstate(all="ignore"):
                excess = arithmetic.excess(*((right, left) if link.operator in ("<", "<=") else (left, right)))
            holds = arithmetic.holds(link.operator.replace("<", ">"), excess, link.value)
            self.passes &= holds
            if not holds.all():
                self.fails |= ~holds & (excess == excess)
            self.is_equal |= (excess <= link.value) & (excess >= -link.value)
            self._margins.append(
                {"=": -1, "!=": 1}[link.operator] * np.abs(excess) if link.operator in ("=", "!=") else excess
            )
        self.is_equal &= self.passes | self.fails

    def first(self, among: np.ndarray, count: int = 1) -> list[Case]:
        return [self.case(at) for at in first_positions(self._batch, among, count)]

    def nearest(self, among: np.ndarray, rivals: list[Case]) -> list[Case]:
        """The first of those with the least margin, unless a rival has less."""
        if not self._margins or not among.any():
            return []
        margins = reduce(np.fmin, self._margins)
        least = (margins if among.all() else margins[among]).min()
        if any(rival.margin + _NEAR < least for rival in rivals):
            return []
        close = np.flatnonzero(among & (margins <= least + _NEAR))
        rounded = _rounded(margins[close])
        tied = np.zeros(len(among), bool)
        tied[close[rounded == rounded.min()]] = True
        return self.first(tied)

    def case(self, at: int) -> Case:
        case = case_at(self._batch, at)
        if not self._links:
            return case
        margins = _rounded(np.array([margin[at] for margin in self._margins]))
        which = min(range(len(margins)), key=lambda link: (margins[link] != margins[link], margins[link]))
        sides = zip(self._links[which].operands, self._sides[which])
        left, right = (Formula("", side).plain(values[at : at + 1])[0] for side, values in sides)
        return case._replace(left=left, right=right, margin=float(margins[which]))


def _rounded(margins: np.ndarray) -> np.ndarray:
    with np.errstate(over="ignore"):
        return np.where(np.abs(margins) < 1e6, np.round(margins, _DECIMALS), margins)


def first_positions(batch: Batch, among: np.ndarray, count: int) -> list[int]:
    positions = np.flatnonzero(among)
    if len(positions) > count and batch.at_hand(PLACE) is None:
        positions = positions[np.argsort(batch["graph6"][positions])]
    return positions[:count].tolist()


def case_at(batch: Batch, at: int) -> Case:
    places = batch.at_hand(PLACE)
    graph6 = batch["graph6"][at].decode() if batch.at_hand("id") is None else ""
    return Case(batch.order, 0 if places is None else int(places[at]), graph6)


@lru_cache(maxsize=16)
def _claim(text: str) -> Formula:
    return parse(text).as_condition()


def _by_size(case: Case) -> tuple[Any, ...]:
    return case[:3]


def _by_margin(case: Case) -> tuple[Any, ...]:
    return case.margin, *case[:3]


# For each list of cases, how it is sorted and how many are kept.
_KEPT: dict[str, tuple[Callable[[Case], tuple[Any, ...]], int]] = {
    "smallest": (_by_size, 1),
    "worst": (_by_margin, 1),
    "tightest": (_by_margin, 1),
    "equal": (_by_size, EXAMPLES),
    "undefined": (_by_size, EXAMPLES),
}


@dataclass(frozen=True)
class Tally:
    orders: dict[int, Counts] = field(default_factory=dict)
    cases: dict[str, list[Case]] = field(default_factory=lambda: {name: [] for name in _KEPT})

    @classmethod
    def of(cls, claim: str, choice: Choice, batch: Batch) -> Tally:
        """For graphs outside any catalog, such as a shard of nauty's."""
        return cls.judging(_claim(claim), choice.condition(), batch, cls())

    @classmethod
    def judging(cls, claim: Formula, condition: Formula | None, batch: Batch, before: Tally) -> Tally:
        """A graph is undefined if the condition or the claim is. Cases that cannot beat those `before` are spared."""
        tally, unsure = cls(), 0
        if condition:
            verdicts = condition.values(batch)
            if (missing := arithmetic.undefined(verdicts)) is not None:
                unsure = int(missing.sum())
                tally.cases["undefined"] = [case_at(batch, at) for at in first_positions(batch, missing, EXAMPLES)]
            batch = narrowed(batch, is_true(verdicts))
        tally.orders[batch.order] = Counts(undefined=unsure)
        if not len(batch):
            return tally
        found = Judgement(claim, batch)
        neither = ~(found.passes | found.fails)
        counts = Counts(*(int(np.count_nonzero(each)) for each in (~neither, found.fails, found.is_equal, neither)))
        cases = {
            "smallest": found.first(found.fails) if before.has_room("smallest", batch) else [],
            "worst": found.nearest(found.fails, before.cases["worst"]),
            "tightest": found.nearest(found.passes, before.cases["tightest"]),
            "equal": found.first(found.is_equal, EXAMPLES) if before.has_room("equal", batch) else [],
            "undefined": [case_at(batch, at) for at in first_positions(batch, neither, EXAMPLES)],
        }
        return tally.merge(cls({batch.order: counts}, cases))

    def has_room(self, name: str, later: Batch) -> bool:
        """Whether a graph that comes later in the source could enter this list of the smallest."""
        return len(self.cases[name]) < _KEPT[name][1] or later.order < self.cases[name][-1].vertices

    def merge(self, other: Tally) -> Tally:
        orders = dict(self.orders)
        for order, counts in other.orders.items():
            orders[order] = total([orders.get(order, Counts()), counts])
        cases = {
            name: sorted(self.cases[name] + other.cases[name], key=key)[:most] for name, (key, most) in _KEPT.items()
        }
        return Tally(dict(sorted(orders.items())), cases)

    def as_json(self) -> dict[str, Any]:
        return {
            "orders": [[order, *counts] for order, counts in self.orders.items()],
            "cases": {name: [list(case) for case in cases] for name, cases in self.cases.items()},
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Tally:
        return cls(
            {order: Counts(*counts) for order, *counts in data["orders"]},
            {name: [Case(*case) for case in data["cases"][name]] for name in _KEPT},
        )


def total(counts: Iterable[Counts]) -> Counts:
    return reduce(lambda a, b: Counts(*map(add, a, b)), counts, Counts())
