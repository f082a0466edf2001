"""A spectrum or a characteristic polynomial, as a condition that tries stored columns first."""

import math
import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from graphdb.errors import InputError
from graphdb.formats.text import shown
from graphdb.formulas import Formula, parse, split
from graphdb.formulas.evaluation import constant
from graphdb.formulas.pasting import rounding
from graphdb.formulas.polynomials import read_polynomial
from graphdb.formulas.tree import NUMBERS, Decimal, Node, Vocabulary, joined
from graphdb.maths.graph import check_order

_DISCONNECTED = "a disconnected graph may have it, which McKay's catalog and nauty leave out"
# What a solver in doubles may lose.
_NOISE = Fraction(1, 10**9)


class Wanted(NamedTuple):
    text: str
    order: int
    # Formulas that must all hold. The first read stored columns, and rule out nearly every graph.
    tests: tuple[str, ...]
    polynomial: tuple[int, ...] | None
    why_empty: str

    def condition(self, vocabulary: Vocabulary) -> Formula:
        vocabulary = vocabulary._replace(terms=vocabulary.built_in)
        tests = [parse(test, vocabulary).tree for test in (f"vertices = {self.order}", *self.tests)]
        if self.polynomial:
            tests.append(Node("has_polynomial", "truth", value=self.polynomial, cost=1000 + tests[-1].cost))
        return Formula(self.text, joined("and", tests))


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
    why = f'no graph has this polynomial here; for a factor of one, write --if "multiplicity({text.strip()}) > 0"'
    return Wanted(text, order, signs, coefficients, f"{why}; or {_DISCONNECTED}")


@lru_cache(maxsize=16)
def by_spectrum(text: str) -> Wanted:
    """No eigenvalue is a fraction, so one that is written as a decimal has been rounded."""
    inner = re.sub(r"^[\[{](.*)[\]}]$|^\(([^()]*)\)$", r"\1\2", text.strip(), flags=re.DOTALL).strip()
    if not inner:
        raise InputError("the spectrum is empty; list the eigenvalues, as in 2,1,1,-1,-1,-2")
    written = [_with_multiplicity(word) for word in (split(inner) if "," in inner else inner.split())]
    check_order(sum(times for _, times in written))
    formulas = [formula for word, times in written for formula in [_eigenvalue(word)] * times]
    decimals = [each.tree.value for each in formulas if isinstance(each.tree.value, Decimal)]
    # Beside decimals of four places, 2.0 may be 2.00003; beside none it is 2.
    places = [each.places for each in decimals if each.value % 1]
    slack = rounding(max(places)) if places else 0

    def test(eigenvalue: str, formula: Formula) -> str:
        if not isinstance(written := formula.tree.value, Decimal):
            return f"{eigenvalue} = ({formula.as_read})"
        within = max(_NOISE, rounding(written.places) if written.value % 1 and written.places > 0 else slack)
        return f"abs({eigenvalue} - ({written.value})) <= {within}"

    formulas.sort(key=lambda formula: -constant(formula.tree))
    tests = [test("lambda_max", formulas[0]), test("lambda_min", formulas[-1])]
    tests += [test(f"eigenvalue({k})", formula) for k, formula in enumerate(formulas[1:-1], 2)]
    why = "no graph has this spectrum here; "
    why += "decimals must be rounded and not cut off, so try one place fewer; or " * bool(places)
    return Wanted(text, len(formulas), tuple(tests), None, why + _DISCONNECTED)


def _with_multiplicity(word: str) -> tuple[str, int]:
    """In a spectrum a whole exponent at the end counts repeats, so -1^3 is -1 three times."""
    found = re.fullmatch(r"(.+?)(?:\^\s*[({]?([0-9]{1,9})[)}]?|⁽?([⁰¹²³⁴-⁹]{1,9})⁾?)", word)
    if not found:
        return word, 1
    return re.sub(r"^\[(.*)\]$", r"\1", found[1].strip()), int(normalize("NFKC", found[2] or found[3]))


def _eigenvalue(word: str) -> Formula:
    formula = parse(word)
    value = constant(formula.tree) if formula.kind in NUMBERS else None
    if value is None or value != value or abs(value) > 10**6 or math.isinf(value):
        raise InputError(f"{shown(word)} is not an eigenvalue; give numbers such as -1, 1.732051 or sqrt(3)")
    return formula
