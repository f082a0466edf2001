"""Matrices in LaTeX, as people type them and as Sage, SymPy and Mathematica write them."""

import re
from collections.abc import Iterator

from graphdb.formats.document import Document, Format
from graphdb.formats.network import (
    Network,
    check_order_at,
)
from graphdb.formats.tables import matrix
from graphdb.formats.tables.cells import Row
from graphdb.formats.text import LineError, joined, shown

_BEGIN = r"\\begin\{([pbBvV]?(?:small)?matrix\*?|array|tabular)\}"
_COLUMNS = r"(?:\[\w\])?(?:\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})?"
# Anything else beside a matrix, such as a factor or a power, would change it.
_NAME = r"\\?[A-Za-z][\w\\{}()]{0,30}\s*&?:?="
_DECORATION = (
    rf"(?:{_NAME}|\\(?:begin|end)\{{(?:equation|align|displaymath|center)\*?\}}|\\(?:left|right|q?quad|displaystyle)"
    r"|\\label\{[^}]*\}|\\[][(),;!\\]|[][()$.,;\s])*+"
)


def _is_latex(document: Document) -> bool:
    if "\\" not in (start := joined(document.peek())[:2000]):
        return False
    found = re.search(_BEGIN, start)
    above = start[: found.start()].rpartition("\n")[0] if found else ""
    return bool(found and re.fullmatch(_DECORATION, above))


def _is_bare(document: Document) -> bool:
    """The rows alone, copied from inside their environment."""
    return bool(re.fullmatch(r"(-?\d+\s*&\s*)++-?\d+\s*\\\\.*", document.first.text[:10_000]))


def _cell(text: str) -> str:
    text = re.sub(r"\\(hline|toprule|midrule|bottomrule|[,;!]|phantom\{[^}]*\})|\$", "", text)
    text = re.sub(r"\\[dt]?frac\s*(?:\{(-?\d+)\}|(\d))\s*(?:\{(\d+)\}|(\d))", r"\1\2/\3\4", text)
    return re.sub(r"\\(?:text|mathrm|mathbf|textbf)|[{}\s]", "", text)


def _read(document: Document) -> Iterator[Network]:
    document.hold_all()
    lines = list(document.data())
    text = joined(lines)
    text = text if r"\begin" in text else rf"\begin{{matrix}}{text}\end{{matrix}}"
    at = row = 0

    def advance(end: int) -> None:
        nonlocal at, row
        row, at = row + text.count("\n", at, end), end

    while True:
        begin = re.compile(_BEGIN).search(text, at)
        if not re.fullmatch(_DECORATION, beside := text[at : begin.start() if begin else None]):
            raise LineError(lines[row].number, f"{shown(beside.strip())} stands beside the matrix, and is not applied")
        if not begin:
            return
        columns = re.compile(_COLUMNS if begin[1] in ("array", "tabular") else r"(\[\w\])?").match(text, begin.end())
        advance(columns.end() if columns else begin.end())
        if (end := text.find(closing := rf"\end{{{begin[1]}}}", at)) < 0:
            raise LineError(lines[-1].number, "the input is truncated: the matrix is never closed")
        rows = []
        for part in re.compile(r"(?s)(\s*)(.*?)(?:\\\\(?:\[\w+\])?|\\cr\b|$)").finditer(text, at, end):
            advance(part.end(1))
            if any(cells := list(map(_cell, part[2].split("&")))):
                rows.append(Row(lines[row].number, cells))
                check_order_at(lines[row].number, max(len(cells) - 1, len(rows) - 1, 1))
        if not rows:
            raise LineError(lines[row].number, "the matrix is empty")
        advance(end + len(closing))
        yield from matrix.graphs(rows, document.header)


FORMAT = Format(
    "latex",
    "A matrix in an environment such as `pmatrix` or `array`.",
    _read,
    signature=_is_latex,
    endings=(".tex",),
    shape=_is_bare,
    holds=("matrix",),
)
