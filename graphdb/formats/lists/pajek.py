"""Pajek, through NetworkX. Its reader takes one section of edges and needs a line for each vertex, so it gets them."""

import re
from collections.abc import Iterator

from graphdb.formats.document import Document, Format
from graphdb.formats.simple import check_declared, check_edge_count, check_order_at, directed, from_library, labelled
from graphdb.formats.tables import matrix
from graphdb.formats.tables.cells import Row, is_numeric
from graphdb.formats.text import Line, LineError, is_filler, library_errors, note_ignored, shown
from graphdb.maths.graph import Graph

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
        elif found := re.fullmatch(r"(?i)\*vertices\s+(\d{1,18})(\s+\d+)?", line.text):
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


def _edge_lines(heading: Line, lines: list[Line], ids: list[str]) -> Iterator[str]:
    kind = heading.text.split()[0].lower()
    if kind == "*matrix":
        check_declared(heading.number, len(lines), len(ids), "row", "*Vertices")
        graph = matrix.adjacency_graph(matrix.only_matrix([Row(n, text.split()) for n, text, _ in lines], False))
        yield from (f"{i + 1} {j + 1}" for i, j in graph.edges)
        return
    if kind not in ("*edges", "*edgeslist", "*arcs", "*arcslist"):
        raise LineError(heading.number, f"{shown(kind)} is no section of a Pajek network")
    known = set(ids)
    for number, text, _ in lines:
        if kind.startswith("*arcs"):
            raise directed(number, "an arc")
        tail, *rest = text.split()
        heads, weight = (rest, []) if kind == "*edgeslist" else (rest[:1], rest[1:2])
        if not known.issuperset([tail, *heads]) or (kind == "*edges" and not heads):
            raise LineError(number, f"{shown(text)} is not an edge between declared vertices")
        yield from (" ".join([tail, head, *weight * is_numeric(weight)]).replace(",", ".") for head in heads)


def _graph(sections: list[_Section]) -> Graph:
    import networkx as nx

    (heading, vertices), *others = sections
    ids = [str(at + 1) for at in range(int(heading.text.split()[1]))]
    if not others:
        raise LineError(heading.number, "the network is truncated: it has no section *Edges")
    # Labels are put on afterwards, since NetworkX merges the vertices that share one.
    labels = dict(zip(ids, ids))
    for number, text, _ in vertices:
        found = re.match(r'(\S+)\s*(?:"([^"]*)"|(\S*))', text)
        if not found or found[1] not in labels:
            raise LineError(number, f"{shown(text)} is not among the vertices that *Vertices declares")
        labels[found[1]] = found[2] or found[3] or found[1]
    edges: list[str] = []
    for section in others:
        for edge in _edge_lines(*section, ids):
            edges.append(edge)
            check_edge_count(heading.number, len(edges))
    with library_errors(heading.number, "Pajek network"):
        graph = nx.parse_pajek([f"*vertices {len(ids)}", *(f"{at} {at}" for at in ids), "*edges", *edges])
    return labelled(from_library(others[0][0].number, graph), list(labels.values()))


FORMAT = Format(
    "pajek",
    "A Pajek network, with `*Edges`, `*Edgeslist` or `*Matrix`.",
    lambda document: map(_graph, _networks(document)),
    signature=lambda document: document.first.text[:9].lower().startswith(("*vertices", "*network")),
    endings=(".net", ".paj"),
)
