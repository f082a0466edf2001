"""Matrices and edge lists in the brackets of Python, JSON, MATLAB and Mathematica."""

import ast
import json
import re
from collections.abc import Sequence
from typing import Any

from graphdb.formats.edges import Edge, check_order_at, simple_graph, vertex_name
from graphdb.formats.text import Line, LineError, shown
from graphdb.maths.graph import Graph

OPENING = re.compile(r"(?:\w+(?:\[\d+\])?\s*:?=\s*)?(?:(?:np\.|numpy\.)?(?:array|[mM]atrix|Graph)(?=[(\[]))?(?=[\[{(])")
_MAPPING = re.compile(r"""\{\s*("[^"]*"|'[^']*'|\w+)\s*:""")
_TOKEN = re.compile(r"""[\[\]{}();\n]|(?:"[^"\n]*"|[^\[\]{}();\n])+""")
_CLOSER = {"[": "]", "{": "}", "(": ")"}


def _joined(lines: Sequence[Line]) -> str:
    text = "\n".join(line.text for line in lines)
    opening = OPENING.match(text)
    return text[opening.end() if opening else 0 :]


def rows_as_lines(lines: Sequence[Line]) -> list[Line]:
    """One line for each innermost bracket, or for each of MATLAB's rows."""
    rows: list[Line] = []
    expected: list[str] = []
    pending: list[Line] = []
    numbers = iter(line.number for line in lines)
    number, is_innermost, row_depth = next(numbers), False, None
    for token in _TOKEN.findall(_joined(lines)):
        if token in _CLOSER:
            if any(line.text.strip(", ") for line in pending):
                raise LineError(number, "a row holds a further bracket; weights and attributes are not taken")
            expected.append(_CLOSER[token])
            pending, is_innermost = [Line(number, "")], True
        elif token in _CLOSER.values():
            if not expected or expected.pop() != token:
                raise LineError(number, f"the bracket {shown(token)} closes nothing")
            if is_innermost:
                found = [Line(at, text.strip()) for at, text in pending if text.strip(", ")]
                if not found or row_depth not in (None, len(expected)):
                    raise LineError(number, "the brackets are empty or unevenly nested")
                row_depth = len(expected)
                # Within nested brackets a line break is only folding.
                is_folded = expected[-1:] in (["]"], ["}"]) or (token != "]" and len(found) > 1)
                rows += [Line(found[0].number, " ".join(line.text for line in found))] if is_folded else found
            pending, is_innermost = [], False
        elif token in ";\n":
            number = next(numbers) if token == "\n" else number
            pending.append(Line(number, ""))
        elif is_innermost:
            pending[-1] = Line(number, pending[-1].text + token)
        elif token.strip(", \t"):
            raise LineError(number, f"{shown(token.strip(', '))} stands outside the rows")
    if expected or not rows:
        raise LineError(number, "the input is truncated: a bracket is never closed")
    return rows


def is_mapping(lines: Sequence[Line]) -> bool:
    return bool(_MAPPING.match(_joined(lines[:2])))


def from_mapping(lines: Sequence[Line]) -> Graph | list[Line]:
    """Node-link JSON or a dictionary of neighbours; or the rows of the one matrix or edge list inside."""
    number, text = lines[0].number, _joined(lines)
    try:
        data = json.loads(text) if '"' in text else ast.literal_eval(text)
        if data.get("directed") is True:
            raise LineError(number, "the graph is marked as directed; only undirected graphs are taken")
        links = data.get("edges", data.get("links"))
        if links is not None and "nodes" in data:
            names = [_name(node["id"] if isinstance(node, dict) else node) for node in data["nodes"]]
            return _graph(number, names, [_link(number, link) for link in links], mirrored=False)
        inner, *others = data.values()
        if not others and inner and isinstance(inner[0], list):
            return rows_as_lines([Line(number, json.dumps(inner, ensure_ascii=False))])
        if not all(isinstance(near, list | tuple | set) for near in data.values()):
            raise TypeError
        edges = [Edge(number, _name(name), _name(other)) for name, near in data.items() for other in near]
        return _graph(number, [_name(name) for name in data], edges, mirrored=True)
    except json.JSONDecodeError as error:
        raise LineError(lines[error.lineno - 1].number, f"invalid JSON: {error.msg}") from None
    except LineError:
        raise
    except (ValueError, SyntaxError, TypeError, LookupError, AttributeError, RecursionError, MemoryError):
        raise LineError(
            number, "this object is neither node-link data nor a list of neighbours for each vertex"
        ) from None


def _name(value: Any) -> int | str:
    if not isinstance(value, int | str):
        raise TypeError
    return vertex_name(str(value))


def _link(number: int, link: Any) -> Edge:
    tail, head, *weight = (link["source"], link["target"], link.get("weight", 1)) if isinstance(link, dict) else link
    if weight not in ([], [1]):
        raise LineError(number, f"the edge {shown(f'{tail}-{head}')} has a weight; edges must have none")
    return Edge(number, _name(tail), _name(head))


def _graph(number: int, names: list[int | str], edges: list[Edge], *, mirrored: bool) -> Graph:
    check_order_at(number, len(names))
    if len(set(names)) < len(names):
        raise LineError(number, "a vertex is declared twice")
    return simple_graph(edges, names, mirrored=mirrored)
