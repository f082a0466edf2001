"""Closed forms against SymPy, and eigenvectors against their definition."""

import re

import networkx as nx
import numpy as np
import pytest
import sympy

from graphdb.maths.eigenspaces import eigenvalues_of, eigenvectors, factors_of, is_apart
from graphdb.maths.spectrum import characteristic_polynomial
from tests.helpers import adjacency, connected_up_to, to_nx


def found(graph):
    matrix = adjacency(graph)
    return eigenvalues_of(characteristic_polynomial(matrix), matrix)


def as_sympy(form):
    text = re.sub(r"√(\d+)", r"√(\1)", form).replace("−", "-")
    return sympy.sympify(re.sub(r"(\d)(?=[√πc])", r"\1*", text).replace("√", "sqrt").replace("π", "pi"))


@pytest.mark.parametrize(
    ("graph", "largest"),
    [
        (nx.path_graph(4), "(1 + √5)/2"),
        (nx.path_graph(6), "2cos(π/7)"),
        (nx.star_graph(8), "2√2"),
        (nx.wheel_graph(7), "1 + √7"),
        (to_nx("E?ow"), "2"),
        (to_nx("E?bo"), "√((5 + √13)/2)"),
        (to_nx("CV"), None),
    ],
)
def test_the_largest_eigenvalue_as_books_print_it(graph, largest):
    assert found(graph)[0].closed_form == largest


@pytest.mark.slow
def test_every_form_is_its_eigenvalue_and_every_basis_is_one():
    for graph in [*map(to_nx, connected_up_to(6)), *map(nx.cycle_graph, range(7, 31)), nx.path_graph(29)]:
        matrix, values = np.array(adjacency(graph)), found(graph)
        repeated = [each.value for each in values for _ in range(each.multiplicity)]
        assert np.allclose(repeated, np.linalg.eigvalsh(matrix)[::-1])
        for at, each in enumerate(values):
            assert each.closed_form is None or abs(float(as_sympy(each.closed_form)) - each.value) < 1e-13
            basis = eigenvectors(matrix, values, at)
            assert np.allclose(basis @ matrix, each.value * basis)
            assert np.allclose(basis @ basis.T, np.eye(each.multiplicity))


def test_the_factors_of_the_petersen_graph():
    charpoly = characteristic_polynomial(adjacency(nx.petersen_graph()))
    assert factors_of(charpoly) == [((1, -3), 1), ((1, -1), 5), ((1, 2), 4)]


def test_eigenvalues_that_floats_cannot_part_are_said_to_be():
    values = found(nx.barbell_graph(10, 12))
    assert [is_apart(values, at) for at in range(3)] == [False, False, True]
