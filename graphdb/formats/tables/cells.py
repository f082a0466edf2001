"""From lines to the cells of a table, and from cells to exact numbers."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple

from graphdb.formats.text import Line, LineError, without_comment

_LONGEST_ROW = 500_000
# Lengths are capped because a few characters of exponent could ask for a number of any size.
_NUMBER = r"(?a)[+-]?(\d{1,400}/0*[1-9]\d{0,400}|(\d{1,400}(\.\d{0,400})?|\.\d{1,400})([eE][+-]?\d{1,3})?)"
_WIDE_DIGITS = str.maketrans("０１２３４５６７８９．", "0123456789.")
_TRUTH = {"true": "1", "false": "0"}


class Row(NamedTuple):
    number: int
    cells: list[str]
    delimiter: str = ","


@lru_cache(maxsize=1024)
def number(cell: str) -> Fraction | None:
    # A comma is still in a cell only where something else separates them, so it is a decimal comma.
    text = _TRUTH.get(cell.lower(), cell).replace("−", "-").replace(",", ".").translate(_WIDE_DIGITS)
    return Fraction(text) if len(text) < 1000 and re.fullmatch(_NUMBER, text) else None


def is_numeric(cells: Iterable[str]) -> bool:
    return all(number(cell) is not None for cell in cells)


def counts_up(cells: Sequence[str]) -> bool:
    """Whether these are 0, 1, 2, … or 1, 2, 3, …"""
    return any(all(cell == str(at) for at, cell in enumerate(cells, start)) for start in (0, 1))


def are_keyed(rows: Sequence[Row]) -> bool:
    """Whether the last row opens with a name and a colon, as a list of neighbours does and no row of a table."""
    return rows[-1].cells[0].endswith(":") or rows[-1].cells[1:2] == [":"]


def integers(text: str) -> list[int] | None:
    """The numbers on a line that holds nothing else."""
    words = text.split() if len(text) < 2 * _LONGEST_ROW else [""]
    return list(map(int, words)) if all(word.isdecimal() and len(word) < 19 for word in words) else None


def _split_attributes(text: str) -> tuple[str, list[str]]:
    """NetworkX ends an edge's line with a dictionary, whose commas and spaces split nothing."""
    found = text.endswith("}") and re.search(r"""(?<=[\s,;])\{(\}|['"])""", text)
    return (text[: found.start()].rstrip(), [text[found.start() :]]) if found else (text, [])


def delimiter_of(text: str, usual: str = "") -> str:
    """The table's usual delimiter, a tab, a semicolon or a comma: the first that is there outside quotes."""
    bare = _split_attributes(text)[0]
    bare = (re.sub(r'"[^"]*"', "x", bare) if '"' in bare else bare).rstrip(";,")
    if bare.startswith("|") and bare.endswith("|") and "|" in bare[1:-1] and (" " in bare or "-" in bare):
        return "|"
    return next((mark for mark in usual.strip(" |") + "\t;," if mark in bare), " ")


def cells_of(line: Line, usual_delimiter: str = "", width: int = 0) -> Row:
    """Tabs may repeat to align the cells, unless they make exactly `width` of them."""
    if len(line.text) > _LONGEST_ROW:
        raise LineError(line.number, f"the line is longer than {_LONGEST_ROW:,} characters, the limit for a row")
    whole, attributes = _split_attributes(line.text)
    delimiter = delimiter_of(whole, usual_delimiter)
    text = whole.rstrip(";, ")
    if delimiter == " " and whole.endswith((",,", ";;")):
        return Row(line.number, [text], whole[-1])
    is_exact = delimiter == "\t" and line.untrimmed.count("\t") + 1 == width and not attributes
    text = line.untrimmed if is_exact else text
    if '"' not in text:
        cells = text.split(delimiter.strip(" ") or None)
    else:
        try:
            text = re.sub(r"[^\S\n]", " ", text) if delimiter == " " else text
            # Over several lines, a stray quotation mark would swallow rows.
            [cells] = csv.reader([text], delimiter=delimiter, skipinitialspace=True, strict="\n" in text)
        except csv.Error as error:
            raise LineError(line.number, f"a quoted cell is never closed, or cannot be read: {error}") from None
    cells = [cell.strip() for cell in cells[delimiter == "|" :] if cell or is_exact or delimiter != "\t"]
    if "'" in text:
        cells = [cell[1:-1] if len(cell) > 2 and cell[0] == cell[-1] == "'" else cell for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return Row(line.number, cells + attributes, delimiter)


def _usual_delimiter(lines: Sequence[Line]) -> str:
    """That of the headings if it splits every row alike, whatever else their cells hold; otherwise the commonest."""
    marks = [delimiter_of(without_comment(line).text[:_LONGEST_ROW]) for line in lines]
    mark, bare = marks[0], [re.sub(r'"[^"]*"', "", line.text) for line in lines]
    counts = {text.count(mark) for text in bare}
    if mark != " " and len(counts) == 1 and (counts != {1} or " " not in bare[0]):  # a title has a comma, too
        return mark
    return Counter(marks).most_common()[0][0]


def rows_of(lines: Iterable[Line]) -> Iterator[Row]:
    lines = iter(lines)
    whole = list(islice(lines, 50))
    head = list(map(without_comment, whole))
    # On one line, semicolons between groups of cells end rows, as in MATLAB.
    if len(head) == 1 and re.search(r"[^\s,;][\s,]++[^\s,;]", head[0].text.rpartition(";")[0]):
        at, text, _ = head[0]
        lines = (Line(at, part[0].strip()) for part in re.finditer(r"[^;\s][^;]*", text))
        whole = head = list(islice(lines, 50))
    usual = _usual_delimiter(whole or [Line(0, "")])
    # A first line of headings without gaps tells how many cells the others have.
    headings = head[0].untrimmed.split("\t") if head else []
    width = len(headings) if len(headings) > 2 and all(headings[1:]) and not is_numeric(headings[-1:]) else 0
    needed, is_spaced = 0, bool(head) and delimiter_of(head[0].text) == " "
    for line in chain(whole, lines):
        row = cells_of(bare := without_comment(line), usual, width)
        # What looks like a comment is part of a cell if the row needs the cells after it.
        if bare is not line and usual != " " and len(row.cells) < needed:
            row = max(row, cells_of(line, usual, width), key=lambda row: len(row.cells) == needed)
        if (
            is_spaced
            and row.delimiter != "\t"
            and 1 < len(row.cells) < needed == len(words := bare.text.split())
            and '"' not in bare.text
        ):
            row = Row(line.number, words, " ")
        needed = needed or len(row.cells)
        is_rule = row.delimiter == "|" and not line.text.strip("|:- ")  # under the headings, in Markdown
        if row.cells and not is_rule:
            yield row
