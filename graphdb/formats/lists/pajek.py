"""Pajek networks, of one mode or two."""

import re
from collections.abc import Iterator

from graphdb.formats.document import Document, Format
from graphdb.formats.network import (
    Edge,
    Network,
    check_declared,
    check_edge_count,
    check_order_at,
)
from graphdb.formats.tables import matrix
from graphdb.formats.tables.cells import Row, integers, is_numeric
from graphdb.formats.text import Line, LineError, is_filler, note_ignored, shown

_Section = tuple[Line, list[Line]]


def _networks(document: Document) -> Iterator[list[_Section]]:
    """The sections of each network, from its *Vertices on."""
    sections: list[_Section] = []
    is_other = False
    document.hold_all()
    for line in document.lines():
        if re.match(r"(?i)\*(network|partition|vector|permutation|cluster|hierarchy)", line.text):
            is_other = not line.text.lower().startswith("*network")
            note_ignored("section", [line.text] * is_other)
        elif is_other or is_filler(line.text):
            continue
        elif found := re.fullmatch(r"(?i)\*vertices\s+(\d{1,18})(\s+\d{1,18})?", line.text):
            yield from filter(None, [sections])
            check_order_at(line.number, int(found[1]))
            sections = [(line, [])]
        elif not sections:
            raise LineError(line.number, f"{shown(line.text)} stands before a line such as *Vertices 5")
        elif line.text.startswith("*"):
            sections.append((line, []))
        else:
            sections[-1][1].append(line)
            check_edge_count(line.number, len(sections[-1][1]))
    yield from filter(None, [sections])


def _entries(heading: Line, lines: list[Line], order: int, first_mode: int) -> Iterator[Edge]:
    """A two-mode matrix has a row for each vertex of the first mode, and a column for each of the others."""
    skipped = first_mode if len(lines) != order else 0
    check_declared(heading.number, len(lines), skipped or order, "row", "*Vertices")
    for tail, (line, text, _) in enumerate(lines, 1):
        for head, weight in enumerate(matrix.entries(Row(line, text.split()), order - skipped), skipped + 1):
            if weight:
                yield Edge(line, tail, head, weight, not skipped)


def _edges(heading: Line, lines: list[Line], order: int, first_mode: int = 0) -> Iterator[Edge]:
    kind = heading.text.split()[0].lower()
    if kind == "*matrix":
        yield from _entries(heading, lines, order, first_mode)
        return
    if kind not in ("*edges", "*edgeslist", "*arcs", "*arcslist"):
        raise LineError(heading.number, f"{shown(kind)} is no section of a Pajek network")
    for number, text, _ in lines:
        words = text.split()
        ends, weights = (words, []) if kind.endswith("list") else (words[:2], words[2:3])
        tail, *heads = integers(" ".join(ends)) or [0]
        if not all(0 < end <= order for end in (tail, *heads)) or not (heads or kind.endswith("list")):
            raise LineError(number, f"{shown(text)} is not an edge between declared vertices")
        weight = weights[0] if weights and is_numeric(weights) else None
        yield from (Edge(number, tail, head, weight, kind.startswith("*arcs")) for head in heads)


def _graph(sections: list[_Section]) -> Network:
    (heading, vertices), *others = sections
    sizes = list(map(int, heading.text.split()[1:]))
    if not others:
        raise LineError(heading.number, "the network is truncated: it has no section *Edges")
    labels = {str(at + 1): str(at + 1) for at in range(sizes[0])}
    for number, text, _ in vertices:
        found = re.match(r'(\S+)\s*(?:"([^"]*)"|(\S*))', text)
        if not found or found[1] not in labels:
            raise LineError(number, f"{shown(text)} is not among the vertices that *Vertices declares")
        labels[found[1]] = found[2] or found[3] or found[1]
    edges = (edge for section in others for edge in _edges(*section, *sizes))
    return Network(heading.number, edges, range(1, sizes[0] + 1), labels=list(labels.values()))


FORMAT = Format(
    "pajek",
    "A Pajek network of one mode or two, with edges, arcs, lists of them or a matrix.",
    lambda document: map(_graph, _networks(document)),
    signature=lambda document: document.first.text[:9].lower().startswith(("*vertices", "*network")),
    endings=(".net", ".paj"),
)
