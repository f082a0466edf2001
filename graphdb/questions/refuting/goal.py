"""What a search is after, as a score for each graph: the lower, the better."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np

from graphdb import kernels
from graphdb.formulas import Formula, parse
from graphdb.formulas.definitions import EIGENVALUES
from graphdb.formulas.evaluation import estimate
from graphdb.formulas.tree import OTHER_GRAPHS, Node
from graphdb.invariants import INVARIANTS, Batch
from graphdb.kernels import BeyondKernel
from graphdb.maths import codes
from graphdb.maths.graph import check_order
from graphdb.questions.refuting import margins, nudging, shapes
from graphdb.questions.refuting.arithmetic import Estimate
from graphdb.sources.choice import Choice

# A chosen graph scores the arsinh of its margin or value, which is below this. Any other scores more.
OUTSIDE = 1000.0
_LARGEST = 1e300
# An invariant of at most this declared cost stays fairly quick in Python.
_LIGHT = 0.3
# An estimate has these at any order, without their exact kernels.
_IN_DOUBLES = {*EIGENVALUES, "energy", "homo_lumo_gap"}


class Problem(NamedTuple):
    """As the user gave it, so that it can be sent to a worker."""

    formula: str
    choice: Choice
    orders: range
    # 1 or −1 to make the formula's value least or greatest, and 0 to make it false.
    sign: int = 0

    @classmethod
    def of(cls, formula: str, choice: Choice, sign: int = 0) -> Problem:
        """A mistake in any part is raised here, before any work."""
        parse(formula)
        least, greatest = choice.selection().bounds
        check_order(max(least, greatest))
        problem = cls(formula, Choice(tuple(choice.classes), formula=choice.formula), range(least, greatest + 1), sign)
        goals_of(problem)
        return problem


class Goal:
    """Make `objective` least, among the graphs that meet `conditions`."""

    def __init__(self, problem: Problem, formula: Formula, objective: Node, conditions: list[Node]) -> None:
        self.problem, self.formula, self.objective = problem, formula, objective
        self.conditions = sorted(conditions, key=lambda node: node.cost)
        self._nudged = set(filter(nudging.applies, [objective, *conditions]))
        self.microseconds = cache(self._microseconds)

    def scores(self, graphs: np.ndarray) -> np.ndarray:
        """For connected graphs, a row of scores and a row of nudged ones.

        Each part is computed only for the graphs that have met the cheaper conditions.
        """
        scores, left, batch = np.empty((2, len(graphs))), np.arange(len(graphs)), _batch_of(graphs)
        estimates = cache(partial(estimate, batch=batch))
        with np.errstate(all="ignore"):
            for at, condition in enumerate(self.conditions):
                if not (meets := margins.margin(condition, estimates) > 0).all():
                    shortfall = -self._both(partial(margins.margin, condition), condition, estimates)
                    scores[:, left] = OUTSIDE * 2 * (1 + len(self.conditions) - at) + squeezed(shortfall)
                    left, batch = left[meets], batch.take(np.flatnonzero(meets))
                    estimates = cache(partial(estimate, batch=batch))
                    if not len(left):
                        return scores
            scores[:, left] = squeezed(self._both(self._aim, self.objective, estimates))
        return scores

    def _aim(self, estimates: Estimate) -> np.ndarray:
        sign = self.problem.sign
        return sign * estimates(self.objective) if sign else margins.margin(self.objective, estimates)

    def _both(self, measure: Callable[[Estimate], np.ndarray], node: Node, estimates: Estimate) -> np.ndarray:
        plain = measure(estimates)
        if node not in self._nudged:
            return plain
        finer = measure(nudging.nudged(estimates))
        return np.array([plain, np.where(np.isfinite(finer) & np.isfinite(plain), finer, plain)])

    def is_chosen(self, batch: Batch, effort: int = 1) -> bool:
        """Exactly, for the one graph of a batch."""
        condition = self.problem.choice.condition()
        return not condition or bool(condition.with_effort(effort).passes(batch)[0])

    def is_refuted_by(self, batch: Batch, effort: int = 1) -> bool:
        """Exactly, for the one graph of a batch."""
        return self.is_chosen(batch, effort) and bool(self.formula.with_effort(effort).values(batch)[0] == 0)

    def _microseconds(self, order: int) -> float:
        """A model of what one graph costs. Work is shared out by it and not by the clock, so that a seed repeats."""
        nodes = [self.objective, *self.conditions]
        names = set().union(*(Formula("", node).columns for node in nodes)) - _IN_DOUBLES
        names |= {"signability" for node in nodes for each in node.walk() if each.operator == "pinv"}
        batch = _batch_of(shapes.path(order)[None].repeat(2, axis=0))
        in_python = [0.0]
        for declared in (INVARIANTS[name] for name in sorted(names)):
            try:
                if batch.at_hand(declared.name) is None:
                    batch.of(declared.many or _no_kernel)
            except BeyondKernel:
                in_python.append(300 * (order / 20) ** (2 if declared.cost <= _LIGHT else 3))
        # Each variable in force brings a factor of the order, and a graph made from this one a computation more.
        depths = (len(each.free) + 2 * (each.operator in OTHER_GRAPHS) for node in nodes for each in node.walk())
        growth = (order / 20) ** max(2.5, *depths)
        return 1 + (1 + sum(node.cost for node in nodes) / 1000) * growth + max(in_python)


def _batch_of(graphs: np.ndarray) -> Batch:
    """Of connected graphs. Past the packed kernels, it still has the plainest columns without Python."""
    if graphs.shape[1] <= kernels.pack.MAX_ORDER:
        return Batch.of_adjacency(graphs)
    large, known = kernels.large, {"graph6": codes.of_adjacency(graphs)}

    def read(name: str) -> np.ndarray | None:
        if name not in known and name in (*large.OF_DEGREES, *large.OF_SEARCHES):
            known.update((large.degree_columns if name in large.OF_DEGREES else large.search_columns)(graphs))
        return known.get(name)

    return Batch(graphs.shape[1], len(graphs), read)


def _no_kernel(batch: Batch) -> None:
    raise BeyondKernel


def squeezed(values: np.ndarray) -> np.ndarray:
    return np.where(values == values, np.arcsinh(values.clip(-_LARGEST, _LARGEST)), OUTSIDE)


@lru_cache(maxsize=4)
def goals_of(problem: Problem) -> list[Goal]:
    """A claim fails if any part of an `and` does, so each is a goal of its own.

    An `or` fails only if all its parts do. So the last is pursued among the graphs that fail the others, which makes
    the premise of an `implies` a condition.
    """
    chosen = problem.choice.condition()
    conditions = margins.parts(margins.graded(chosen.tree), "and") if chosen else []
    if problem.sign:
        formula = parse(problem.formula)
        return [Goal(problem, formula, formula.tree, conditions)]
    claim, goals = parse(problem.formula).as_condition(), []
    for part in margins.parts(margins.graded(claim.tree), "and"):
        *others, objective = margins.parts(part, "or")
        premises = [inner for other in others for inner in margins.parts(margins.negated(other), "and")]
        goals.append(Goal(problem, claim, objective, conditions + premises))
    return goals
