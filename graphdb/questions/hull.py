"""The convex hull of chosen graphs, each placed by two formulas."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from graphdb.errors import InputError
from graphdb.formulas import Formula
from graphdb.formulas.arithmetic import EXACT
from graphdb.formulas.evaluation import evaluate
from graphdb.formulas.tree import Decimal, Node
from graphdb.invariants import Batch
from graphdb.questions import inequalities
from graphdb.questions.inequalities import Facet, Place
from graphdb.questions.outline import VAST_FRACTION, Outline, Point, Points, chain, tie, turn
from graphdb.questions.search import Search
from graphdb.wording import counted

# Products of two differences must stay finite.
_LARGEST = 1e150
_EXACTLY: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "%": operator.mod,
    "^": operator.pow,
    "negative": operator.neg,
    "abs": abs,
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
}


@dataclass(frozen=True)
class Corner:
    """A corner of a hull, how many `graphs` lie there, and the first of them.

    `x_exact` and `y_exact` are text such as "7/2" where the coordinate is rational, and otherwise None.
    """

    x: float
    y: float
    graphs: int
    id: int
    graph6: str
    x_exact: str | None
    y_exact: str | None


@dataclass(frozen=True)
class Hull:
    """The convex hull of `graphs` graphs placed by the formulas `x` and `y`.

    `hull` has its corners, anticlockwise from the lowest of the leftmost, and `facets` its sides. Left out are the
    graphs for which a formula is `undefined`, and those with an `infinite` coordinate, such as a tree's girth.
    """

    x: str
    y: str
    graphs: int
    undefined: int
    infinite: int
    hull: list[Corner]
    facets: list[Facet]

    def formula_at(self, corner: Corner) -> str:
        """The formula that chooses a corner's graphs."""
        sides = ((self.x, corner.x, corner.x_exact), (self.y, corner.y, corner.y_exact))
        return " and ".join(f"({name}) = {exact or inequalities.decimal(Fraction(v))}" for name, v, exact in sides)


class Sample(NamedTuple):
    """One batch's graphs that have a place, with any further formula's values, and how many have none."""

    x: np.ndarray
    y: np.ndarray
    ids: np.ndarray
    extra: np.ndarray | None
    undefined: int
    infinite: int


def axis(search: Search, text: str) -> Formula:
    formula = search.formula(text)
    if formula.kind == "text":
        raise InputError(f"{formula.heading} is text, and an axis takes numbers; signability can be the colour")
    return formula


def _numbers(formula: Formula, batch: Batch) -> np.ndarray:
    values = formula.values(batch)
    return formula.reals(batch) if values.dtype == object else values.view(np.int8) if values.dtype == bool else values


def samples(search: Search, x: Formula, y: Formula, extra: Formula | None = None) -> Iterator[Sample]:
    def sample(batch: Batch) -> Sample:
        xs, ys, more = _numbers(x, batch), _numbers(y, batch), _numbers(extra, batch) if extra else None
        if all(values.dtype.kind != "f" or -_LARGEST < values.min() <= values.max() < _LARGEST for values in (xs, ys)):
            return Sample(xs, ys, batch["id"], more, 0, 0)
        has_place, undefined = np.isfinite(xs) & np.isfinite(ys), int((np.isnan(xs) | np.isnan(ys)).sum())
        xs, ys, more = xs[has_place], ys[has_place], None if more is None else more[has_place]
        if max(np.abs(values, dtype=float).max(initial=0) for values in (xs, ys)) >= _LARGEST:
            raise InputError("a value is too large to plot; plot its logarithm")
        return Sample(xs, ys, batch["id"][has_place], more, undefined, len(batch) - len(xs) - undefined)

    return search.map(sample, x, y, *filter(None, [extra]))


def hull(search: Search, x: str, y: str) -> Hull:
    across, up = axis(search, x), axis(search, y)
    return hull_of(search, across, up, samples(search, across, up))


