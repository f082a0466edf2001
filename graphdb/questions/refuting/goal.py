"""What a search is after, as a score for each graph: the lower, the better."""

from __future__ import annotations

from contextlib import suppress
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np

from graphdb.formulas import Formula, parse
from graphdb.formulas.evaluation import estimate
from graphdb.formulas.tree import Node
from graphdb.invariants import INVARIANTS, Batch
from graphdb.kernels import BeyondKernel
from graphdb.maths.graph import check_order
from graphdb.questions.refuting import margins, shapes
from graphdb.questions.refuting.margins import Estimate
from graphdb.sources.choice import Choice

# A chosen graph scores the arsinh of its margin or value, which is below this. Any other scores more.
OUTSIDE = 1000.0
_LARGEST = 1e300


def batch_of(graphs: np.ndarray) -> Batch:
    n = graphs.shape[1]
    j, i = np.tril_indices(n, -1)
    bits = np.zeros((len(graphs), -(-len(i) // 6) * 6), np.uint8)
    bits[:, : len(i)] = graphs[:, i, j]
    body = (bits.reshape(len(graphs), -1, 6) @ np.array([32, 16, 8, 4, 2, 1], np.uint8)) + 63
    head = [n + 63] if n < 63 else [126, 63, 63 + (n >> 6), 63 + (n & 63)]
    return Batch.of_graph6(np.hstack([np.tile(np.array(head, np.uint8), (len(graphs), 1)), body]))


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
        self.microseconds = cache(self._microseconds)

    def scores(self, graphs: np.ndarray) -> np.ndarray:
        """Of connected graphs. Each part is computed only for those that have met the cheaper conditions."""
        scores, left, batch = np.empty(len(graphs)), np.arange(len(graphs)), batch_of(graphs)
        with np.errstate(all="ignore"):
            for at, condition in enumerate(self.conditions):
                margin = margins.margin(condition, partial(estimate, batch=batch))
                if not (meets := margin > 0).all():
                    scores[left] = OUTSIDE * (1 + len(self.conditions) - at) + _squeezed(-margin)
                    left, batch = left[meets], batch.take(np.flatnonzero(meets))
                    if not len(left):
                        return scores
            scores[left] = self.score(partial(estimate, batch=batch))
        return scores

    def score(self, estimate: Estimate) -> np.ndarray:
        """Of the objective alone."""
        sign = self.problem.sign
        return _squeezed(sign * estimate(self.objective) if sign else margins.margin(self.objective, estimate))

    def is_chosen(self, batch: Batch) -> bool:
        """Exactly, for the one graph of a batch."""
        condition = self.problem.choice.condition()
        return not condition or bool(condition.passes(batch)[0])

    def is_refuted_by(self, batch: Batch) -> bool:
        """Exactly, for the one graph of a batch."""
        return self.is_chosen(batch) and bool(self.formula.values(batch)[0] == 0)

    def _microseconds(self, order: int) -> float:
        """A model of what one graph costs. Work is shared out by it and not by the clock, so that a seed repeats."""
        batch = batch_of(shapes.path(order)[None].repeat(2, axis=0))
        names = set().union(*(Formula("", node).columns for node in (self.objective, *self.conditions)))
        with suppress(BeyondKernel):
            for name in sorted(names):
                if many := INVARIANTS[name].many:
                    batch.of(many)
            return 0.5 + 2.5 * (order / 20) ** 2.5
        return 300 * (order / 20) ** 2


def _squeezed(values: np.ndarray) -> np.ndarray:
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
