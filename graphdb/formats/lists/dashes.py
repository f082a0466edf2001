"""Edges joined by dashes, any number on a line: `0-1 1-2`, `a -- b`, `1 <-> 2`."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from graphdb.formats.document import SAMPLE, Document, Format
from graphdb.formats.network import (
    Edge,
    Network,
    vertex_name,
)
from graphdb.formats.tables.cells import cells_of, is_numeric
from graphdb.formats.tables.vertex_names import are_vertices, is_label
from graphdb.formats.text import Line, LineError, shown

_VERTEX = r"[^\s,;<>–—↔→-]++"
_PAIR = rf"({_VERTEX})\s*+(<->|↔|->|→|--|[-–—])\s*+({_VERTEX})(?:[\s,;]+|$)"


def _pairs(text: str) -> Iterator[re.Match[str] | None]:
    """The pairs on a line, and then None if it holds anything else."""
    pattern, at = re.compile(_PAIR), 0
    while at < len(text):
        yield (pair := pattern.match(text, at))
        at = pair.end() if pair else len(text)


def _ends(lines: Iterable[Line]) -> list[tuple[str, str]]:
    found = islice((pair for line in lines for pair in _pairs(line.text.strip('"'))), SAMPLE)
    return [(pair[1], pair[3]) for pair in found if pair]


def is_dashed(lines: list[Line]) -> bool:
    """Whether the lines open with pairs whose dashes are no minus signs, and no part of the names in two columns."""
    first = lines[0].text.strip('"')
    if not all(islice(_pairs(first), SAMPLE)):
        return bool(re.match(r"\d+\s*(-+|->)\s*\d+(\s|,|$)", first)) and not re.search(r"\s-", first)
    rows = [cells_of(Line(line.number, line.text[:2000])).cells for line in lines]
    cells = [cell for row in rows for cell in row]
    if any(row and is_numeric(row) for row in rows):
        return False
    return not (len(rows) > 1 and all(len(row) == 2 for row in rows) and len(set(cells)) < len(cells))


def _data(document: Document) -> list[Line]:
    lines = document.peek(SAMPLE)
    is_heading = document.header or re.fullmatch(r"(?i)(source|from)\W+(target|to)", lines[0].text)
    return lines[bool(is_heading and lines[1:]) :]


def _is_edges(document: Document) -> bool:
    if not is_dashed(lines := _data(document)):
        return False
    first, below = _ends(lines[:1]), _ends(lines[1:])
    if len(first) == 1 and below and not all(map(is_label, first[0])):
        # A hyphenated word that the labels below do not share is their title.
        names = {name for pair in below for name in pair}
        if names.isdisjoint(first[0]) and all(map(is_label, names)):
            return False
    pairs = first + below
    if document.is_expected or not first or (len(pairs) == 1 and re.search("<->|↔|--|->|→", lines[0].text)):
        return True
    are_locants = all(len(tail) < 3 and len(head) > 3 and head.isalpha() and head[1:].islower() for tail, head in pairs)
    return are_vertices(pairs) and not (are_locants and all(len(line.text.split()) == 1 for line in lines))


def edges_in(lines: Iterable[Line]) -> Iterator[Edge]:
    for number, text, _ in lines:
        for pair in _pairs(text if text.count('"') != 2 or text[0] != '"' else text.strip('"')):
            if pair is None:
                raise LineError(number, f"{shown(text)} is not a list of edges such as 0-1 1-2")
            weighted = re.fullmatch(r"(.*?)(?:[:=](\d.*)|\((\d*\.\d.*?)\)?)", pair[3])
            head, weight = (weighted[1], weighted[2] or weighted[3]) if weighted else (pair[3], None)
            is_directed = pair[2] in ("->", "→") or None
            yield Edge(number, vertex_name(pair[1].strip('"')), vertex_name(head.strip('"')), weight, is_directed)


def _read(document: Document) -> Iterator[Network]:
    start = _data(document)[0].number
    yield Network(start, edges_in(line for line in document.data() if line.number >= start))


FORMAT = Format("dashes", "`0-1 1-2`, `a -- b` or `1 <-> 2`.", _read, shape=_is_edges, holds=("edges",))
