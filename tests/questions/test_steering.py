"""The parts that steer a search for counterexamples: margins, patterns of cells and the graphs that it makes."""

from functools import partial

import networkx as nx
import numpy as np
import pytest

from graphdb.formulas import parse
from graphdb.formulas.evaluation import estimate
from graphdb.invariants import Batch
from graphdb.questions.refuting import growing, quotients, shapes
from graphdb.questions.refuting.goal import Problem, goals_of
from graphdb.questions.refuting.margins import margin
from graphdb.questions.refuting.patterns import Patterns
from graphdb.sources.choice import Choice
from tests.helpers import geng


def is_simple_and_connected(graph):
    is_simple = graph.dtype == np.uint8 and graph.max() <= 1 and (graph == graph.T).all() and not graph.trace()
    return is_simple and nx.is_connected(nx.from_numpy_array(graph))


def goal_of(claim, condition=None):
    [goal] = goals_of(Problem.of(claim, Choice(formula=condition)))
    return goal


@pytest.mark.parametrize(
    "claim",
    [
        "lambda_max > 2*m/n",
        "lambda_max <= 2*m/n",
        "lambda_max = 2.414214",
        "energy != 2*m/n + lambda_max",
        "girth >= 5",
        "planar and not bipartite or radius < diameter",
        "trees implies leaves > 3",
        'signability = "none"',
        "all(degree(u) + degree(v) < 7 for u, v in edges)",
        "all(degree(v) > 2 for v in vertices if degree(v) > 4)",
        "any(all(degree(u) > degree(v) for u in neighbours(v)) for v in vertices)",
        "any(degree(v) = 2 and eccentricity(v) = 3 for v in vertices)",
        "all(deleted(bipartite, v) for v in vertices)",
    ],
)
def test_a_margin_has_the_sign_of_the_verdict(claim):
    formula, batch = parse(claim).as_condition(), Batch.of_graph6(geng(6))
    with np.errstate(all="ignore"):
        assert ((margin(formula.tree, partial(estimate, batch=batch)) > 0) == formula.passes(batch)).all()


def test_a_fold_has_the_margin_of_its_nearest_term():
    scores = goal_of("all(degree(v) <= 9 for v in vertices)").scores(np.array([shapes.star(7), shapes.path(7)]))
    assert np.sinh(scores[0]) == pytest.approx([3, 7])


def test_a_premise_is_met_before_the_conclusion_counts():
    graphs = np.array([shapes.path(7), shapes.star(7), shapes.cycle(7), shapes.complete(7)])
    assert np.argsort(goal_of("trees implies diameter >= 1").scores(graphs)[0]).tolist() == [1, 0, 2, 3]


def test_nudging_tells_level_graphs_apart():
    plain, nudged = goal_of("min_degree <= 3").scores(np.array([shapes.star(7), shapes.path(7)]))
    assert plain[0] == plain[1] and nudged[1] < nudged[0]


def some_patterns(cells, bipartite):
    random = np.random.default_rng(cells)
    patterns = Patterns.random(cells, 60, 5, bipartite, random).mutated(np.arange(60), random)
    graphs = {at: patterns.graph(at) for at in np.flatnonzero(patterns.orders <= 50)}
    whole = {at: graph for at, graph in graphs.items() if len(graph) == patterns.orders[at]}
    assert len(whole) >= 5 and all(map(is_simple_and_connected, graphs.values()))
    return patterns, dict(list(whole.items())[:12])


@pytest.mark.parametrize("cells", [2, 3, 4])
@pytest.mark.parametrize(
    "claim",
    [
        "laplacian_max <= max(sqrt(degree(u))*neighbour_degree(v) for u, v in edges)",
        "lambda_min >= -sum(degree(u)/degree(v)^2 for u, v in edges)",
        "lambda_max + signless_eigenvalue(1) <= m/n + randic_index + leaves - min_degree",
        "min(sum(degree(u) for u in neighbours(v)) for v in vertices if degree(v) = max_degree) >= zagreb_2/m",
    ],
)
def test_a_pattern_scores_as_its_graph_does(cells, claim):
    goal = goal_of(claim)
    patterns, graphs = some_patterns(cells, quotients.needs_bipartite(goal.objective))
    scores = quotients.scores(goal.objective, [], patterns)
    assert [scores[at] for at in graphs] == pytest.approx(
        [goal.scores(g[None])[0, 0] for g in graphs.values()], abs=1e-9
    )


@pytest.mark.parametrize("claim", ["lambda_2 <= 3", "diameter <= 3", "sum(degree(u) for u, v in pairs) > 0", "planar"])
def test_a_pattern_does_not_settle_what_depends_on_its_graph(claim):
    assert not quotients.settle(parse(claim).tree)


@pytest.mark.parametrize("order", [2, 3, 12, 70])
def test_shapes_and_their_changes_are_connected_graphs(order):
    random = np.random.default_rng(order)
    for _ in range(20):
        graph = shapes.random_shape(order, random)
        assert len(graph) == order and is_simple_and_connected(graph)
        change = int(random.integers(max(2 - order, -5), 6))
        for child in growing.changed(graph, change, 6, random):
            assert len(child) == order + change and is_simple_and_connected(child)


def test_operations_against_networkx():
    first, second = shapes.star(4), shapes.path(3)
    claw, path = nx.star_graph(3), nx.path_graph(3)
    for made, right in [
        (shapes.cartesian(first, second), nx.cartesian_product(claw, path)),
        (shapes.tensor(first, second), nx.tensor_product(claw, path)),
        (shapes.rooted(first, second), nx.rooted_product(claw, path, 0)),
        (shapes.joined(first, second), nx.full_join(claw, path, ("a", "b"))),
        (shapes.line_graph(shapes.complete(5)), nx.complement(nx.petersen_graph())),
        (shapes.subdivided(shapes.cycle(4)), nx.cycle_graph(8)),
    ]:
        assert nx.is_isomorphic(nx.from_numpy_array(made), right)
