"""From a network as it was written to a simple graph, or to a symmetric matrix. Every format passes through here."""

from collections import Counter
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NamedTuple

from graphdb.formats.network import Edge, Network, check_order_at, loosely, vertex_name
from graphdb.formats.tables.cells import number
from graphdb.formats.text import LineError, note, note_ignored, shown
from graphdb.maths.graph import Graph, Name, from_edges
from graphdb.wording import counted

# It ends each refusal that the option would lift.
ADVICE = "--simplify (in Python, simplify=True) takes the underlying simple graph"

_DIRECTION, _WEIGHT, _LOOP, _REPEAT, _ZERO = "direction", "weight", "loop", "repeated edge", "zero-weight edge"
# Is told what kind of thing no simple graph has, its line, and the cause in words.
_Meet = Callable[[str, int, str], None]
_Arcs = dict[tuple[Name, Name], Edge]


def _refuse(kind: str, line: int, cause: str) -> None:
    raise LineError(line, f"{cause}{', and only `graphdb matrix` keeps weights' * (kind == _WEIGHT)}; {ADVICE}")


def _value(edge: Edge) -> Fraction | int | None:
    weight = 1 if edge.weight is None else edge.weight
    return weight if isinstance(weight, int | Fraction) else number(str(weight).strip())


def _gathered(network: Network, meet: _Meet) -> tuple[dict[Name, int], _Arcs]:
    """Each vertex's position, and each edge as two arcs. No more edges are read once `meet` has raised."""
    start, names = network.start, network.names
    if names is not None:
        check_order_at(start, len(names))
    position = {name: at for at, name in enumerate(names or ())}
    if names and len(position) < len(names):
        twice = next(name for at, name in enumerate(names) if position[name] != at)
        raise LineError(start, f"vertex {shown(twice)} is declared twice")
    arcs: _Arcs = {}
    ignored: dict[str, None] = {}
    for edge in network.edges:
        line, tail, head = edge[:3]
        for name in (tail, head):
            if name not in position:
                if names is not None:
                    raise LineError(line, f"vertex {shown(name)} is used but never declared")
                position[name] = len(position)
                check_order_at(line, len(position))
        if edge.attributes:
            ignored.update(dict.fromkeys(edge.attributes))
        if tail == head:
            meet(_LOOP, line, f"vertex {shown(tail)} has a loop")
        elif (value := _value(edge)) != 1:
            meet(_ZERO if value == 0 else _WEIGHT, line, f"the edge {shown(edge)} has the weight {shown(edge.weight)}")
            if value == 0:
                continue
        is_undirected = network.direction_of(edge) is False
        if (tail, head) in arcs or (is_undirected and (head, tail) in arcs):
            meet(_REPEAT, line, f"the edge {shown(edge)} is repeated")
        arcs[tail, head] = edge
        if is_undirected:
            arcs[head, tail] = edge
    check_order_at(start, len(position))
    _add_reverses(network, arcs, meet)
    note_ignored("attribute", ignored)
    numbers = sorted(name for name in position if isinstance(name, int))
    if len(numbers) < len(position):
        _note_near_names(name for name in position if isinstance(name, Name))
    elif names is None:
        position = {name: at for at, name in enumerate(numbers)}
        if numbers[0] in (0, 1) and numbers[-1] - numbers[0] >= len(numbers):
            note("some numbers below %d are in no edge, and are not taken as vertices", numbers[-1])
    return position, arcs


def _add_reverses(network: Network, arcs: _Arcs, meet: _Meet) -> None:
    """Where nothing says whether edges have a direction, they must be listed all once or all from both ends."""
    one_way = [edge for (tail, head), edge in arcs.items() if (head, tail) not in arcs]
    unsaid = (edge for edge in reversed(arcs.values()) if network.direction_of(edge) is None)
    both = next((edge for edge in unsaid if edge.tail != edge.head and (edge.head, edge.tail) in arcs), None)
    for edge in one_way:
        if network.direction_of(edge):
            cause = "the graph is directed, and its matrix is not symmetric"
            meet(_DIRECTION, edge.number, f"the edge {shown(edge)} goes one way only: {cause}")
        elif both:
            cause = "is listed from both ends, and others from one: a directed graph or a repeated edge"
            meet(_DIRECTION, both.number, f"the edge {shown(both)} {cause}")
        arcs[edge.head, edge.tail] = edge


def _note_near_names(names: Iterable[Name]) -> None:
    first: dict[str, Name] = {}
    near = [(other, name) for name in names if (other := first.setdefault(loosely(name), name)) != name]
    if near:
        pairs = ", ".join(f"{shown(other)} and {shown(name)}" for other, name in near[:5]) + ", …" * (len(near) > 5)
        note("%s differ only in case or punctuation, and are taken as two vertices", pairs)


def _names(network: Network, ids: Iterable[Name]) -> list[Name]:
    """The labels in place of the ids, if every vertex has one of its own."""
    labels = [vertex_name(str(label)) for label in network.labels if label not in (None, "")]
    return labels if len(set(labels)) == len(ids := list(ids)) else ids


def simple_graph(network: Network, meet: _Meet = _refuse) -> Graph:
    position, arcs = _gathered(network, meet)
    edges = [(i, j) for tail, head in arcs if (i := position[tail]) < (j := position[head])]
    return from_edges(len(position), edges, _names(network, position) if network.is_named else None)


class Simplifier:
    """Makes an input's graphs simple, and says what that drops: at once for the first, and at the end for all."""

    def __init__(self, simplify: bool) -> None:
        self._simplify, self._changed = simplify, 0
        self._dropped: Counter[str] = Counter()

    def graph(self, found: Graph | Network) -> Graph:
        if isinstance(found, Graph) or not self._simplify:
            return found if isinstance(found, Graph) else simple_graph(found)
        before = self._dropped.total()
        graph = simple_graph(found, lambda kind, *_: self._dropped.update([kind]))
        self._changed += self._dropped.total() > before
        if self._changed and not before:
            note("simplifying dropped %s", self._listed())
        return graph

    def finish(self) -> None:
        if self._changed > 1:
            note("in all, simplifying dropped %s from %s", self._listed(), counted(self._changed, "graph"))

    def _listed(self) -> str:
        return ", ".join(counted(count, kind) for kind, count in self._dropped.items())


class LabelledMatrix(NamedTuple):
    entries: list[list[Fraction]]
    names: list[Name]


def weighted_matrix(network: Network) -> LabelledMatrix:
    """The adjacency matrix with weights and loops, in which an edge without a weight is 1."""

    def meet(kind: str, line: int, cause: str) -> None:
        if kind in (_DIRECTION, _REPEAT):
            raise LineError(line, cause)

    position, arcs = _gathered(network, meet)
    entries = [[Fraction()] * len(position) for _ in position]
    for (tail, head), edge in arcs.items():
        if (value := _value(edge)) is None:
            raise LineError(edge.number, f"the weight {shown(edge.weight)} is not a number")
        if position[tail] > position[head] and value != (back := _value(arcs[head, tail])):
            raise LineError(
                edge.number, f"the matrix is not symmetric: it has {value} at {shown(edge)}, but {back} back"
            )
        entries[position[tail]][position[head]] = Fraction(value)
    return LabelledMatrix(entries, _names(network, position))
