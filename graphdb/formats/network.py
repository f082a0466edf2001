"""What a format gives: a graph as it was written, which need not be simple, and the row that it stood in."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from graphdb.errors import InputError
from graphdb.formats.text import LineError
from graphdb.maths.graph import MAX_VERTICES, Graph, Name, check_order
from graphdb.wording import counted

# Each edge of the largest graph, from both ends.
MOST_EDGES = MAX_VERTICES * (MAX_VERTICES - 1)


_NESTED = ("attributes", "data", "metadata", "properties")
_NO_ATTRIBUTES = (
    "source",
    "target",
    "from",
    "to",
    "id",
    "key",
    "label",
    "directed",
    "undirected",
    "graphics",
    *_NESTED,
)


class Edge(NamedTuple):
    number: int
    tail: Name
    head: Name
    weight: object = None
    # None leaves it to the network.
    is_directed: bool | None = None
    # The names of its other values, which are ignored.
    attributes: Sequence[str] = ()

    def __str__(self) -> str:
        return f"{self.tail}-{self.head}"

    @property
    def ends(self) -> tuple[Name, Name]:
        return self.tail, self.head


class Network(NamedTuple):
    """`start` is its first line. Without `names`, its vertices are the ends of its edges."""

    start: int
    edges: Iterable[Edge]
    names: Sequence[Name] | None = None
    # None where the format does not say. Lists of neighbours and matrices hold arcs.
    is_directed: bool | None = None
    labels: Sequence[object] = ()
    is_named: bool = True
    # So few bare numbers may as well be a damaged matrix.
    may_be_matrix: bool = False

    def direction_of(self, edge: Edge) -> bool | None:
        return self.is_directed if edge.is_directed is None else edge.is_directed


class Record(NamedTuple):
    """A graph with the other cells of its row, by heading or else by the column's number."""

    graph: Graph | Network
    cells: Mapping[Any, object]


Found = Graph | Network | Record


def edge_with(number: int, tail: Name, head: Name, values: Mapping[Any, Any], is_directed: bool | None = None) -> Edge:
    """An edge with named values. Its weight is the one called so, or else `value`, as in d3's and Newman's files."""
    for inner in [values[key] for key in _NESTED if isinstance(values.get(key), dict)]:
        values = {**inner, **values}
    keys = {str(key).lower(): key for key, value in values.items() if value not in (None, "")}
    weight = values[keys.pop(word)] if (word := next((w for w in ("weight", "value") if w in keys), "")) else None
    others = [str(key) for word, key in keys.items() if word not in _NO_ATTRIBUTES]
    return Edge(number, tail, head, weight, is_directed, others)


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


def numbered(start: int, edges: Sequence[Edge], order: int) -> Network:
    """A network of a declared order, whose vertices count from 1 unless an edge uses 0."""
    check_order_at(start, order)
    first = int(not any(0 in edge.ends for edge in edges))
    return Network(start, edges, range(first, first + order))
