"""The checks that make vertices and edges a simple graph."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from graphdb.errors import InputError
from graphdb.formats.tables.cells import number
from graphdb.formats.text import LineError, note, shown
from graphdb.maths.graph import MAX_VERTICES, Graph, Name, check_order, from_edges
from graphdb.wording import counted

# Each edge of the largest graph, from both ends.
MOST_EDGES = MAX_VERTICES * (MAX_VERTICES - 1)


class Edge(NamedTuple):
    number: int
    tail: Name
    head: Name

    def __str__(self) -> str:
        return f"{self.tail}-{self.head}"


def vertex_name(text: str) -> Name:
    """An integer if it is written as one, which numpy.savetxt does with an exponent."""
    if re.fullmatch(r"-?(?!0\d)\d{1,15}(\.0+)?|\d(\.\d+)?[eE]\+0\d", text) and float(text).is_integer():
        return int(float(text))
    return text


def loosely(name: Name) -> str:
    """A name without its case and punctuation."""
    return (
        str(name)
        if isinstance(name, int)
        else re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold()) or name
    )


def check_order_at(number: int, vertices: int) -> None:
    try:
        check_order(vertices)
    except InputError as error:
        raise LineError(number, str(error)) from None


def check_edge_count(number: int, edges: int) -> None:
    if edges > MOST_EDGES + 1:
        raise LineError(number, f"so many edges are above the limit of {MAX_VERTICES} vertices, or are repeated")


def check_declared(number: int, found: int, declared: int, noun: str, by: str) -> None:
    if found != declared:
        fault, how = ("truncated", "fewer") if found < declared else ("too long", "more")
        has = f"{counted(found, noun)}, {how} than the {declared:,} that {by} declares"
        raise LineError(number, f"the input is {fault}: it has {has}")


def check_weight(line: int, weight: object) -> None:
    if weight is not None and number(str(weight).strip()) != 1:
        raise LineError(line, f"{shown(weight)} is a weight; edges must have no weights other than 1")


def weight_in(attributes: Mapping[Any, Any]) -> object:
    return next((value for key, value in attributes.items() if str(key).lower() == "weight"), None)


def directed(number: int, subject: str = "the graph") -> LineError:
    return LineError(number, f"{subject} is directed; only undirected graphs are taken")


def unordered(edges: Iterable[Edge]) -> Iterable[Edge]:
    """Edges with their ends sorted, where there is no direction in which a repeat could be innocent."""
    return (Edge(edge.number, *sorted(edge[1:], key=str)) for edge in edges)


def labelled(graph: Graph, labels: Sequence[object]) -> Graph:
    """The graph with labels in place of its ids, if every vertex has one of its own."""
    names = tuple(vertex_name(str(label)) for label in labels if label not in (None, ""))
    if len(set(names)) != graph.vertices or names == graph.names:
        return graph
    return Graph(graph.graph6, names)


def _note_near_names(names: Iterable[Name]) -> None:
    first: dict[str, Name] = {}
    near = [(other, name) for name in names if (other := first.setdefault(loosely(name), name)) != name]
    if near:
        pairs = ", ".join(f"{shown(other)} and {shown(name)}" for other, name in near[:5]) + ", …" * (len(near) > 5)
        note("%s differ only in case or punctuation, and are taken as two vertices", pairs)


def simple_graph(
    start: int, edges: Iterable[Edge], names: Sequence[Name] | None = None, *, mirrored: bool = False
) -> Graph:
    """Each edge must be listed once, or else (always, if `mirrored`) every edge from both ends.

    Edges are checked as they come, so that no more of them are read after a fault. `start` is the graph's first line.
    """
    if names is not None:
        check_order_at(start, len(names))
    position = {name: at for at, name in enumerate(names or ())}
    if names and len(position) < len(names):
        twice = next(name for at, name in enumerate(names) if position[name] != at)
        raise LineError(start, f"vertex {shown(twice)} is declared twice")
    listed: dict[tuple[Name, Name], Edge] = {}
    for edge in edges:
        line, tail, head = edge
        if tail == head:
            raise LineError(line, f"vertex {shown(tail)} has a loop; only simple graphs are taken")
        if (tail, head) in listed:
            raise LineError(line, f"the edge {shown(edge)} is repeated; only simple graphs are taken")
        listed[tail, head] = edge
        for name in (tail, head):
            if name not in position:
                if names is not None:
                    raise LineError(line, f"vertex {shown(name)} is used but never declared")
                position[name] = len(position)
                check_order_at(line, len(position))
    check_order_at(start, len(position))
    _check_directions(listed, mirrored)
    numbers = sorted(name for name in position if isinstance(name, int))
    if len(numbers) < len(position):
        _note_near_names(position)
    elif names is None:
        position = {name: at for at, name in enumerate(numbers)}
        if numbers[0] in (0, 1) and numbers[-1] - numbers[0] >= len(numbers):
            note("some numbers below %d are in no edge, and are not taken as vertices", numbers[-1])
    return from_edges(len(position), ((position[tail], position[head]) for tail, head in listed), position)


def _check_directions(listed: Mapping[tuple[Name, Name], Edge], mirrored: bool) -> None:
    one_way = [edge for edge in listed.values() if (edge.head, edge.tail) not in listed]
    if one_way and (mirrored or len(one_way) < len(listed)):
        odd = one_way[0] if mirrored else [edge for edge in listed.values() if (edge.head, edge.tail) in listed][-1]
        how = "from one end only" if mirrored else "from both ends, and others from one"
        cause = f"the edge {shown(odd)} is listed {how}"
        raise LineError(odd.number, f"{cause}: a directed graph or a repeated edge, and only simple graphs are taken")


def numbered_graph(start: int, edges: Sequence[Edge], order: int) -> Graph:
    """A graph of a declared order, whose vertices count from 1 unless an edge uses 0."""
    check_order_at(start, order)
    first = int(not any(0 in edge[1:] for edge in edges))
    return simple_graph(start, edges, range(first, first + order))


def from_library(start: int, graph: Any) -> Graph:
    """What one of NetworkX's readers returned, checked. Its vertices' `label` attributes name them."""
    if graph.is_directed():
        raise directed(start)
    for _, _, attributes in graph.edges(data=True):
        check_weight(start, weight_in(attributes))
    edges = (Edge(start, vertex_name(str(tail)), vertex_name(str(head))) for tail, head in graph.edges())
    found = simple_graph(start, unordered(edges), [vertex_name(str(node)) for node in graph])
    return labelled(found, [label for _, label in graph.nodes(data="label")])
