"""The brackets of a pasted expression as a tree. Nothing in it is evaluated."""

import re
from collections.abc import Sequence

from graphdb.formats.network import (
    MOST_EDGES,
    check_edge_count,
)
from graphdb.formats.text import Line, LineError, joined, shown

_INNERMOST = r"""\([^][{}()"'\n]*+\)|\[[^][{}()"'\n]*+\]"""
_TOKEN = _INNERMOST + r"""|[\[\]{}()]|(?<!\\)"(?:[^"\\\n]|\\.)*+"|\br'[^'\n]*+'|(?<![\w'\\])'(?:[^'\\\n]|\\.)*+'"""
_CLOSER = {"[": "]", "{": "}", "(": ")"}
_DEEPEST = 30
# Each edge may have brackets of its own, and others around its attributes.
_MOST_GROUPS = 2 * MOST_EDGES


class Group:
    """A pair of brackets: the text `before` it in its parent, the groups in it, and the text `after` the last."""

    __slots__ = ("_source", "after", "before", "children", "end", "number", "opener", "row", "start")

    def __init__(self, source: tuple[str, Sequence[Line]], row: int, before: str, opener: str, start: int) -> None:
        self._source, self.row, self.number = source, row, source[1][row].number
        self.before, self.opener, self.after = before, opener, ""
        self.start = self.end = start
        self.children: list[Group] = []

    @property
    def text(self) -> str:
        return self._source[0][self.start : self.end]

    @property
    def call(self) -> str:
        """The name of the function that these brackets follow, without its module."""
        found = re.search(r"([A-Za-z_]\w*)\s*$", self.before[-60:]) if self.before.strip(", \n") else None
        return found[1] if found else ""

    @property
    def lead(self) -> str:
        """What stands before these brackets, but for their function."""
        return re.sub(r"(?<![\w.])[A-Za-z_][\w.]*+\s*+$", "", self.before) if self.call else self.before

    def lines(self) -> list[Line]:
        """The text inside, split at line ends and at MATLAB's semicolons."""
        return [
            Line(self._source[1][row].number, part.strip())
            for row, text in enumerate(self.text.split("\n"), self.row)
            for part in re.findall(r'(?:"[^"]*"|[^;])+', text)
            if part.strip(", \t")
        ]


def parse(lines: Sequence[Line]) -> Group:
    """A group without brackets, which holds the whole text."""
    text = joined(lines)
    check_edge_count(lines[0].number, text.count("),") + text.count("],"))
    source = (text, lines)
    path = [Group(source, 0, "", "", 0)]
    row = done = groups = 0
    for token in re.finditer(_TOKEN, text):
        mark, at = token[0], token.start()
        if mark[0] in "r\"'":
            continue
        between, done = text[done:at], at + 1
        row += between.count("\n")
        parent = path[-1]
        if mark[0] in _CLOSER:
            parent.children.append(group := Group(source, row, between, mark[0], done))
            if len(mark) == 1:
                path.append(group)
            else:
                group.after, group.end, done = mark[1:-1], token.end() - 1, token.end()
            if len(path) > _DEEPEST or (groups := groups + 1) > _MOST_GROUPS:
                raise LineError(lines[row].number, "the brackets are too many, or too deeply nested")
        elif _CLOSER.get(parent.opener) != mark:
            raise LineError(lines[row].number, f"the bracket {shown(mark)} closes nothing")
        else:
            parent.end, parent.after = at, between
            path.pop()
    if len(path) > 1:
        raise LineError(lines[-1].number, "the input is truncated: a bracket is never closed")
    path[0].end, path[0].after = len(text), text[done:]
    return path[0]
