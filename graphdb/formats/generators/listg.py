"""What nauty's listg and showg print: lists, matrices and edges, whole or as a triangle, with or without -q."""

import re
from collections.abc import Iterator

from graphdb.formats.document import Document, Format
from graphdb.formats.lists import adjacency
from graphdb.formats.network import (
    Edge,
    Network,
    check_declared,
    check_order_at,
    vertex_name,
)
from graphdb.formats.tables.cells import integers
from graphdb.formats.text import Line, LineError, shown
from graphdb.maths.graph import Name

_HEADING = r"Graph \d+, order (\d{1,9})\.|n=(\d{1,9}) \$=\d+ g"
_DREADNAUT = r"!Graph \d+\.|\$\$"
_PAIRS = r"\d+ \d+(?:  \d+ \d+)*+"
_TRIED = 50


class _Lines:
    """Lines with one to look at, which past the end is empty."""

    def __init__(self, document: Document) -> None:
        self.next = Line(document.first.number, "")
        self._lines = (line for line in document.data() if not re.fullmatch(_DREADNAUT, line.text))
        self.take()

    def take(self) -> Line:
        line, self.next = self.next, next(self._lines, Line(self.next.number, ""))
        return line


def _bits(text: str) -> str:
    bits = text.replace(" ", "")
    return "" if bits.strip("01") else bits


def _read(document: Document) -> Iterator[Network]:
    lines = _Lines(document)
    while lines.next.text:
        number, text, _ = lines.take()
        heading = re.fullmatch(_HEADING, text)
        sizes = [int(heading[1] or heading[2])] if heading else integers(text)
        if not sizes or len(sizes) > 2 or text.startswith("0"):
            raise LineError(number, f"{shown(text)} stands where a graph should start; the one above may be too long")
        order = sizes[0]
        check_order_at(number, order)
        if heading and re.fullmatch(rf"{order} \d{{1,9}}", lines.next.text):
            sizes = integers(lines.take().text) or sizes
        if len(sizes) == 2:
            yield _from_pairs(lines, number, order, sizes[1])
        elif ":" in lines.next.text:
            yield _from_lists(lines, number, order)
        else:
            yield _from_matrix(lines, number, order)
        if heading and lines.next.text and not re.fullmatch(_HEADING, lines.next.text):
            raise LineError(lines.next.number, f"the graph is longer than line {number} declares")


def _from_pairs(lines: _Lines, start: int, order: int, size: int) -> Network:
    edges: list[Edge] = []
    while len(edges) < min(size, order * order) and (ends := integers(lines.next.text)) and len(ends) % 2 == 0:
        number = lines.take().number
        edges += [Edge(number, tail, head) for tail, head in zip(ends[::2], ends[1::2])]
    check_declared(start, len(edges), size, "edge", "this line")
    first = int(any(order in edge.ends for edge in edges))
    return Network(start, edges, range(first, first + order))


def _from_lists(lines: _Lines, start: int, order: int) -> Network:
    names: list[Name] = []
    edges: list[Edge] = []
    while len(names) < order and (entry := re.fullmatch(adjacency.ENTRY, lines.next.text)):
        number, text = lines.take().number, entry[2]
        names.append(vertex_name(entry[1]))
        near = adjacency.neighbours(text)
        while not text.endswith(";") and len(near) < order and re.fullmatch(r"[\d ]+;?", lines.next.text):
            near += adjacency.neighbours(text := lines.take().text)  # a folded list
        edges += [Edge(number, names[-1], other) for other in near]
    check_declared(start, len(names), order, "list", "this line")
    position = {name: at for at, name in enumerate(names)}
    is_triangle = all(position[edge.tail] < position.get(edge.head, order) for edge in edges)
    return Network(start, edges, names, is_directed=not is_triangle)


def _from_matrix(lines: _Lines, start: int, order: int) -> Network:
    is_triangle = lines.next.text != "0" if order == 1 else len(_bits(lines.next.text)) == order - 1
    edges = []
    for vertex in range(order - is_triangle):
        first = vertex + 1 if is_triangle else 0
        number, text, _ = lines.take()
        if len(bits := _bits(text)) != order - first:
            raise LineError(number if text else start, f"the matrix is truncated, or is not one of order {order}")
        edges += [Edge(number, vertex, other) for other, bit in enumerate(bits, first) if bit == "1"]
    return Network(start, edges, range(order), is_directed=not is_triangle)


def _has_heading(document: Document) -> bool:
    text = document.first.text
    return " " in text and bool(re.fullmatch(rf"{_HEADING}|!Graph \d+\.", text))


def _is_quiet(document: Document) -> bool:
    """With -q, the heading is the bare order, or for -e the order and the size."""
    sizes = integers(document.first.text)
    if not sizes or len(sizes) > 2 or not sizes[0]:
        return False
    below = [line.text for line in document.peek(_TRIED + 1)[1:]]
    if len(sizes) == 2:
        # Two spaces between pairs tell these from the rows of an edge list.
        return all(re.fullmatch(_PAIRS, text) for text in below) and any("  " in text for text in below)
    if below and re.fullmatch(r"\d+\s*:[\d\s]*;?", below[0]):
        return True
    widths = [len(_bits(text)) for text in below]
    whole, triangle = [sizes[0]] * min(sizes[0], _TRIED), list(range(sizes[0] - 1, 0, -1)[:_TRIED])
    is_whole = widths[: len(whole)] == whole and below[0][0] == "0"
    return is_whole or (bool(triangle) and widths[: len(triangle)] == triangle)


FORMAT = Format(
    "listg",
    "The lists, matrices and edges of nauty's `listg` and `showg`, also with `-d`, `-q` and `-t`.",
    _read,
    signature=_has_heading,
    shape=_is_quiet,
    holds=("adjacency", "edges", "matrix"),
)
