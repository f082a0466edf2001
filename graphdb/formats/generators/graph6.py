"""nauty's graph6 and sparse6, read strictly: whatever is not exactly a simple graph is refused."""

import re

from graphdb.errors import InputError
from graphdb.formats.text import shown
from graphdb.maths.graph import Graph, check_order, from_edges, graph6_bits, split_order
from graphdb.wording import counted

HEADERS = (">>graph6<<", ">>sparse6<<")
_OUTSIDE = re.compile("[^?-~]")


def without_header(text: str) -> str:
    return text.removeprefix(HEADERS[0]).removeprefix(HEADERS[1]).lstrip() if text[:1] == ">" else text


def body_size(order: int) -> tuple[int, int]:
    """How many characters follow the order in graph6, and how many bits of the last are padding."""
    pairs = order * (order - 1) // 2
    return (pairs + 5) // 6, -pairs % 6


def parse(text: str, previous: Graph | None = None) -> Graph:
    """Incremental sparse6 lists the edges that differ from those of the `previous` graph."""
    if text.startswith(("&", ">>digraph6")):
        raise InputError("this is digraph6, a directed graph; only undirected graphs are taken")
    is_sparse = text.startswith((":", ";"))
    kind = "sparse6" if is_sparse else "graph6"
    if stray := _OUTSIDE.search(text, is_sparse):
        raise InputError(
            f"{shown(stray[0])} at column {stray.start() + 1} cannot be {kind}, which has only the characters ? to ~"
        )
    if is_sparse and text[0] == ";":
        if previous is None:
            raise InputError("this is incremental sparse6, and the graph that it changes is missing")
        return from_edges(previous.vertices, _sparse_edges(previous.vertices, text[1:]) ^ set(previous.edges))
    if len(text) == is_sparse:
        raise InputError(f"the {kind} line is truncated: it has no vertex count")
    order, body = split_order(text[is_sparse:])
    check_order(order)
    if is_sparse:
        return from_edges(order, _sparse_edges(order, body))
    needed, padding = body_size(order)
    if len(body) != needed:
        fault = "truncated" if len(body) < needed else "too long"
        raise InputError(
            f"the graph6 line is {fault}: {counted(order, 'vertex')} need{'s' * (order == 1)}"
            f" {counted(needed + len(text) - len(body), 'character')}, and it has {len(text)}"
        )
    if body and (ord(body[-1]) - 63) % (1 << padding):
        raise InputError("the graph6 line is damaged: its last character sets bits past the last edge")
    if text[0] == "~" and (order < 63 or text[1] == "~"):
        return from_edges(order, Graph(text).edges)
    return Graph(text)


def _sparse_edges(order: int, body: str) -> set[tuple[int, int]]:
    if len(body) > 2 * order * order + 20:
        raise InputError(f"the sparse6 line is too long for {counted(order, 'vertex')} without repeated edges")
    width = (order - 1).bit_length()
    bits = graph6_bits(body)
    edges: set[tuple[int, int]] = set()
    vertex = at = 0
    while at + width < len(bits):
        other = int("0" + bits[at + 1 : at + 1 + width], 2)
        vertex += bits[at] == "1"
        if max(vertex, other) >= order:
            break
        if other == vertex:
            raise InputError(f"vertex {vertex} has a loop; only simple graphs are taken")
        if (other, vertex) in edges:
            raise InputError(f"the edge {other}-{vertex} is repeated; only simple graphs are taken")
        if other < vertex:
            edges.add((other, vertex))
        vertex = max(vertex, other)
        at += 1 + width
    # What is left must be padding: under one character, and ones after at most one zero.
    if len(bits) - at >= 6 or "0" in bits[at + 1 :]:
        raise InputError("the sparse6 line is truncated or damaged: it does not end after a whole edge")
    return edges


def is_valid(text: str) -> bool:
    try:
        parse(text)
    except InputError:
        return False
    return True
