"""Edge lists, and the checks that make a list of pairs a simple graph."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from graphdb.errors import InputError
from graphdb.formats.text import SPREADSHEET_ERROR, Line, LineError, Row, note, shown
from graphdb.maths.graph import Graph, Name, check_order, from_edges

_VERTEX = r"[^\s,;<>–—↔→-]+"
_JOIN = r"<->|↔|->|→|--|[-–—]"
_PAIR = re.compile(rf"({_VERTEX})\s*({_JOIN})\s*({_VERTEX})(?:[\s,;]+|$)")
_HEADINGS = re.compile(r"(source|target|from|to|src|dst|dest|head|tail|start|end)|(node|vertex|atom)[ _]?[12ab]?", re.I)

_MISSING = re.compile(rf"NA|(?i:nan|n/a|null|none|-?inf)|{SPREADSHEET_ERROR.pattern}")


class Edge(NamedTuple):
    number: int
    tail: Name
    head: Name


def vertex_name(text: str) -> Name:
    """An integer if it is written as one, which numpy.savetxt does with an exponent."""
    if re.fullmatch(r"-?(?!0\d)\d{1,15}(\.0+)?|\d(\.\d+)?[eE]\+0\d", text) and float(text).is_integer():
        return int(float(text))
    return text


def check_order_at(number: int, vertices: int) -> None:
    try:
        check_order(vertices)
    except InputError as error:
        raise LineError(number, str(error)) from None


def simple_graph(edges: Sequence[Edge], names: Iterable[Name] | None = None, *, mirrored: bool = False) -> Graph:
    """Each edge must be listed once, or else (always, if `mirrored`) every edge from both ends."""
    position = {name: at for at, name in enumerate(names or ())}
    listed: dict[tuple[Name, Name], Edge] = {}
    for edge in edges:
        number, tail, head = edge
        if tail == head:
            raise LineError(number, f"vertex {shown(tail)} has a loop; only simple graphs are taken")
        if (tail, head) in listed:
            raise LineError(number, f"the edge {shown(f'{tail}-{head}')} is repeated; only simple graphs are taken")
        listed[tail, head] = edge
        for name in (tail, head):
            if names is not None and name not in position:
                raise LineError(number, f"vertex {shown(name)} is used but never declared")
            position.setdefault(name, len(position))
        check_order_at(number, len(position))
    one_way = [edge for edge in edges if (edge.head, edge.tail) not in listed]
    if one_way and (mirrored or len(one_way) < len(edges)):
        odd = one_way[0] if mirrored else [edge for edge in edges if (edge.head, edge.tail) in listed][-1]
        how = "from one end only" if mirrored else "from both ends, and others from one"
        cause = f"the edge {shown(f'{odd.tail}-{odd.head}')} is listed {how}"
        raise LineError(odd.number, f"{cause}: a directed graph or a repeated edge, and only simple graphs are taken")
    numbers = sorted(name for name in position if isinstance(name, int))
    if names is None and len(numbers) == len(position):
        position = {name: at for at, name in enumerate(numbers)}
        if numbers[0] in (0, 1) and numbers[-1] - numbers[0] >= len(numbers):
            note("some numbers below %d are in no edge, and are not taken as vertices", numbers[-1])
    return from_edges(len(position), ((position[tail], position[head]) for tail, head in listed), position)


def dashed_pairs(text: str) -> list[re.Match[str]] | None:
    """The pairs of a line such as `0-1 1-2`; None if it holds anything else."""
    found: list[re.Match[str]] = []
    while (at := found[-1].end() if found else 0) < len(text):
        if not (match := _PAIR.match(text, at)):
            return None
        found.append(match)
    return found


def from_dashes(lines: Sequence[Line]) -> Graph:
    edges = []
    for line in lines:
        pairs = dashed_pairs(line.text)
        if pairs is None:
            raise LineError(line.number, f"{shown(line.text)} is not a list of unweighted edges such as 0-1 1-2")
        for pair in pairs:
            if pair[2] in ("->", "→"):
                raise LineError(line.number, f"{shown(pair[0].strip())} is directed; only undirected graphs are taken")
            if weighted := re.search(r"[:=]\d|\(\d*\.\d", pair[3]):
                raise LineError(line.number, f"{shown(pair[3][weighted.start() :])} is a weight; edges must have none")
            edges.append(Edge(line.number, vertex_name(pair[1]), vertex_name(pair[3])))
    return simple_graph(edges)


def names_columns(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and all(_HEADINGS.fullmatch(cell) for cell in cells[:2])


def _vertices_in(rows: Sequence[Row]) -> set[Name]:
    return {vertex_name(cell) for row in rows for cell in row.cells[:2]}


def _declared_vertices(rows: Sequence[Row]) -> range | None:
    """The vertices that a first row of `n m` declares, if the rows below bear that out."""
    first = [vertex_name(cell) for cell in rows[0].cells]
    later = _vertices_in(rows[1:])
    if first[1:] != [len(rows) - 1] or not isinstance(first[0], int):
        return None
    start = 0 if 0 in later else 1
    declared = range(start, start + first[0])
    return declared if all(isinstance(name, int) and name in declared for name in later) else None


def _refuse_stray_words(edges: Sequence[Edge], may_be_names: bool) -> None:
    """A word among numbered vertices is more often a heading or a gap in the data than a vertex."""
    words = {name: edge.number for edge in reversed(edges) for name in edge[1:] if isinstance(name, str)}
    numbers = {name for edge in edges for name in edge[1:]} - set(words)
    if not words:
        return
    word = min(words, key=words.__getitem__)
    if all(map(_MISSING.fullmatch, words)):
        raise LineError(words[word], f"{shown(word)} is a missing value, not a vertex")
    if len(words) < len(numbers) and not may_be_names:
        cause = f"{shown(word)} among numbered vertices can be a vertex or a heading"
        raise LineError(words[word], f"{cause}; remove a heading, or keep a vertex with --input-format edges")


def _starts_with_header(rows: Sequence[Row]) -> bool:
    first = [vertex_name(cell) for cell in rows[0].cells[:2]]
    later = _vertices_in(rows[1:])
    words = [name for name in first if isinstance(name, str)]
    if not later or later.intersection(words):
        return False
    if names_columns(rows[0].cells):
        return True
    are_numbered = all(isinstance(name, int) for name in later)
    if are_numbered and len(words) > 1:
        note("line %d, %s, is skipped as a header", rows[0].number, shown(" ".join(rows[0].cells)))
        return True
    are_sizes = _declared_vertices(rows) is not None
    stand_apart = len(words) == 2 and not later.intersection(first) and len({len(str(n)) for n in later | {*first}}) > 1
    stand_apart |= are_numbered and any(len(word) > 2 and not _MISSING.fullmatch(word) for word in words)
    if are_sizes or stand_apart or (set(words) in ({"u", "v"}, {"i", "j"}, {"x", "y"}) and not later & {*first}):
        other = "the numbers of vertices and edges" if are_sizes else "a header"
        cause = f"{shown(' '.join(rows[0].cells))} can be an edge or {other}; say which with --no-header or --header"
        raise LineError(rows[0].number, cause)
    return False


def from_columns(rows: Sequence[Row], header: bool | None, *, is_forced: bool) -> Graph:
    """An edge a row. A third column is allowed only as weights of 1 under a header, or NetworkX's `{}`."""
    if rows[0].cells[:1] == [""] and names_columns(rows[0].cells[1:]):
        rows = [Row(row.number, row.cells[1:]) for row in rows]  # pandas' index column
    harmless, declared = [["{}"], []], None
    if _starts_with_header(rows) if header is None else header:
        if [cell.lower() for cell in rows[0].cells[2:]] == ["weight"]:
            harmless += [["1"], ["1.0"]]
        if len(rows) == 1:
            raise LineError(rows[0].number, "there is a header, but no edge")
        if declared := _declared_vertices(rows):
            check_order_at(rows[0].number, len(declared))
        rows = rows[1:]
    elif len(rows) == 1 and names_columns(rows[0].cells) and header is None:
        raise LineError(rows[0].number, "there is a header, but no edge")
    for number, cells in rows:
        if len(cells) < 2 or not all(cells[:2]):
            raise LineError(number, f"an edge needs two vertices, and {shown(' '.join(cells))} does not have them")
        if cells[2:] not in harmless:
            extra = shown(" ".join(cells[2:]))
            raise LineError(number, f"{extra} follows the two vertices; a weight or other value is not taken")
    edges = [Edge(number, vertex_name(cells[0]), vertex_name(cells[1])) for number, cells in rows]
    _refuse_stray_words(edges, may_be_names=is_forced or header is False)
    return simple_graph(edges, declared)
