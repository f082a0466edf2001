"""The constructions of the graphs that have names."""

from collections.abc import Callable, Iterable
from itertools import combinations, pairwise, product
from math import isqrt
from typing import TypeVar

from graphdb.errors import InputError
from graphdb.maths.graph import MAX_VERTICES, Graph, check_order, cycle_edges, from_edges

_Vertex = TypeVar("_Vertex")


def _at_least(least: int, size: int, family: str) -> None:
    if size < least:
        raise InputError(f"{family} needs at least {least} vertices")


def path(order: int) -> Graph:
    return from_edges(order, pairwise(range(order)))


def cycle(order: int) -> Graph:
    _at_least(3, order, "a cycle")
    return from_edges(order, cycle_edges(range(order)))


def wheel(order: int) -> Graph:
    _at_least(4, order, "a wheel")
    return from_edges(order, cycle_edges(range(1, order)) + [(0, rim) for rim in range(1, order)])


def multipartite(*sizes: int) -> Graph:
    check_order(sum(sizes))
    parts = [part for part, size in enumerate(sizes) for _ in range(size)]
    return from_edges(len(parts), ((i, j) for i, j in combinations(range(len(parts)), 2) if parts[i] != parts[j]))


def hypercube(dimension: int) -> Graph:
    order = 1 << dimension
    check_order(order if dimension < 64 else MAX_VERTICES + 1)
    return from_edges(order, ((v, v ^ 1 << bit) for v in range(order) for bit in range(dimension)))


def ring_with_chords(order: int, *chords: tuple[int, int]) -> Graph:
    return from_edges(order, [*cycle_edges(range(order)), *chords])


def from_networkx(name: str) -> Graph:
    import networkx as nx

    graph = nx.convert_node_labels_to_integers(getattr(nx, f"{name}_graph")(), ordering="sorted")
    return from_edges(len(graph), graph.edges)


def fullerene() -> Graph:
    """C₆₀, the truncated icosahedron: a vertex for each end of each of the icosahedron's edges."""
    solid = from_networkx("icosahedral").to_networkx()
    ends = sorted((v, w) for v in solid for w in solid[v])
    return by_rule(ends, lambda a, b: a == b[::-1] or (a[0] == b[0] and b[1] in solid[a[1]]))


def by_rule(vertices: Iterable[_Vertex], are_adjacent: Callable[[_Vertex, _Vertex], object]) -> Graph:
    listed = list(vertices)
    pairs = combinations(enumerate(listed), 2)
    return from_edges(len(listed), ((i, j) for (i, a), (j, b) in pairs if are_adjacent(a, b)))


def complete(order: int) -> Graph:
    return multipartite(*[1] * order)


def without_an_edge(graph: Graph) -> Graph:
    if not graph.edges:
        raise InputError("the graph has no edge to remove")
    return from_edges(graph.vertices, graph.edges[1:])


def side_by_side(parts: Iterable[Graph], is_joined: bool = False) -> Graph:
    """The disjoint union; or the join, which has every edge between two parts as well."""
    edges, order = list[tuple[int, int]](), 0
    for part in parts:
        check_order(end := order + part.vertices)
        edges += [(order + i, order + j) for i, j in part.edges]
        edges += product(range(order), range(order, end)) if is_joined else ()
        order = end
    return from_edges(order, edges)


def complement(graph: Graph) -> Graph:
    return from_edges(graph.vertices, {*combinations(range(graph.vertices), 2)} - {*graph.edges})


def circulant(order: int, *steps: int) -> Graph:
    check_order(order)
    return by_rule(range(order), lambda i, j: j - i in steps or order - (j - i) in steps)


def lcf(order: int, *jumps: int) -> Graph:
    """A cubic graph in Lederberg-Coxeter-Frucht notation: a cycle, and a chord from each vertex by these jumps."""
    return ring_with_chords(order, *((at, (at + jumps[at % len(jumps)]) % order) for at in range(order)))


def generalised_petersen(sides: int, step: int) -> Graph:
    if not 0 < 2 * step < sides:
        raise InputError("GP(n,k) needs 0 < 2k < n, and a prism at least 3 sides")
    check_order(2 * sides)
    inner = [(sides + at, sides + (at + step) % sides) for at in range(sides)]
    return from_edges(2 * sides, [*cycle_edges(range(sides)), *inner, *((at, sides + at) for at in range(sides))])


