"""The Trivial Graph Format of yEd: vertices with their labels, a line `#`, then edges."""

from collections.abc import Iterator
from itertools import islice, takewhile

from graphdb.formats.document import SAMPLE, Document, Format
from graphdb.formats.network import (
    Edge,
    Network,
    vertex_name,
)
from graphdb.formats.tables.cells import counts_up, is_numeric
from graphdb.formats.text import Line, LineError, is_filler, shown


def _vertices(lines: Iterator[Line]) -> list[list[str]]:
    above = takewhile(lambda line: line.text != "#", islice(lines, SAMPLE))
    return [line.text.split(maxsplit=1) for line in above if not is_filler(line.text)]


def _is_tgf(document: Document) -> bool:
    """An edge list may hold an empty comment too, but its first column does not count the vertices of the rest."""
    if not any(line.text == "#" for line in islice(document.ahead(), SAMPLE)):
        return False
    vertices = _vertices(document.ahead())
    ids, labels = [vertex[0] for vertex in vertices], [label for vertex in vertices for label in vertex[1:]]
    below = document.peek(len(ids) + 5)[len(ids) :]
    if not ids or (ids[-1].isdecimal() and not ids[0].isdecimal()):
        return False
    if document.is_expected:
        return True
    are_declared = all(set(line.text.split()[:2]) <= set(ids) for line in below)
    are_labels = labels in ([], ids) or not is_numeric(labels)
    return counts_up(ids) and bool(below) and are_declared and are_labels


def _edges(lines: Iterator[Line]) -> Iterator[Edge]:
    for number, text, _ in lines:
        words = text.split(maxsplit=2)
        if is_filler(text):
            continue
        if len(words) < 2:
            raise LineError(number, f"an edge needs two vertices, and {shown(text)} does not have them")
        weight = words[2] if words[2:] and is_numeric(words[2:]) else None
        yield Edge(number, vertex_name(words[0]), vertex_name(words[1]), weight)


def _read(document: Document) -> Iterator[Network]:
    start, lines = document.first.number, document.lines()
    vertices = _vertices(lines)
    ids, labels = [vertex_name(vertex[0]) for vertex in vertices], [vertex[-1] for vertex in vertices]
    yield Network(start, _edges(lines), ids, labels=labels)


FORMAT = Format("tgf", "yEd's Trivial Graph Format.", _read, endings=(".tgf",), shape=_is_tgf)
