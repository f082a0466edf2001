"""GraphML and GEXF, through expat: NetworkX's readers know no line numbers, and merge repeated edges."""

import re
from itertools import islice
from xml.parsers import expat

from graphdb.formats.document import Document, Format
from graphdb.formats.network import (
    Edge,
    Network,
    check_declared,
    check_edge_count,
    check_order_at,
    edge_with,
    vertex_name,
)
from graphdb.formats.text import LineError, joined, shown
from graphdb.maths.graph import Name

_TRUE = ("true", "1")


class _Reader:
    """Both have keys, then nodes and edges, which hold values by key. They differ in the names of these."""

    def __init__(self, *, is_gexf: bool) -> None:
        self.is_gexf, self.number, self.text = is_gexf, 0, list[str]()
        self.networks: list[Network] = []
        self.open: list[tuple[str, dict[str, str]]] = [("", {})]
        # The names of the values that edges may have, by key, and the defaults of those.
        self.titles: dict[str, str] = {}
        self.defaults: dict[str, str] = {}
        self.graph: dict[str, str] = {}
        self.labels: dict[Name, str | None] = {}
        self.edges: list[Edge] = []
        self.values: dict[str, str] = {}
        self.line = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag, number, parent = name.rpartition(":")[2], self.number, self.open[-1][1]
        self.text.clear()
        if tag == "hyperedge" or (tag == "graph" and "graph" in dict(self.open)):
            raise LineError(number, "hyperedges and nested graphs are not taken")
        self.open.append((tag, attributes))
        if tag == "graph":
            if attributes.get("mode") == "dynamic":
                raise LineError(number, "only a graph that does not change over time is taken")
            self.graph, self.labels, self.edges = attributes, {}, []
        elif tag in ("key", "attribute") and attributes.get("for", parent.get("class", "all")) in ("edge", "all"):
            key = self.needed(tag, attributes, "id")
            self.titles[key] = attributes.get("attr.name") or attributes.get("title") or key
        elif tag == "node":
            if (vertex := vertex_name(self.needed(tag, attributes, "id"))) in self.labels:
                raise LineError(number, f"vertex {shown(vertex)} is declared twice")
            self.labels[vertex] = attributes.get("label") if self.is_gexf else None
            check_order_at(number, len(self.labels))
        elif tag == "edge":
            # GEXF and Graph Online write the weight on the edge itself.
            own = {key: value for key, value in attributes.items() if key.lower() == "weight"}
            self.line, self.values = number, self.defaults | (own if attributes.get("useWeight") != "false" else {})

    def needed(self, tag: str, attributes: dict[str, str], key: str) -> str:
        if key not in attributes:
            raise LineError(self.number, f"<{tag}> lacks its '{key}' attribute")
        return attributes[key]

    def refuse_entity(self, *_: object) -> None:
        """One could name a file, or expand without end."""
        raise LineError(self.number, "XML with entity declarations is not read")

    def end(self, _: str) -> None:
        number, (tag, attributes), text = self.number, self.open.pop(), "".join(self.text).strip()
        if tag == "default" and (key := self.open[-1][1].get("id", "")) in self.titles:
            self.defaults[self.titles[key]] = text
        elif tag in ("data", "attvalue") and "edge" in dict(self.open[-2:]):
            key = attributes.get("key") or attributes.get("for") or attributes.get("id", "")
            self.values[title := self.titles.get(key, key)] = attributes.get("value", text)
            self.line = number if title.lower() == "weight" else self.line
        elif tag == "edge":
            tail, head = (vertex_name(self.needed(tag, attributes, end)) for end in ("source", "target"))
            self.edges.append(edge_with(self.line, tail, head, self.values, self.is_directed(attributes)))
            check_edge_count(number, len(self.edges))
        for holder, key, noun, found in (
            ("graph", "parse.nodes", "vertex", self.labels),
            ("graph", "parse.edges", "edge", self.edges),
            ("nodes", "count", "vertex", self.labels),
            ("edges", "count", "edge", self.edges),
        ):
            if tag == holder and (size := attributes.get(key, "")[:18]).isdecimal() and "node" not in dict(self.open):
                check_declared(number, len(found), int(size), noun, key)
        if tag == "graph":
            self.networks.append(Network(number, self.edges, list(self.labels), labels=list(self.labels.values())))

    def is_directed(self, edge: dict[str, str]) -> bool:
        if self.is_gexf:
            return edge.get("type", self.graph.get("defaultedgetype")) == "directed"
        by_default = self.graph.get("edgedefault") == "directed" or self.graph.get("directed") in _TRUE
        return edge.get("directed", edge.get("isDirect", str(by_default))).lower() in _TRUE


def _root_of(document: Document) -> str:
    """The name of the root element, or nothing if this is no XML."""
    if not document.first.text.startswith("<"):
        return ""
    start = re.sub(r"(?s)<!--.*?(-->|$)", "", joined(islice(document.ahead(), 200))[:100_000])
    return found[1].lower() if (found := re.search(r"<(?:[\w.-]+:)?(\w+)[\s/>]", start + " ")) else ""


def _read(document: Document) -> list[Network]:
    # Namespaces are left alone, since some programs write them wrongly.
    reader, parser = _Reader(is_gexf=_root_of(document) == "gexf"), expat.ParserCreate("utf-8")
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = reader.text.append, reader.refuse_entity
    document.hold_all()
    try:
        for number, text, _ in document.lines():
            if (reader.number or text.startswith("<")) and text != "```":  # not a comment above it, or a code fence
                reader.number = number
                parser.Parse(text.encode(errors="replace") + b"\n", False)
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise LineError(reader.number or 1, f"invalid XML: {expat.ErrorString(error.code)}") from None
    return reader.networks


GRAPHML = Format(
    "graphml",
    "GraphML, as NetworkX, igraph, yEd and `graphdb draw` write.",
    _read,
    signature=lambda document: _root_of(document) in ("graphml", "graph"),
    endings=(".graphml",),
)
GEXF = Format(
    "gexf",
    "GEXF, as Gephi and NetworkX write.",
    _read,
    signature=lambda document: _root_of(document) == "gexf",
    endings=(".gexf",),
)
