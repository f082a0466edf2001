"""GML, through NetworkX."""

import re
from collections.abc import Iterator

from graphdb.formats.document import Document, Format
from graphdb.formats.simple import check_edge_count, check_order_at, check_weight, directed, from_library
from graphdb.formats.text import joined, library_errors
from graphdb.maths.graph import Graph

_OPENING = r"""(\w+\s+("[^"]*"|[\d.]+)\s+)*graph\s*\[\s*([a-zA-Z]\w*\s+[-\d"\[]|[a-zA-Z]\w*\[|\])"""


def _is_gml(document: Document) -> bool:
    start = joined(document.peek())[:10_000]
    return "graph" in start and bool(re.match(_OPENING, start))


def _read(document: Document) -> Iterator[Graph]:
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

    with library_errors(start, "GML"):
        # GML spells other characters than ASCII as entities, but few programs bother.
        graph = nx.parse_gml(text.encode("ascii", "xmlcharrefreplace").decode(), label=None)
    for _, _, attributes in graph.edges(data=True):
        check_weight(start, attributes.get("value"))  # the weight, in Newman's files
        if attributes.get("directed") == 1:  # as Gephi writes it
            raise directed(start, "an edge")
    for _, attributes in graph.nodes(data=True):
        attributes.setdefault("label", attributes.get("name"))
    yield from_library(start, graph)


FORMAT = Format("gml", "GML, as NetworkX, igraph and Gephi write.", _read, signature=_is_gml, endings=(".gml",))