def hull_of(search: Search, x: Formula, y: Formula, found: Iterable[Sample]) -> Hull:
    # Millions of graphs can lie on the side where an integer is least, and the sieve is quickest if that is upright.
    is_turned = y.kind in ("truth", "integer") and x.kind not in ("truth", "integer")
    across, up = (VAST_FRACTION if each.kind == "rational" else EXACT for each in ((y, x) if is_turned else (x, y)))
    outline = Outline(exact="real" not in (x.kind, y.kind), vast=(across, up))
    graphs = undefined = infinite = 0
    for sample in found:
        graphs, undefined, infinite = graphs + len(sample.x), undefined + sample.undefined, infinite + sample.infinite
        if len(sample.x):
            outline.add(*((sample.y, sample.x) if is_turned else (sample.x, sample.y)), sample.ids)
    undefined += search.undefined
    if not graphs:
        missing = f"there is no finite value for {counted(undefined + infinite, 'graph')}, and no other is chosen"
        raise InputError(f"nothing to plot: {missing if undefined + infinite else 'no graph is chosen'}")
    points = outline.candidates()
    gathered = _gathered(search, x, y, points._replace(x=points.y, y=points.x) if is_turned else points)
    ties = [tie(max(abs(p[at]) for p in gathered)) if each.kind == "real" else 0 for at, each in enumerate((x, y))]
    places, counts, ids = zip(*(gathered[point] for point in _corners(list(gathered), *ties)))
    corners = list(map(_corner, places, counts, ids, search.source.graph6_of(ids)))
    return Hull(x.heading, y.heading, graphs, undefined, infinite, corners, inequalities.facets_of(list(places), x, y))


def _corner(place: Place, graphs: int, id: int, graph6: str) -> Corner:
    coordinates = list(zip(place[:2], place.is_rational))
    x, y = (
        int(value) if is_rational and value.denominator == 1 else float(value) for value, is_rational in coordinates
    )
    x_exact, y_exact = (str(value) if is_rational else None for value, is_rational in coordinates)
    return Corner(x, y, graphs, id, graph6, x_exact, y_exact)


def _gathered(search: Search, x: Formula, y: Formula, points: Points) -> dict[Point, tuple[Place, int, int]]:
    """Each exact place, with its number of graphs and their least id."""
    xs, ys = _exact(search, x, points.x, points.ids), _exact(search, y, points.y, points.ids)
    gathered: dict[Point, tuple[Place, int, int]] = {}
    for (across, is_x), (up, is_y), graphs, id in zip(xs, ys, points.graphs.tolist(), points.ids.tolist()):
        place, before, first = gathered.get((across, up)) or (Place(across, up, (is_x, is_y)), 0, id)
        gathered[across, up] = place, before + graphs, min(first, id)
    return gathered


def _exact(search: Search, formula: Formula, doubles: np.ndarray, ids: np.ndarray) -> list[tuple[Fraction, bool]]:
    """Each value, and whether it is rational."""
    if formula.kind == "real":
        return _settled(doubles)
    if formula.kind != "rational" and abs(doubles).max() < EXACT:
        return [(Fraction(value), True) for value in doubles.tolist()]
    values: dict[int, Fraction] = {}
    for batch in search.source.fetch(ids, formula.reads):
        values.update(zip(batch["id"].tolist(), _fractions(formula.tree, batch)))
    return [(values[id], True) for id in ids.tolist()]


def _settled(doubles: np.ndarray) -> list[tuple[Fraction, bool]]:
    """Reals that differ only by rounding become one."""
    values, which = np.unique(doubles, return_inverse=True)
    is_new = np.diff(values, prepend=-np.inf) > tie(abs(values).max())
    firsts = [Fraction(value) for value in values[is_new].tolist()]
    settled = [(v, False) if (simple := inequalities.simple_fraction(v)) is None else (simple, True) for v in firsts]
    return [settled[at] for at in (np.cumsum(is_new) - 1)[which].tolist()]


def _fractions(node: Node, batch: Batch) -> list[Any]:
    """A rational formula's values without rounding, from those of its integer parts."""
    if node.kind == "rational" and node.operator in _EXACTLY:
        return list(map(_fraction, map(_EXACTLY[node.operator], *(_fractions(each, batch) for each in node.operands))))
    if node.kind == "rational" and node.operator == "complement":
        return _fractions(node.operands[0], batch.complement())
    if isinstance(node.value, Decimal):
        return [Fraction(repr(node.value.value))] * len(batch)
    return list(map(_fraction, evaluate(node, batch).tolist()))


def _fraction(value: Any) -> Any:
    """A tree's girth stays infinite, so that its reciprocal comes to 0."""
    return Fraction(value) if abs(value) < np.inf else value


def _corners(points: list[Point], tie_across: float, tie_up: float) -> list[Point]:
    def bends(a: Point, b: Point, c: Point) -> bool:
        """By more than the rounding of real coordinates could explain."""
        return turn(a, b, c) > tie_across * abs(c[1] - a[1]) + tie_up * abs(c[0] - a[0])

    ascending = sorted(points)
    lower, upper = chain(ascending, bends), chain(ascending[::-1], bends)
    return lower[:-1] + upper[:-1] or ascending
