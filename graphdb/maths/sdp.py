"""The HOMO-LUMO gap of a block matrix as a semidefinite program. Needs the `sdp` extra."""

from typing import Any

import numpy as np

from graphdb.errors import GraphdbError
from graphdb.maths.blocks import BlockMatrix


def _cvxpy() -> Any:
    try:
        import cvxpy
    except ImportError:
        raise GraphdbError("semidefinite programs need CVXPY, the sdp extra: pip install cvxpy") from None
    return cvxpy


def gap_constraints(blocks: BlockMatrix, mu: Any, eta: Any) -> list[Any]:
    """CVXPY constraints that hold exactly when 0 ≤ mu ≤ λ₊ and 0 ≤ eta ≤ −λ₋, for your own variables.

    >>> import cvxpy
    >>> mu, eta = cvxpy.Variable(), cvxpy.Variable()
    >>> constraints = gap_constraints(BlockMatrix([[0]], [[2]], [[3]]), mu, eta)
    >>> f"{cvxpy.Problem(cvxpy.Maximize(mu + eta), constraints).solve():.2f}"
    '5.00'
    """
    _cvxpy()
    constant, slope = (np.array(matrix, float) for matrix in blocks.gap_inequalities())
    return [mu >= 0, eta >= 0, constant - mu * slope >> 0, constant + eta * slope >> 0]


def solve_gap(blocks: BlockMatrix) -> tuple[float, float]:
    """λ₊ and λ₋ by solving the program, to the solver's accuracy of about 1e-7.

    >>> [round(value, 5) for value in solve_gap(BlockMatrix([[0]], [[2]], [[3]]))]
    [4.0, -1.0]
    """
    cvxpy = _cvxpy()
    mu, eta = cvxpy.Variable(), cvxpy.Variable()
    problem = cvxpy.Problem(cvxpy.Maximize(mu + eta), gap_constraints(blocks, mu, eta))
    problem.solve(solver=cvxpy.CLARABEL)
    if problem.status.startswith("unbounded"):
        raise GraphdbError("the matrix has no gap: it lacks a positive or a negative eigenvalue")
    if problem.status != cvxpy.OPTIMAL:
        raise GraphdbError(f"the solver ended with status {problem.status}")
    return float(mu.value), -float(eta.value)
