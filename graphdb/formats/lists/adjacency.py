"""Adjacency lists such as `1: 2 3`, as House of Graphs and genreg write them, with invariants below or without."""

import re
from collections.abc import Iterator

from graphdb.formats.document import SAMPLE, Document, Format
from graphdb.formats.network import (
    Edge,
    Network,
    check_declared,
    check_edge_count,
    check_order_at,
    vertex_name,
)
from graphdb.formats.tables.cells import integers
from graphdb.formats.text import LineError, note, shown
from graphdb.formats.titles import has_word, is_caption
from graphdb.maths.graph import MAX_VERTICES, Name

ENTRY = r"([^\s:,;]+)\s*:([^:]*)"
_HEADING = r"Graph \d+:|N ?= ?(\d{1,9})"
_VALUE = r"[-\d.,/eE+]+|(?i:yes|no|true|false|infinit.*|undefined|unknown|comput.*|pending)"
_INVARIANT = rf"([^\W\d][^:]*\s[^\s:]+)\s*:(.*)|([^\W\d][^\s:]{{2,}})\s*:\s*({_VALUE})"
_SIZES = {"number of vertices": "vertex", "number of edges": "edge"}


def neighbours(text: str) -> list[Name]:
    words = re.split(r"[\s,;\[\]{}]+", text, maxsplit=MAX_VERTICES + 2)
    return [vertex_name(word) for word in words if word]


class _Lists:
    """The lists of one graph, and the sizes that the lines around them declare."""

    def __init__(self, start: int, order: str | None = None) -> None:
        self.start = start
        # The planarity suite opens with N=6, and ends each list with a number below the first vertex.
        self.is_terminated = bool(order)
        self.names: list[Name] = []
        self.edges: list[Edge] = []
        self.sizes = {"vertex": (start, int(order))} if order else {}

    def open(self, number: int, name: Name) -> None:
        if name in self.names:
            raise LineError(number, f"vertex {shown(name)} has a second list of neighbours")
        self.names.append(name)
        check_order_at(number, len(self.names))

    def extend(self, number: int, text: str) -> None:
        near = neighbours(text)
        if self.is_terminated and near[-1:] == [0 if self.names[0] == 1 else -1]:
            near.pop()
        check_order_at(number, len(near) + 1)
        self.edges += [Edge(number, self.names[-1], other) for other in near]
        check_edge_count(number, len(self.edges))

    def invariant(self, text: str) -> tuple[str, str] | None:
        """A named value below numbered lists, unless its name is a neighbour in them."""
        found = self.names and isinstance(self.names[0], int) and len(text) < 500 and re.fullmatch(_INVARIANT, text)
        if not found or (found[3] and self.edges and found[3] in (edge.head for edge in self.edges[-MAX_VERTICES:])):
            return None
        return (found[1] or found[3]).lower(), (found[2] or found[4] or "").strip()

    def graph(self) -> Network:
        for noun, (number, size) in self.sizes.items():
            check_declared(number, len(self.edges) // 2 if noun == "edge" else len(self.names), size, noun, "this line")
        return Network(self.start, self.edges, self.names, is_directed=True)


def _read(document: Document) -> Iterator[Network]:
    """A new graph starts at a heading, or where the first vertex is listed again."""
    lists = _Lists(document.first.number)
    is_open = is_group = is_noted = False
    for number, text, untrimmed in document.data():
        entry = re.fullmatch(ENTRY, text)
        if heading := re.fullmatch(_HEADING, text):
            yield from [lists.graph()] if lists.names else []
            lists, is_open, is_group = _Lists(number, heading[1]), False, False
        elif invariant := lists.invariant(text):
            name, value = invariant
            if name in _SIZES and (size := re.fullmatch(r"(\d{1,9})(\.0+)?", value)):
                lists.sizes[_SIZES[name]] = (number, int(size[1]))
            if not is_noted:
                note("line %d, %s, and the other invariants below the lists are ignored", number, shown(text))
            # Between the girth and the group's order, genreg lists the group's generators.
            is_noted, is_open, is_group = True, False, name == "taillenweite"
        elif entry and not (is_group and len(neighbours(entry[2])) == len(lists.names)):
            if lists.names[:1] == [vertex_name(entry[1])]:
                yield lists.graph()
                lists = _Lists(number)
            lists.open(number, vertex_name(entry[1]))
            lists.extend(number, entry[2])
            is_open, is_group = not text.endswith(";"), False
        elif is_open and (text.endswith(";") or (untrimmed.startswith(" ") and integers(text))):
            # A long list is folded onto indented lines, and the last of them ends with a semicolon.
            lists.extend(number, text)
            is_open = not text.endswith(";")
        elif not entry:
            raise LineError(number, f"{shown(text)} is not a vertex, a colon and its neighbours")
    yield lists.graph()


def _is_lists(document: Document) -> bool:
    first = document.first.text
    if ":" not in first and "=" not in first:
        return False
    others = [line.text for line in document.peek(SAMPLE)[1:]]
    if re.fullmatch(_HEADING, first) and others:
        first = others.pop(0)
    if not (entry := re.fullmatch(ENTRY, first)):
        return False
    below = [found for text in others if (found := re.fullmatch(ENTRY, text))]
    if entry[1].isdecimal() or (re.fullmatch(r"[A-Za-z]_?\d*'*", entry[1]) and (below or not others)):
        return not has_word(entry[2]) or bool(below)
    # A word and a colon may as well start a title or a sentence, so the other lists must bear it out.
    listed = {name for found in below for name in neighbours(found[2])}
    if entry[2].strip(" ;"):
        return entry[1] in listed or not {found[1] for found in below}.isdisjoint(neighbours(entry[2]))
    is_among_names = any(found[1] in listed for found in below) and not below[-1][1].isdecimal()
    return is_among_names and not is_caption(first)


FORMAT = Format(
    "adjacency",
    "`1: 2 3`, as House of Graphs and genreg write, with or without invariants below.",
    _read,
    endings=(".lst",),
    shape=_is_lists,
)
