"""A spectrum or a characteristic polynomial, as a condition that tries stored columns first."""

import math
import re
from functools import lru_cache
from typing import Any, NamedTuple
from unicodedata import normalize

from graphdb.errors import InputError
from graphdb.formats.text import shown
from graphdb.formulas import FUNCTIONS, Formula, parse, split
from graphdb.formulas.evaluation import constant
from graphdb.formulas.polynomials import read_polynomial
from graphdb.formulas.sense import rounding
from graphdb.formulas.tree import TOLERANCE, Decimal, Node, Vocabulary, joined
from graphdb.maths.graph import check_order


class Wanted(NamedTuple):
    text: str
    order: int
    # Formulas that follow from the test, and rule out nearly every graph without it.
    signs: tuple[str, ...]
    test: str
    value: Any

    def condition(self, vocabulary: Vocabulary) -> Formula:
        signs = [parse(sign, vocabulary).tree for sign in (f"vertices = {self.order}", *self.signs)]
        cost = FUNCTIONS["eigenvalue"].cost + max(sign.cost for sign in signs)
        return Formula(self.text, joined("and", [*signs, Node(self.test, "truth", value=self.value, cost=cost)]))


@lru_cache(maxsize=16)
def by_polynomial(text: str) -> Wanted:
    coefficients = read_polynomial(text)
    order = len(coefficients) - 1
    check_order(order)
    if order % 2 and coefficients[0] == -1:
        # det(A − xI), which some programs print.
        coefficients = tuple(-value for value in coefficients)
    if coefficients[0] != 1:
        raise InputError(f"a characteristic polynomial has the leading coefficient 1, not {coefficients[0]}")
    padded = (*coefficients, 0, 0)
    signs = f"edges = {-padded[2]}", f"2*triangles = {-padded[3]}", f"determinant = {(-1) ** order * padded[order]}"
    return Wanted(text, order, signs, "has_polynomial", coefficients)


@lru_cache(maxsize=16)
def by_spectrum(text: str) -> Wanted:
    """No eigenvalue is a fraction, so one that is written as a decimal has been rounded."""
    inner = re.sub(r"^[\[{](.*)[\]}]$|^\(([^()]*)\)$", r"\1\2", text.strip(), flags=re.DOTALL).strip()
    if not inner:
        raise InputError("the spectrum is empty; list the eigenvalues, as in 2,1,1,-1,-1,-2")
    written = [_with_multiplicity(word) for word in (split(inner) if "," in inner else inner.split())]
    check_order(sum(times for _, times in written))
    trees = [tree for word, times in written for tree in [_eigenvalue(word)] * times]
    # Beside decimals of four places, 2.0 may be 2.00003; beside none it is 2.
    places = [tree.value.places for tree in trees if isinstance(tree.value, Decimal) and tree.value.value % 1]
    slack = rounding(max(places)) if places else TOLERANCE

    def within(tree: Node) -> float:
        if not isinstance(tree.value, Decimal):
            return TOLERANCE
        return rounding(tree.value.places) if tree.value.value % 1 and tree.value.places > 0 else slack

    values = sorted(((float(constant(tree)), within(tree)) for tree in trees), reverse=True)
    widest = max(error for _, error in values)
    signs = (
        f"abs(lambda_max - {values[0][0]:.12f}) <= {widest:.12f}",
        f"abs(lambda_min - {values[-1][0]:.12f}) <= {widest:.12f}",
    )
    return Wanted(text, len(values), signs, "has_spectrum", tuple(values))


def _with_multiplicity(word: str) -> tuple[str, int]:
    """In a spectrum a whole exponent at the end counts repeats, so -1^3 is -1 three times."""
    found = re.fullmatch(r"(.+?)(?:\^\s*[({]?([0-9]{1,9})[)}]?|⁽?([⁰¹²³⁴-⁹]{1,9})⁾?)", word)
    if not found:
        return word, 1
    return re.sub(r"^\[(.*)\]$", r"\1", found[1].strip()), int(normalize("NFKC", found[2] or found[3]))


def _eigenvalue(word: str) -> Node:
    formula = parse(word)
    value = constant(formula.tree) if formula.kind not in ("text", "truth") else None
    if value is None or value != value or abs(value) > 10**6 or math.isinf(value):
        raise InputError(f"{shown(word)} is not an eigenvalue; give numbers such as -1, 1.732051 or sqrt(3)")
    return formula.tree
