"""Simple graphs, held as graph6 and worked on as one bitmask of neighbours per vertex."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from graphdb.errors import InputError

if TYPE_CHECKING:
    import networkx as nx

# Exact arithmetic on a dense graph of this order takes about half a minute.
MAX_VERTICES = 400

Name = int | str
Rows = Sequence[int]


def check_order(vertices: int) -> None:
    if vertices < 1:
        raise InputError("a graph needs at least one vertex")
    if vertices > MAX_VERTICES:
        raise InputError(f"{vertices:,} vertices is above the limit of {MAX_VERTICES}")


def cycle_edges(cycle: Sequence[int]) -> list[tuple[int, int]]:
    """Each vertex with the next, and the last with the first. One vertex alone is a loop."""
    return list(zip(cycle, [*cycle[1:], *cycle[:1]]))


def members(mask: int) -> Iterator[int]:
    """The vertices of a bitmask, ascending."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def neighbourhood(rows: Rows, mask: int) -> int:
    reached = 0
    for vertex in members(mask):
        reached |= rows[vertex]
    return reached


def layers(rows: Rows, start: int) -> list[int]:
    """The vertices at distance 0, 1, 2, … from `start`."""
    found = []
    seen = frontier = 1 << start
    while frontier:
        found.append(frontier)
        frontier = neighbourhood(rows, frontier) & ~seen
        seen |= frontier
    return found


def component_layers(rows: Rows) -> Iterator[list[int]]:
    """The distance layers of each component, from its first vertex."""
    left = (1 << len(rows)) - 1
    while left:
        found = layers(rows, next(members(left)))
        left &= ~sum(found)
        yield found


def graph6_bits(text: str) -> str:
    """The six data bits of each graph6 or sparse6 character, as a string of 0 and 1."""
    return "".join(f"{ord(character) - 63:06b}" for character in text)


def split_order(graph6: str) -> tuple[int, str]:
    """The number of vertices that a graph6 string declares, and the rest of the string."""
    if graph6[0] != "~":
        return ord(graph6[0]) - 63, graph6[1:]
    start, end = (2, 8) if graph6[1:2] == "~" else (1, 4)
    if len(graph6) < end:
        raise InputError("the line is truncated inside its vertex count")
    return int(graph6_bits(graph6[start:end]), 2), graph6[end:]


@dataclass(frozen=True)
class Graph:
    """A simple graph with its vertices in a fixed order. Get one from `read_graphs` or an `Analysis`.

    Vertices are positions from 0; `names` holds what the user called them.

    >>> from graphdb import read_graphs
    >>> [graph] = read_graphs("a-b b-c")
    >>> graph.graph6, graph.names, graph.edges
    ('Bg', ('a', 'b', 'c'), [(0, 1), (1, 2)])
    """

    graph6: str
    _names: tuple[Name, ...] | None = None

    @property
    def vertices(self) -> int:
        return split_order(self.graph6)[0]

    @property
    def names(self) -> tuple[Name, ...]:
        return self._names or tuple(range(self.vertices))

    @property
    def edges(self) -> list[tuple[int, int]]:
        return [(i, j) for i, row in enumerate(self._rows) for j in members(row) if i < j]

    @property
    def adjacency(self) -> list[list[int]]:
        order = range(self.vertices)
        return [[row >> j & 1 for j in order] for row in self._rows]

    def to_networkx(self) -> nx.Graph:
        import networkx as nx

        names = self.names
        graph = nx.empty_graph(names)
        graph.add_edges_from((names[i], names[j]) for i, j in self.edges)
        return graph

    @cached_property
    def _rows(self) -> tuple[int, ...]:
        order, body = split_order(self.graph6)
        bits = graph6_bits(body)
        rows = [0] * order
        for j in range(1, order):
            start = j * (j - 1) // 2
            rows[j] = int(bits[start : start + j][::-1], 2)
            for i in members(rows[j]):
                rows[i] |= 1 << j
        return tuple(rows)


def rows_of(graph: Graph) -> Rows:
    """Each vertex's neighbours as a bitmask. A function, so that it stays out of `Graph`'s public face."""
    return graph._rows


def from_edges(vertices: int, edges: Iterable[tuple[int, int]], names: Iterable[Name] | None = None) -> Graph:
    check_order(vertices)
    bits = ["0"] * (vertices * (vertices - 1) // 2 + 5)
    for edge in edges:
        i, j = sorted(edge)
        bits[j * (j - 1) // 2 + i] = "1"
    text = (f"{vertices:06b}" if vertices < 63 else f"111111{vertices:018b}") + "".join(bits)
    graph6 = "".join(chr(63 + int(text[at : at + 6], 2)) for at in range(0, len(text) - 5, 6))
    return Graph(graph6, None if names is None else tuple(names))
