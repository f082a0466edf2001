"""nauty's graph6 and sparse6, read strictly: whatever is not exactly a simple graph is refused."""

import re

from graphdb.errors import InputError
from graphdb.formats.text import shown
from graphdb.maths.graph import Graph, check_order, from_edges, graph6_bits, split_order

HEADERS = (">>graph6<<", ">>sparse6<<")
_OUTSIDE = re.compile("[^?-~]")


def without_header(text: str) -> str:
    return text.removeprefix(HEADERS[0]).removeprefix(HEADERS[1]).lstrip() if text[0] == ">" else text


def parse(text: str) -> Graph:
    if text.startswith(("&", ">>digraph6")):
        raise InputError("this is digraph6, a directed graph; only undirected graphs are taken")
    if text.startswith(";"):
        raise InputError("incremental sparse6 is not read; `copyg -g` converts it")
    is_sparse = text.startswith(":")
    kind = "sparse6" if is_sparse else "graph6"
    if stray := _OUTSIDE.search(text, is_sparse):
        raise InputError(
            f"{shown(stray[0])} at column {stray.start() + 1} cannot be {kind}, which has only the characters ? to ~"
        )
    if len(text) == is_sparse:
        raise InputError(f"the {kind} line is truncated: it has no vertex count")
    order, body = split_order(text[is_sparse:])
    check_order(order)
    if is_sparse:
        return _sparse(order, body)
    padding = -(order * (order - 1) // 2) % 6
    needed = (order * (order - 1) // 2 + padding) // 6
    if len(body) != needed:
        fault = "truncated" if len(body) < needed else "too long"
        raise InputError(
            f"the graph6 line is {fault}: {order} vertices need {needed + len(text) - len(body)} characters,"
            f" and it has {len(text)}"
        )
    if body and (ord(body[-1]) - 63) % (1 << padding):
        raise InputError("the graph6 line is damaged: its last character sets bits past the last edge")
    if text[0] == "~" and (order < 63 or text[1] == "~"):
        return from_edges(order, Graph(text).edges)
    return Graph(text)


def _sparse(order: int, body: str) -> Graph:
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
    return from_edges(order, edges)


def is_valid(text: str) -> bool:
    try:
        parse(text)
    except InputError:
        return False
    return True
