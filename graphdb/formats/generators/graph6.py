"""nauty's graph6, sparse6 and digraph6, read strictly."""

import re

from graphdb.errors import InputError
from graphdb.formats.network import Edge, Network
from graphdb.formats.simple import ADVICE, simple_graph
from graphdb.formats.text import shown
from graphdb.maths.graph import Graph, check_order, from_edges, graph6_bits, split_order
from graphdb.wording import counted

HEADERS = (">>graph6<<", ">>sparse6<<", ">>digraph6<<")
_MARKS = {":": "sparse6", ";": "sparse6", "&": "digraph6"}
_OUTSIDE = re.compile("[^?-~]")


def without_header(text: str) -> str:
    return text.partition("<<")[2].lstrip() if text.startswith(HEADERS) else text


def body_size(order: int) -> tuple[int, int]:
    """How many characters follow the order in graph6, and how many bits of the last are padding."""
    pairs = order * (order - 1) // 2
    return (pairs + 5) // 6, -pairs % 6


def parse(text: str) -> Graph:
    """A simple graph, for a caller that takes no other."""
    try:
        return found if isinstance(found := as_written(text), Graph) else simple_graph(found)
    except InputError as error:
        raise InputError(str(error).removesuffix(f"; {ADVICE}")) from None


def as_written(text: str, number: int = 0, previous: Graph | Network | None = None) -> Graph | Network:
    """Incremental sparse6 lists the edges that differ from those of the `previous` graph."""
    kind = _MARKS.get(text[:1], "graph6")
    is_marked = kind != "graph6"
    if stray := _OUTSIDE.search(text, is_marked):
        raise InputError(
            f"{shown(stray[0])} at column {stray.start() + 1} cannot be {kind}, which has only the characters ? to ~"
        )
    if is_marked and text[0] == ";":
        if not isinstance(previous, Graph):
            raise InputError("this is incremental sparse6, and the graph that it changes is missing or not simple")
        before, changed = set(previous.edges), _sparse_edges(previous.vertices, text[1:])
        return _sparse_graph(
            number, previous.vertices, [*before.difference(changed), *(e for e in changed if e not in before)]
        )
    if len(text) == is_marked:
        raise InputError(f"the {kind} line is truncated: it has no vertex count")
    order, body = split_order(text[is_marked:])
    check_order(order)
    if kind == "sparse6":
        return _sparse_graph(number, order, _sparse_edges(order, body))
    needed, padding = ((order * order + 5) // 6, -order * order % 6) if is_marked else body_size(order)
    if len(body) != needed:
        fault = "truncated" if len(body) < needed else "too long"
        raise InputError(
            f"the {kind} line is {fault}: {counted(order, 'vertex')} need{'s' * (order == 1)}"
            f" {counted(needed + len(text) - len(body), 'character')}, and it has {len(text)}"
        )
    if body and (ord(body[-1]) - 63) % (1 << padding):
        raise InputError(f"the {kind} line is damaged: its last character sets bits past the last edge")
    if is_marked:
        arcs = [Edge(number, *divmod(at, order)) for at, bit in enumerate(graph6_bits(body)) if bit == "1"]
        return Network(number, arcs, range(order), is_directed=True, is_named=False)
    if text[0] == "~" and (order < 63 or text[1] == "~"):
        return from_edges(order, Graph(text).edges)
    return Graph(text)


def _sparse_graph(number: int, order: int, edges: list[tuple[int, int]]) -> Graph | Network:
    if len({edge for edge in edges if edge[0] != edge[1]}) == len(edges):
        return from_edges(order, edges)
    return Network(number, [Edge(number, *edge) for edge in edges], range(order), is_named=False)


def _sparse_edges(order: int, body: str) -> list[tuple[int, int]]:
    if len(body) > 2 * order * order + 1000:
        raise InputError(f"the sparse6 line is too long for {counted(order, 'vertex')}")
    width = (order - 1).bit_length()
    bits = graph6_bits(body)
    edges = []
    vertex = at = 0
    while at + width < len(bits):
        other = int("0" + bits[at + 1 : at + 1 + width], 2)
        vertex += bits[at] == "1"
        if max(vertex, other) >= order:
            break
        if other <= vertex:
            edges.append((other, vertex))
        vertex = max(vertex, other)
        at += 1 + width
    # What is left must be padding: under one character, and ones after at most one zero.
    if len(bits) - at >= 6 or "0" in bits[at + 1 :]:
        raise InputError("the sparse6 line is truncated or damaged: it does not end after a whole edge")
    return edges


def is_valid(text: str, *, must_be_simple: bool = True) -> bool:
    try:
        found = as_written(text)
    except InputError:
        return False
    return isinstance(found, Graph) or not must_be_simple
