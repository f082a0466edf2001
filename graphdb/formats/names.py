"""Graphs by name."""

import re
from collections.abc import Callable
from itertools import combinations, pairwise

from graphdb.errors import InputError
from graphdb.maths.graph import MAX_VERTICES, Graph, check_order, cycle_edges, from_edges


def _at_least(least: int, size: int, family: str) -> None:
    if size < least:
        raise InputError(f"a {family} needs at least {least} vertices")


def _path(order: int) -> Graph:
    return from_edges(order, pairwise(range(order)))


def _cycle(order: int) -> Graph:
    _at_least(3, order, "cycle")
    return from_edges(order, cycle_edges(range(order)))


def _wheel(order: int) -> Graph:
    _at_least(4, order, "wheel")
    return from_edges(order, cycle_edges(range(1, order)) + [(0, rim) for rim in range(1, order)])


def _multipartite(*sizes: int) -> Graph:
    check_order(sum(sizes))
    parts = [part for part, size in enumerate(sizes) for _ in range(size)]
    return from_edges(len(parts), ((i, j) for i, j in combinations(range(len(parts)), 2) if parts[i] != parts[j]))


def _hypercube(dimension: int) -> Graph:
    order = 1 << dimension
    check_order(order if dimension < 64 else MAX_VERTICES + 1)
    return from_edges(order, ((v, v ^ 1 << bit) for v in range(order) for bit in range(dimension)))


def _ring_with_chords(order: int, *chords: tuple[int, int]) -> Graph:
    return from_edges(order, [*cycle_edges(range(order)), *chords])


def _from_networkx(name: str) -> Graph:
    import networkx as nx

    graph = nx.convert_node_labels_to_integers(getattr(nx, f"{name}_graph")(), ordering="sorted")
    return from_edges(len(graph), graph.edges)


def _fullerene() -> Graph:
    """C₆₀, the truncated icosahedron: a vertex for each end of each of the icosahedron's edges."""
    solid = _from_networkx("icosahedral").to_networkx()
    ends = sorted((v, w) for v in solid for w in solid[v])
    pairs = combinations(enumerate(ends), 2)
    return from_edges(
        len(ends), ((i, j) for (i, a), (j, b) in pairs if a == b[::-1] or (a[0] == b[0] and b[1] in solid[a[1]]))
    )


# A star or a wheel is numbered by all its vertices, as in the paper: S6 is K1,5.
_FAMILIES: dict[str, Callable[[int], Graph]] = {
    "p|path": _path,
    "c|cycle": _cycle,
    "k|complete": lambda order: _multipartite(*[1] * order),
    "s|star": lambda order: _multipartite(1, order - 1),
    "w|wheel": _wheel,
    "q|hypercube": _hypercube,
}

_NETWORKX = "petersen heawood desargues pappus frucht chvatal tutte bull diamond house"

NAMED: dict[str, Callable[[], Graph]] = {
    "ethylene": lambda: _path(2),
    "butadiene": lambda: _path(4),
    "benzene": lambda: _cycle(6),
    "fulvene": lambda: from_edges(6, [*cycle_edges(range(5)), (0, 5)]),
    "pentalene": lambda: _ring_with_chords(8, (0, 4)),
    "naphthalene": lambda: _ring_with_chords(10, (0, 5)),
    "azulene": lambda: _ring_with_chords(10, (0, 4)),
    "anthracene": lambda: _ring_with_chords(14, (0, 5), (7, 12)),
    "phenanthrene": lambda: _ring_with_chords(14, (0, 5), (6, 11)),
    "fullerene": _fullerene,
    "buckminsterfullerene": _fullerene,
    "triangle": lambda: _cycle(3),
    "claw": lambda: _multipartite(1, 3),
    "paw": lambda: from_edges(4, [*cycle_edges(range(3)), (0, 3)]),
    "tetrahedron": lambda: _multipartite(1, 1, 1, 1),
    "cube": lambda: _hypercube(3),
    "octahedron": lambda: _multipartite(2, 2, 2),
    "dodecahedron": lambda: _from_networkx("dodecahedral"),
    "icosahedron": lambda: _from_networkx("icosahedral"),
    **{name: lambda name=name: _from_networkx(name) for name in _NETWORKX.split()},  # type: ignore[misc]
}

_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_NUMBERED = re.compile(r"([a-z]+)[ _]?[{(]?([0-9]{1,12}(?:, ?[0-9]{1,12})*)[})]?")


def maker(text: str) -> Callable[[], Graph] | None:
    """What builds the graph of this name, or None if it is no name."""
    word = text.lower().translate(_SUBSCRIPTS)
    match = _NUMBERED.fullmatch(word)
    if not match:
        return NAMED.get(word.removesuffix(" graph"))
    sizes = [int(size) for size in match[2].split(",")]
    if len(sizes) > 1:
        return (lambda: _multipartite(*sizes)) if match[1] == "k" else None
    family = next((build for prefixes, build in _FAMILIES.items() if match[1] in prefixes.split("|")), None)

    def build() -> Graph:
        assert family
        check_order(sizes[0])
        return family(sizes[0])

    return build if family else None
