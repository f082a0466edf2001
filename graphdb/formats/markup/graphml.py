"""GraphML, through expat: NetworkX's reader knows no line numbers, and merges repeated edges."""

from graphdb.formats import simple
from graphdb.formats.document import Document, Format
from graphdb.formats.markup.xml_events import Parser, root_of
from graphdb.formats.simple import Edge, vertex_name
from graphdb.formats.text import LineError, shown
from graphdb.maths.graph import Graph, Name

_TRUE = ("true", "1")


class _Reader:
    def __init__(self) -> None:
        self.parser = Parser(self.start, self.end)
        self.graphs: list[Graph] = []
        self.open_tags: list[str] = []
        self.weight_keys: set[str] = set()
        self.key = ""
        self.declared: dict[str, str] = {}
        self.names: dict[Name, None] = {}
        self.edges: list[Edge] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        number = self.parser.number
        if tag == "hyperedge" or (tag == "graph" and "graph" in self.open_tags):
            raise LineError(number, "hyperedges and nested graphs are not taken")
        self.open_tags.append(tag)
        try:
            if tag in ("key", "data"):
                self.key = attributes["id" if tag == "key" else "key"]
                is_for_edges = tag == "key" and attributes.get("for", "all") in ("edge", "all")
                if is_for_edges and attributes.get("attr.name", self.key).lower() == "weight":
                    self.weight_keys.add(self.key)
            elif tag == "graph":
                self.names, self.edges, self.declared = {}, [], attributes
            elif tag == "node":
                if vertex_name(attributes["id"]) in self.names:
                    raise LineError(number, f"vertex {shown(attributes['id'])} is declared twice")
                self.names[vertex_name(attributes["id"])] = None
                simple.check_order_at(number, len(self.names))
            elif tag == "edge":
                self.add_edge(number, attributes)
        except KeyError as missing:
            raise LineError(number, f"<{tag}> lacks its {missing} attribute") from None

    def add_edge(self, number: int, attributes: dict[str, str]) -> None:
        by_default = self.declared.get("edgedefault") == "directed" or self.declared.get("directed") in _TRUE
        # Graph Online writes `isDirect` and `weight` on the edge itself.
        if attributes.get("directed", attributes.get("isDirect", str(by_default))).lower() in _TRUE:
            raise simple.directed(number, "the edge")
        if attributes.get("useWeight") != "false":
            simple.check_weight(number, simple.weight_in(attributes) or None)
        self.edges.append(Edge(number, vertex_name(attributes["source"]), vertex_name(attributes["target"])))
        simple.check_edge_count(number, len(self.edges))

    def end(self, tag: str, text: str) -> None:
        number = self.parser.number
        self.open_tags.pop()
        is_edge_value = (self.open_tags[-1:], tag) in ((["edge"], "data"), (["key"], "default"))
        if is_edge_value and (self.key in self.weight_keys or (self.key, tag) == ("weight", "data")):
            simple.check_weight(number, text)
        if tag == "graph":
            for key, noun, found in (("parse.nodes", "vertex", self.names), ("parse.edges", "edge", self.edges)):
                if (size := self.declared.get(key, "")[:18]).isdecimal():
                    simple.check_declared(number, len(found), int(size), noun, key)
            self.graphs.append(simple.simple_graph(number, simple.unordered(self.edges), list(self.names)))


def _read(document: Document) -> list[Graph]:
    reader = _Reader()
    reader.parser.parse(document)
    return reader.graphs


FORMAT = Format(
    "graphml",
    "GraphML, as NetworkX, igraph, yEd and `graphdb draw` write.",
    _read,
    signature=lambda document: root_of(document) in ("graphml", "graph"),
    endings=(".graphml",),
)
