"""By how much a condition holds, in quick floating point. A search steers by this, and never believes it."""

from dataclasses import replace
from functools import lru_cache, reduce

import numpy as np

from graphdb.formulas import parse
from graphdb.formulas.tree import Node
from graphdb.questions.refuting.arithmetic import Estimate

# Sides that agree to this share of their size are taken to be equal.
TIE = 1e-10
# A class that is a matter of degree can be approached.
_GRADED = {"trees": "m = n - 1", "regular": "min_degree = max_degree", "chemical": "max_degree <= 3"}


def negated(node: Node) -> Node:
    return node.operands[0] if node.operator == "not" else Node("not", "truth", (node,), cost=node.cost)


def parts(node: Node, joint: str) -> list[Node]:
    """The conditions that this one is the `and` or the `or` of, seen through any `not`."""
    if node.operator == joint:
        return [inner for operand in node.operands for inner in parts(operand, joint)]
    if node.operator == "not":
        return [negated(inner) for inner in parts(node.operands[0], "or" if joint == "and" else "and")]
    return [node]


def graded(node: Node) -> Node:
    """The same condition on connected graphs, with each class that can be written as a comparison so written."""
    if node.operator == "name" and node.value.is_class and node.value.name in _GRADED:
        return parse(_GRADED[node.value.name]).tree
    return replace(node, operands=tuple(map(graded, node.operands))) if node.operator in ("and", "or", "not") else node


def is_graded(node: Node) -> bool:
    return any(inner.compares_numbers for inner in node.walk())


def margin(node: Node, estimate: Estimate) -> np.ndarray:
    """Positive where it seems to hold, negative where it seems to fail, and NaN where it is undefined."""
    if node.operator == "not":
        return -margin(node.operands[0], estimate)
    if node.operator in ("and", "or"):
        sign = 1 if node.operator == "or" else -1
        return sign * _of_any([sign * margin(operand, estimate) for operand in node.operands])
    if node.operator in ("all", "any"):
        # Where there are no terms, or some are undefined, only the fold itself can tell.
        found = margin(_unquantified(node), estimate)
        return np.where(np.isnan(found), estimate(node) - 0.5, found) if np.isnan(found).any() else found
    if node.compares_numbers:
        within = estimate(node.value) if isinstance(node.value, Node) else 0
        left, right = map(estimate, node.operands)
        return _of_comparison(node.operator, left, right, within)
    return np.sign(abs(estimate(node))) - 0.5


@lru_cache(maxsize=64)
def _unquantified(node: Node) -> Node:
    """`all` or `any` as a comparison: of the nearest term if the terms are inequalities, and otherwise of a count."""
    term, *rest = node.operands
    is_all, zero = node.operator == "all", Node("number", "integer", value=0)
    if term.operator in ("all", "any"):
        term = _unquantified(term)
    if term.compares_numbers and term.operator not in ("=", "!=") and term.value is None:
        sides = term.operands if term.operator in (">", ">=") else term.operands[::-1]
        excess = Node("-", "real", sides, cost=term.cost)
        nearest = replace(node, operator="min" if is_all else "max", kind="real", operands=(excess, *rest))
        return Node(term.operator.replace("<", ">"), "truth", (nearest, zero), cost=node.cost)
    count = replace(node, operator="sum", kind="integer", operands=(negated(term) if is_all else term, *rest))
    return Node("<=" if is_all else ">", "truth", (count, zero), cost=node.cost)


def _of_any(margins: list[np.ndarray]) -> np.ndarray:
    """Every part that holds must be brought to fail, so their margins add up."""
    holding = sum(np.fmax(each, 0) for each in margins)
    return np.where(holding > 0, holding, reduce(np.maximum, margins))


def _of_comparison(operator: str, left: np.ndarray, right: np.ndarray, within: np.ndarray | float) -> np.ndarray:
    excess = np.where(left == right, 0, left - right if operator in (">", ">=") else right - left)
    size = abs(left) + abs(right)
    tie = within + TIE * np.where(size < np.inf, 1 + size, 1)
    excess = np.where(abs(excess) <= tie, 0, excess)
    if operator in ("=", "!="):
        return TIE - abs(excess) if operator == "=" else abs(excess) - TIE
    return excess + (TIE if operator in ("<=", ">=") else -TIE) / 2
