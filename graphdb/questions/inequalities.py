"""The sides of a hull, as inequalities between its two formulas."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from graphdb.formulas import Formula
from graphdb.formulas.numbers import balls
from graphdb.formulas.printing import is_enclosed

# An irrational number comes this near to so simple a fraction about once in a million.
_LARGEST_DENOMINATOR, _NEAR = 400, 1e-11
# Solving a steeper side for y would magnify the rounding of x.
_STEEPEST = 100


@dataclass(frozen=True)
class Facet:
    """A side of a hull, a·x + b·y ≤ c, between the `corners` at these positions.

    If it is `exact`, a, b and c are coprime integers. `inequality` is a formula that every plotted graph meets, and
    `equality` one that chooses the graphs on this side.
    """

    inequality: str
    equality: str
    a: float
    b: float
    c: float
    exact: bool
    corners: tuple[int, ...]

    @property
    def reading(self) -> str:
        """The inequality for the eye, with its decimals cut short."""
        text = re.sub(r"(\d\.0*\d{6})\d{2,}", r"\1…", self.inequality)
        return text.replace(" <= ", " ≤ ").replace(" >= ", " ≥ ").replace(" - ", " − ").replace(" -", " −")


class Place(NamedTuple):
    """A corner. A coordinate that is not rational has its double's value."""

    x: Fraction
    y: Fraction
    is_rational: tuple[bool, bool]
    # The coordinates as fractions or narrow balls.
    precise: tuple[Any, ...]


def simple_fraction(value: Fraction) -> Fraction | None:
    """The fraction that a computed real number is, for all that doubles can tell."""
    nearest = value.limit_denominator(_LARGEST_DENOMINATOR if abs(value) < 1e4 else 1)
    return nearest if abs(nearest - value) <= _NEAR and abs(value) < 1e9 else None


def decimal(value: Fraction) -> str:
    """Every digit of the double, and no exponent."""
    return format(Decimal(repr(float(value))), "f").removesuffix(".0")


def _operand(formula: Formula) -> str:
    """The formula's text, in brackets if an operator beside it could tear it apart."""
    return formula.heading if formula.column or is_enclosed(formula.text, formula.tree) else f"({formula.heading})"


def facets_of(places: list[Place], x: Formula, y: Formula) -> list[Facet]:
    """Anticlockwise. A hull that is a segment or a point also gets the bounds that end it."""
    names, last = (_operand(x), _operand(y)), len(places) - 1
    sides = [(at, (at + 1) % len(places)) for at in range(len(places))] if last else []
    facets = [_facet(*_side(places[i], places[j]), (i, j), names) for i, j in sides]
    if last < 2:
        for axis in [int(places[0].x == places[1].x)] if last else (0, 1):
            for sign, at in ((-1, 0), (1, last)):
                line = [Fraction(sign * (axis == 0)), Fraction(sign * (axis == 1)), sign * places[at][:2][axis]]
                facets.append(_facet(line, places[at].is_rational[axis], (at,), names))
    return facets


def _side(start: Place, end: Place) -> tuple[list[Fraction], bool]:
    """The a, b and c of the side, with 1 or −1 for the variable to solve for, and whether they are exact."""
    a, b = end.y - start.y, start.x - end.x
    scale = abs(a if abs(a) > _STEEPEST * abs(b) else b)
    line = [a / scale, b / scale, (a * start.x + b * start.y) / scale]
    if all(start.is_rational[axis] and end.is_rational[axis] for axis in (0, 1) if line[axis]):
        return line, True
    # Irrational corners can share a rational side, as on energy = 2·lambda_max.
    simple = [value for value in map(simple_fraction, line) if value is not None]
    if len(simple) == 3 and all(balls.vanishes(zip(simple, p.precise), -simple[2]) for p in (start, end)):
        return simple, True
    return line, False


def _facet(line: list[Fraction], exact: bool, corners: tuple[int, ...], names: tuple[str, str]) -> Facet:
    if exact:
        # One coefficient is ±1, so the least common denominator leaves them coprime.
        common = math.lcm(*(value.denominator for value in line))
        line = [value * common for value in line]
    a, b, c = (int(value) if exact else float(value) for value in line)
    subject = int(b != 0 if exact else abs(b) == 1)
    sign = 1 if line[subject] > 0 else -1
    left = _sum([(sign * line[subject], names[subject])], exact)
    right = _sum([(-sign * line[1 - subject], names[1 - subject]), (sign * line[2], "")], exact)
    return Facet(f"{left} {'<=' if sign > 0 else '>='} {right}", f"{left} = {right}", a, b, c, exact, corners)


def _sum(terms: list[tuple[Fraction, str]], exact: bool) -> str:
    text = ""
    for value, name in sorted(terms, key=lambda term: term[0] < 0):
        if value:
            size = str(abs(value)) if exact else decimal(abs(value))
            text += (" - " if value < 0 else " + ") + (size if not name else name if size == "1" else f"{size}*{name}")
    return re.sub("^ - ", "-", text.removeprefix(" + ")) or "0"
