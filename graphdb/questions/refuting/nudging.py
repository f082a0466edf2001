"""Integer invariants with a small fraction added, which tells how near each is to its next value.

A search then has a slope to follow where the integers themselves are level.
"""

from functools import cache

import numpy as np

from graphdb.formulas import parse
from graphdb.formulas.tree import Node
from graphdb.questions.refuting.arithmetic import Estimate, computed

_SIZE = 1e-4
_FRACTIONS = {
    "min_degree": "-sum(degree(v) = min_degree for v in vertices)/n",
    "max_degree": "sum(degree(v) = max_degree for v in vertices)/n",
    "diameter": "wiener_index/n^2",
    "radius": "wiener_index/n^2",
    "vertex_connectivity": "-wiener_index/n^2",
    "edge_connectivity": "-wiener_index/n^2",
    "clique_number": "triangles/n^2",
}


@cache
def _fraction(name: str) -> Node:
    return parse(_FRACTIONS[name]).tree


def applies(node: Node) -> bool:
    return any(each.operator == "name" and each.value.name in _FRACTIONS for each in node.walk())


def nudged(estimate: Estimate) -> Estimate:
    def of_part(node: Node) -> np.ndarray:
        if node.operator == "name" and node.value.name in _FRACTIONS:
            return estimate(node) + _SIZE * computed(_fraction(node.value.name), estimate)
        return estimate(node)

    return lambda node: computed(node, of_part)
