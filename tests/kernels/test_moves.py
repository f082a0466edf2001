import networkx as nx
import numpy as np
import pytest

from graphdb.kernels import moves

ORDER = 12
# A hexagon with its long diagonals and a leaf at each vertex, turned by two steps.
EDGES = [(v, w) for v in range(6) for w in ((v + 1) % 6, (v + 3) % 6, v + 6)]
SUN = nx.to_numpy_array(nx.Graph(EDGES), range(ORDER), np.uint8)
TURN = np.array([v - v % 6 + (v + 2) % 6 for v in range(ORDER)])


@pytest.mark.parametrize("kind", range(moves.KINDS))
def test_a_move_keeps_the_graph_simple_connected_and_symmetric(kind):
    near = moves.neighbours(np.array([SUN, SUN]), np.array([TURN, np.arange(ORDER)]), 40, np.array([kind]), seed=kind)
    assert set(near.slots // 40) == {0, 1} and len({graph.tobytes() for graph in near.graphs}) > 5
    for graph, slot, moments in zip(near.graphs, near.slots, near.moments):
        assert (graph == graph.T).all() and not graph.trace() and nx.is_connected(nx.from_numpy_array(graph))
        assert slot >= 40 or (graph[TURN][:, TURN] == graph).all()
        assert moments.tolist() == [(graph.sum(axis=0) ** power).sum() for power in (1, 2, 3)]


def test_a_swap_keeps_every_degree():
    near = moves.neighbours(SUN[None], np.arange(ORDER)[None], 100, np.array([moves.SWAP]), seed=0)
    assert len(near.graphs) > 20 and (near.graphs.sum(axis=1) == SUN.sum(axis=0)).all()


@pytest.mark.parametrize("order", [1, 2, 9, 70])
def test_connectedness_against_networkx(order):
    graphs = [nx.gnp_random_graph(order, np.log(order + 1) / order, seed) for seed in range(30)]
    matrices = np.array([nx.to_numpy_array(graph, dtype=np.uint8) for graph in graphs])
    assert moves.are_connected(matrices).tolist() == list(map(nx.is_connected, graphs))
