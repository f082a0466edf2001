"""GraphML, through expat: NetworkX's reader knows no line numbers, and merges repeated edges."""

from collections.abc import Sequence
from xml.parsers import expat

from graphdb.formats.edges import Edge, check_order_at, simple_graph, vertex_name
from graphdb.formats.matrices import number
from graphdb.formats.text import Line, LineError, shown
from graphdb.maths.graph import Graph, Name


class _Reader:
    def __init__(self, lines: Sequence[Line]) -> None:
        self.lines = lines
        self.graphs: list[Graph] = []
        self.open_tags: list[str] = []
        self.weight_keys: set[str] = set()
        self.key = ""
        self.text = ""
        self.names: dict[Name, None] = {}
        self.edges: list[Edge] = []
        self.directed = False
        self.parser = expat.ParserCreate("utf-8", " ")
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.characters
        self.parser.EntityDeclHandler = self.refuse_entity

    @property
    def number(self) -> int:
        return self.lines[min(self.parser.CurrentLineNumber, len(self.lines)) - 1].number

    def refuse_entity(self, *_: object) -> None:
        raise LineError(self.number, "GraphML with entity declarations is not read")

    def characters(self, text: str) -> None:
        self.text += text

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag, self.text = name.rpartition(" ")[2], ""
        if tag == "hyperedge" or (tag == "graph" and "graph" in self.open_tags):
            raise LineError(self.number, "hyperedges and nested graphs are not taken")
        self.open_tags.append(tag)
        try:
            if tag in ("key", "data"):
                self.key = attributes["id" if tag == "key" else "key"]
                is_for_edges = tag == "key" and attributes.get("for", "all") in ("edge", "all")
                if is_for_edges and attributes.get("attr.name", self.key).lower() == "weight":
                    self.weight_keys.add(self.key)
            elif tag == "graph":
                self.names, self.edges, self.directed = {}, [], attributes.get("edgedefault") == "directed"
            elif tag == "node":
                if vertex_name(attributes["id"]) in self.names:
                    raise LineError(self.number, f"vertex {shown(attributes['id'])} is declared twice")
                self.names[vertex_name(attributes["id"])] = None
                check_order_at(self.number, len(self.names))
            elif tag == "edge":
                if attributes.get("directed", str(self.directed).lower()) in ("true", "1"):
                    raise LineError(self.number, "the edge is directed; only undirected graphs are taken")
                self.edges.append(Edge(self.number, *(vertex_name(attributes[end]) for end in ("source", "target"))))
        except KeyError as missing:
            raise LineError(self.number, f"<{tag}> lacks its {missing} attribute") from None

    def end(self, _: str) -> None:
        tag = self.open_tags.pop()
        is_edge_value = (self.open_tags[-1:], tag) in ((["edge"], "data"), (["key"], "default"))
        if is_edge_value and self.key in self.weight_keys and number(self.text.strip()) != 1:
            raise LineError(self.number, f"{shown(self.text.strip())} is a weight; edges must have none")
        if tag == "graph":
            check_order_at(self.number, len(self.names))
            # An undirected edge has no direction in which its repeat could be innocent.
            edges = [Edge(edge.number, *sorted(edge[1:], key=str)) for edge in self.edges]
            self.graphs.append(simple_graph(edges, self.names))


def graphs(lines: Sequence[Line]) -> list[Graph]:
    reader = _Reader(lines)
    try:
        reader.parser.Parse("\n".join(line.text for line in lines).encode(errors="replace"), True)
    except expat.ExpatError as error:
        raise LineError(reader.number, f"invalid XML: {expat.ErrorString(error.code)}") from None
    if not reader.graphs:
        raise LineError(lines[0].number, "the XML holds no <graph> element")
    return reader.graphs
