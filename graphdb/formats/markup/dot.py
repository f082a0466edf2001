"""Graphviz's DOT, through pydot. Attributes are only ever text here, so no file that one names is opened."""

import io
import re
import threading
from collections.abc import Iterator
from contextlib import redirect_stdout
from typing import Any

from graphdb.formats.document import Document, Format
from graphdb.formats.network import (
    Edge,
    Network,
    check_edge_count,
    check_order_at,
    vertex_name,
)
from graphdb.formats.text import Line, LineError, joined, library_errors, shown
from graphdb.maths.graph import Name

_STRING, _COMMENT = r'"(?:[^"\\]|\\.)*+"?', r"/\*.*?(?:\*/|\Z)|(?://|#)[^\n]*"
_OPENING = rf"(?is)(?:\s|{_COMMENT})*+(strict\s+)?(di)?graph(\s*{_STRING}|\s+[\w.]+)?\s*\{{"
_TOKEN = rf"(?s)({_COMMENT})|{_STRING}|<(?:[^<>]|<[^<>]*+>)*+>|--|->|[\w.]+|\S"
# pydot takes a millisecond for a few tokens, and twice as long for each level of braces around them.
_MOST_TOKENS = 60_000
_IS_DIRECTED = {"forward": True, "back": True, "both": False, "none": False}
_parsing = threading.Lock()  # pydot's parser is shared


def _is_dot(document: Document) -> bool:
    first = document.first.text
    if not first[:7].lower().startswith(("graph", "digraph", "strict", "/*")) or re.fullmatch("[?-~]{99,}", first):
        return False
    if first.startswith("Graph ") and "{" not in first:  # a title
        return False
    return bool(re.match(_OPENING, joined(document.peek(200))[:100_000]))


def _split(lines: list[Line]) -> Iterator[tuple[int, str]]:
    """The line and the text of each graph. pydot would drop a truncated last one, and is too slow to find limits."""
    text = joined(lines)
    start = depth = cost = row = 0
    previous, ends, is_digraph = "", set(), False
    for token in re.finditer(_TOKEN, text):
        word = token[0]
        if token[1] or (word == ";" and not cost):
            continue
        if not cost:
            row, start = row + text.count("\n", start, token.start()), token.start()
        cost += 2 ** max(depth - 1, 0)
        depth += (word == "{") - (word == "}")
        is_digraph |= word.lower() == "digraph" and not depth
        if word == ("--" if is_digraph else "->"):
            raise LineError(lines[row].number, "invalid DOT: a graph's edges are written --, and a digraph's ->")
        if previous in ("--", "->") and word not in ("{", "subgraph"):
            ends.add(word.strip('"'))
            check_order_at(lines[row].number, len(ends))
        if cost > _MOST_TOKENS:
            cause = f"the graph is above DOT's limit of {_MOST_TOKENS:,} words and signs, or too deeply nested"
            raise LineError(lines[row].number, f"{cause}; write GraphML")
        if word == "}" and depth <= 0:
            yield lines[row].number, text[start : token.end()]
            depth, cost, ends, is_digraph = 0, 0, set(), False
        previous = word
    if cost:
        raise LineError(lines[-1].number, "the DOT is truncated: a graph is never closed")


def _unquoted(text: object) -> str:
    text = str(text)
    return text[1:-1].replace('\\"', '"') if text[:1] + text[-1:] in ('""', "<>") else text


class _Walk:
    """The vertices and edges of a graph and its subgraphs, in the order of their statements."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.labels: dict[Name, str | None] = {}
        self.edges: list[Edge] = []
        self.are_declared = False

    def graph(self, graph: Any, defaults: dict[str, Any]) -> list[Name]:
        import pydot

        members: list[Name] = []
        statements = [*graph.get_nodes(), *graph.get_edges(), *graph.get_subgraphs()]
        for each in sorted(statements, key=lambda each: each.get_sequence()):
            if isinstance(each, pydot.Edge):
                tails, heads = self.end(each.get_source(), defaults), self.end(each.get_destination(), defaults)
                given = {key: _unquoted(value) for key, value in {**defaults, **each.get_attributes()}.items()}
                weight, is_directed = given.get("weight"), _IS_DIRECTED.get(given.get("dir", ""))
                tails, heads = (heads, tails) if given.get("dir") == "back" else (tails, heads)
                self.edges += [Edge(self.number, tail, head, weight, is_directed) for tail in tails for head in heads]
                check_edge_count(self.number, len(self.edges))
                members += tails + heads
            elif not isinstance(each, pydot.Node):
                members += self.graph(each, defaults)
            elif each.get_name().lower() == "edge":
                defaults = {**defaults, **each.get_attributes()}
            elif each.get_name().lower() not in ("node", "graph"):
                members += self.end(each.get_name(), defaults)
                self.are_declared = True
                if label := each.get("label") or each.get("name"):
                    self.labels[members[-1]] = _unquoted(label)
        return list(dict.fromkeys(members))

    def end(self, end: Any, defaults: dict[str, Any]) -> list[Name]:
        import pydot

        if not isinstance(end, str):
            return self.graph(pydot.Subgraph(obj_dict=end), defaults)
        without_port = re.match(rf"(?s){_STRING}|<.*>|[^:]*", end)
        name = vertex_name(_unquoted(without_port[0] if without_port else end))
        self.labels.setdefault(name)
        check_order_at(self.number, len(self.labels))
        return [name]


def _graph(number: int, text: str) -> Network:
    walk = _Walk(number)
    with library_errors(number, "DOT"):
        import pydot

        with _parsing, redirect_stdout(io.StringIO()) as complaint:
            parsed = pydot.graph_from_dot_data(text)
        if not parsed:
            raise LineError(number, f"invalid DOT at {shown(complaint.getvalue().partition(chr(10))[0].strip())}")
        walk.graph(parsed[0], {})
    edges, is_directed = walk.edges, parsed[0].get_type() == "digraph"
    if parsed[0].get_strict():  # which merges repeated edges
        edges = list({edge.ends if is_directed else frozenset(edge.ends): edge for edge in edges}.values())
    if not walk.are_declared and all(isinstance(name, int) for name in walk.labels):
        return Network(number, edges, None, is_directed)
    return Network(number, edges, list(walk.labels), is_directed, list(walk.labels.values()))


def _read(document: Document) -> Iterator[Network]:
    document.hold_all()
    start = document.first.number
    lines = [line for line in document.lines() if line.number >= start and line.text != "```"]
    return (_graph(number, text) for number, text in _split(lines))


FORMAT = Format(
    "dot",
    "A Graphviz graph, as NetworkX, igraph, `listg -y` and `graphdb draw` write.",
    _read,
    signature=_is_dot,
    endings=(".dot", ".gv"),
)
