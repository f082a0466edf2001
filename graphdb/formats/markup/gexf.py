"""GEXF, through NetworkX, after a pass for what its reader would merge or pass over."""

import io
import re
from collections import Counter
from collections.abc import Iterator

from graphdb.formats import simple
from graphdb.formats.document import Document, Format
from graphdb.formats.markup.xml_events import Parser, root_of
from graphdb.formats.text import LineError, library_errors
from graphdb.maths.graph import Graph


def _read(document: Document) -> Iterator[Graph]:
    counts: Counter[str] = Counter()
    declared: list[tuple[int, str, int]] = []
    default = {"type": "undirected"}

    def start(tag: str, attributes: dict[str, str]) -> None:
        number = parser.number
        counts[tag] += 1
        if tag == "graph":
            default["type"] = attributes.get("defaultedgetype", "undirected")
            if attributes.get("mode") == "dynamic" or counts[tag] > 1:
                raise LineError(number, "only GEXF with one graph that does not change over time is taken")
        elif tag in ("nodes", "edges") and attributes.get("count", "")[:18].isdecimal():
            declared.append((number, tag[:-1], int(attributes["count"][:18])))
        elif tag == "node":
            simple.check_order_at(number, counts[tag])
        elif tag == "edge":
            if attributes.get("type", default["type"]) == "directed":
                raise simple.directed(number, "the edge")
            simple.check_weight(number, attributes.get("weight"))
            simple.check_edge_count(number, counts[tag])

    first, parser = document.first.number, Parser(start, lambda *_: None)
    text = parser.parse(document)
    for number, tag, size in declared:
        simple.check_declared(number, counts[tag], size, tag, "this line")

    import networkx as nx

    text = re.sub(r"<gexf\b[^>]*>", _in_known_namespace, re.sub(r"^<\?xml[^>]*>", "", text), count=1)
    # Every edge has proved undirected, whatever the default.
    text = re.sub(r"""\s(defaultedgetype|type)=(["'])(directed|undirected|mutual)\2""", "", text)
    with library_errors(first, "GEXF"):
        graph = nx.read_gexf(io.BytesIO(text.encode(errors="replace")))
    if (len(graph), graph.number_of_edges()) != (counts["node"], counts["edge"]):
        raise LineError(first, "a vertex is declared twice or never, or an edge is repeated")
    yield simple.from_library(first, graph)


def _in_known_namespace(root: re.Match[str]) -> str:
    """Versions differ in nothing that is read here, and NetworkX knows each by one spelling of its namespace."""
    bare = re.sub(r"""\sxmlns\s*=\s*("[^"]*"|'[^']*')""", "", root[0])
    return bare.replace("<gexf", '<gexf xmlns="http://www.gexf.net/1.2draft"', 1)


FORMAT = Format(
    "gexf",
    "GEXF, as Gephi and NetworkX write.",
    _read,
    signature=lambda document: root_of(document) == "gexf",
    endings=(".gexf",),
)