def prism(sides: int) -> Graph:
    return generalised_petersen(sides, 1)


def antiprism(sides: int) -> Graph:
    _at_least(6, 2 * sides, "an antiprism")
    return circulant(2 * sides, 1, 2)


def grid(rows: int, columns: int) -> Graph:
    check_order(rows * columns)
    return by_rule(product(range(rows), range(columns)), lambda a, b: abs(a[0] - b[0]) + abs(a[1] - b[1]) == 1)


def friendship(triangles: int) -> Graph:
    check_order(2 * triangles + 1)
    return by_rule(range(2 * triangles + 1), lambda i, j: i == 0 or (i % 2 and j == i + 1))


def is_paley_prime(number: int) -> bool:
    return number % 4 == 1 and number > 1 and all(number % factor for factor in range(2, isqrt(number) + 1))


def paley(prime: int) -> Graph:
    if not is_paley_prime(prime):
        raise InputError("a Paley graph is built here for a prime that leaves 1 when divided by 4")
    return circulant(prime, *{root * root % prime for root in range(1, prime)})


def hoffman_singleton() -> Graph:
    """Robertson's five pentagons and five pentagrams: vertex j of pentagon h meets vertex hi + j of pentagram i."""

    def are_adjacent(a: tuple[int, ...], b: tuple[int, ...]) -> bool:
        if a[0] != b[0]:
            return b[2] == (a[1] * b[1] + a[2]) % 5
        return a[1] == b[1] and b[2] - a[2] in ((2, 3) if a[0] else (1, 4))

    return by_rule(product(range(2), range(5), range(5)), are_adjacent)


def moser_spindle() -> Graph:
    """Two rhombi of two triangles each, which share one tip and have their other tips joined."""
    rhombi = [edge for a, b, tip in ((1, 2, 3), (4, 5, 6)) for edge in ((0, a), (0, b), (a, b), (a, tip), (b, tip))]
    return from_edges(7, [*rhombi, (3, 6)])


def mycielskian(graph: Graph) -> Graph:
    order = graph.vertices
    shadows = [(i, order + j) for edge in graph.edges for i, j in (edge, edge[::-1])]
    return from_edges(2 * order + 1, [*graph.edges, *shadows, *((order + at, 2 * order) for at in range(order))])


def clebsch() -> Graph:
    """The one of degree 5: the 4-cube with its opposite vertices joined."""
    return by_rule(range(16), lambda i, j: (i ^ j).bit_count() in (1, 4))


def shrikhande() -> Graph:
    steps = {(0, 1), (1, 0), (1, 1), (0, 3), (3, 0), (3, 3)}
    return by_rule(product(range(4), range(4)), lambda a, b: ((a[0] - b[0]) % 4, (a[1] - b[1]) % 4) in steps)


def coxeter() -> Graph:
    """The triples of seven points that are not lines of the Fano plane, joined where they are disjoint."""
    triples = ({a, b, c} for a, b, c in combinations(range(1, 8), 3) if a ^ b ^ c)
    return by_rule(triples, set.isdisjoint)


def schlaefli() -> Graph:
    """The 27 lines on a cubic surface, joined where skew: aᵢ and bᵢ are {i, 6} and {i, 7}, and cᵢⱼ is {i, j}."""
    lines = [set(pair) for pair in combinations(range(8), 2) if pair != (6, 7)]
    return by_rule(lines, lambda a, b: (len(a & b) == 1) != (len((a ^ b) & {6, 7}) == 1 and not a & b & {6, 7}))


def golomb() -> Graph:
    """A wheel of six spokes, with every second rim vertex joined to a corner of one triangle."""
    return from_edges(10, [*wheel(7).edges, *cycle_edges([7, 8, 9]), (1, 7), (3, 8), (5, 9)])


def herschel() -> Graph:
    """The vertices and faces of a triangular prism, joined where they meet."""
    faces = [(0, 1, 2), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)]
    return from_edges(11, ((vertex, 6 + at) for at, face in enumerate(faces) for vertex in face))


def folkman() -> Graph:
    """K₅ with each edge subdivided and each of its vertices doubled."""
    pairs = enumerate(combinations(range(5), 2), 10)
    return from_edges(20, ((2 * end + twin, middle) for middle, ends in pairs for end in ends for twin in (0, 1)))
