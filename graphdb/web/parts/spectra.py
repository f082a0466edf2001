"""A spectrum on a graph's page: on a number line, factored, and with each eigenvalue's vectors."""

from typing import Any, NamedTuple

from graphdb import wording
from graphdb.maths.analysis import Analysis
from graphdb.maths.eigenspaces import eigenvalues_of, factors_of, is_apart

_HIGHEST_DEGREE_SHOWN = 5


class Level(NamedTuple):
    """One of the different eigenvalues. `ranks` count from 1, with repeats."""

    value: float
    ranks: range
    exact: str | None
    root_of: str
    roles: str
    has_vectors: bool


def described(analysis: Analysis) -> dict[str, Any]:
    eigenvalues, levels, first = eigenvalues_of(analysis.charpoly, analysis.graph.adjacency), [], 1
    order = analysis.graph.vertices
    medians = {"HOMO": (order + 1) // 2, "LUMO": order // 2 + 1}
    for at, each in enumerate(eigenvalues):
        ranks, degree = range(first, first := first + each.multiplicity), len(each.factor) - 1
        factor = wording.polynomial(each.factor) if degree <= _HIGHEST_DEGREE_SHOWN else f"a factor of degree {degree}"
        roles = ", ".join(role for role, rank in medians.items() if rank in ranks)
        levels.append(Level(each.value, ranks, each.closed_form, factor, roles, is_apart(eigenvalues, at)))
    return {
        "levels": levels,
        "polynomial": wording.polynomial(analysis.charpoly),
        "factored": wording.factored(factors_of(analysis.charpoly)),
        "plot": _number_line(analysis, levels),
    }


def _number_line(analysis: Analysis, levels: list[Level]) -> dict[str, Any]:
    """400 wide, with repeats stacked."""
    low, high = levels[-1].value - 0.4, levels[0].value + 0.4
    tallest = max(len(level.ranks) for level in levels)
    rise = min(11, 110 / tallest)
    base = 34 + rise * tallest
    marks = {analysis.spectrum.lambda_plus: "λ₊", analysis.spectrum.lambda_minus: "λ₋"}

    def x(value: float) -> float:
        return round(400 * (value - low) / (high - low), 1)

    spacing = int(high - low) // 12 + 1
    return {
        "base": base,
        "ticks": [(x(tick), tick) for tick in range(int(low), int(high) + 1) if tick % spacing == 0],
        "stacks": [
            (
                level,
                x(level.value),
                [base - 9 - rise * at for at in range(len(level.ranks) + 1)],
                marks.get(level.value),
            )
            for level in levels
        ],
    }
