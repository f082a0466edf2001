"""GML, through NetworkX."""

import re
from collections.abc import Iterator

from graphdb.formats.document import Document, Format
from graphdb.formats.network import (
    Network,
    check_edge_count,
    check_order_at,
    edge_with,
    vertex_name,
)
from graphdb.formats.text import joined, library_errors

_OPENING = r"""(\w+\s+("[^"]*"|[\d.]+)\s+)*graph\s*\[\s*([a-zA-Z]\w*\s+[-\d"\[]|[a-zA-Z]\w*\[|\])"""


def _is_gml(document: Document) -> bool:
    start = joined(document.peek())[:10_000]
    return "graph" in start and bool(re.match(_OPENING, start))


def _read(document: Document) -> Iterator[Network]:
    document.hold_all()
    start, lines, order = document.first.number, [], 0
    for line in document.lines():
        if line.number >= start and line.text != "```":
            lines.append(line)
            # NetworkX reads the whole file before it counts.
            if "node" in line.text and not line.text.startswith("#"):
                order += len(re.findall(r"\bnode\s*(?:\[|$)", re.sub(r'"[^"]*"', "", line.text)))
                check_order_at(line.number, order or 1)
    text = joined(lines)
    check_edge_count(start, len(re.findall(r"\bedge\s*\[", text)))

    import networkx as nx

    # As a directed multigraph it keeps every edge as it was written. What the file says of itself is put aside.
    text = re.sub(r'"[^"]*"|\b(directed|multigraph)\b', lambda word: f"was_{word[1]}" if word[1] else word[0], text)
    text = re.sub(r'("[^"]*"|#.*)|\bgraph\s*\[', lambda word: word[1] or "graph [ directed 1 multigraph 1 ", text)
    with library_errors(start, "GML"):
        # GML spells other characters than ASCII as entities, but few programs bother.
        graph = nx.parse_gml(text.encode("ascii", "xmlcharrefreplace").decode(), label=None)
    edges = []
    for *ends, values in graph.edges(data=True):
        is_directed = values.pop("was_directed", graph.graph.get("was_directed")) == 1  # Gephi marks each edge
        edges.append(edge_with(start, vertex_name(str(ends[0])), vertex_name(str(ends[1])), values, is_directed))
    labels = [values.get("label", values.get("name")) for values in graph.nodes.values()]
    yield Network(start, edges, [vertex_name(str(node)) for node in graph], labels=labels)


FORMAT = Format("gml", "GML, as NetworkX, igraph and Gephi write.", _read, signature=_is_gml, endings=(".gml",))
