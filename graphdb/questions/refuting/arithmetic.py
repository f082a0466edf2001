"""A formula's arithmetic in plain doubles, for values that are no graph's own: a pattern's, or nudged ones."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from graphdb.formulas.tree import Decimal, Fold, Node

# The value of a part of a formula for each of the graphs in question.
Estimate = Callable[[Node], np.ndarray]

_OPERATIONS: dict[str, Callable[..., np.ndarray]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": lambda a, b: a / np.where(b == 0, np.nan, b),
    "^": lambda a, b: np.where((a == 0) & (b < 0), np.nan, a) ** b,
    "negative": np.negative,
    "abs": np.abs,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": lambda a: np.log(np.where(a == 0, np.nan, a)),
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}


def is_arithmetic(node: Node) -> bool:
    return node.operator in _OPERATIONS and not isinstance(node.value, Fold)


def computed(node: Node, others: Estimate) -> Any:
    """`others` gives whatever is not a number or arithmetic."""
    if node.operator == "number":
        return np.float64(node.value.value if isinstance(node.value, Decimal) else node.value)
    if is_arithmetic(node):
        return _OPERATIONS[node.operator](*(computed(operand, others) for operand in node.operands))
    return others(node)
