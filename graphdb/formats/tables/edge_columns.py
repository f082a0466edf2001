"""The columns of an edge table: which two hold the ends, and what the others may hold."""

import ast
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from graphdb.formats.network import (
    Edge,
    edge_with,
    vertex_name,
)
from graphdb.formats.tables.cells import Row, counts_up, is_numeric, number
from graphdb.formats.text import LineError, shown

# From the surest to the least sure, since a table may have `start` and `end` beside `source` and `target`.
_SUFFIX = r"([ _.]?(id|node|vertex|name|atom))?"
_ENDS = [rf"(?i)({words}){_SUFFIX}" for words in ("source|target", "from|to", "src|dst|dest", "head|tail", "start|end")]
_ANY_END = "|".join([*(each.removeprefix("(?i)") for each in _ENDS), r"(node|vertex|atom)[ _]?[12ab]?"])
_NUMBERED = r"([^\W\d_]{3,}|V|X|id)[ _.]?(1\t\1[ _.]?2|[aA]\t\1[ _.]?[bB])"
_LETTERS = (["u", "v"], ["i", "j"], ["a", "b"])
_INDEX = r"(?i)|index|idx|id|no\.?|row|edge([ _]?id)?|unnamed: 0"
_WEIGHT = r"(?i)(.*[ _.])?weights?|w|wt|value|multiplicity|strength|cost|count|freq|adjacent|connected"
_MEASURE = r"(?i)count|vertices|edges|graphs|degree|order|size|(eigen)?value|energy|freq(uency)?|year|age|time"


class Layout(NamedTuple):
    """Where the ends stand, and the heading of each column if the first row gives them."""

    tail: int = 0
    head: int = 1
    headings: Sequence[str] = ()


def _is_end(cell: str) -> bool:
    return bool(re.fullmatch(_ANY_END, cell, re.I))


def _named_ends(headings: Sequence[str], body: Sequence[Row]) -> tuple[int, int] | None:
    for ends in _ENDS:
        found = [at for at, cell in enumerate(headings) if re.fullmatch(ends, cell)]
        if len(found) == 2:
            return found[0], found[1]
    for at in range(len(headings) - 1):
        pair = list(headings[at : at + 2])
        is_numbered = re.fullmatch(_NUMBERED, "\t".join(pair))
        # `V1 V2` is an edge where the vertices below are V3 and V4.
        stem = re.escape(pair[0][:-1]) + r"(\d+|[A-Za-z])"
        if is_numbered and any(re.fullmatch(stem, cell) for row in body for cell in row.cells[at : at + 2]):
            return None
        has_others = len(headings) > 2 and len(headings[-1] + headings[0]) > 2
        if is_numbered or all(map(_is_end, pair)) or (pair in _LETTERS and has_others and at < 2):
            return at, at + 1
    return None


def _names_columns(headings: Sequence[str], body: Sequence[Row]) -> bool:
    """pandas heads the columns that have no names 0 and 1, which above weights of 1 are an edge."""
    is_numbered = headings == ["0", "1"] and body[0].cells[0] == "0" and all(row.cells[2].isalnum() for row in body)
    is_numbered = is_numbered and len(body) > 1 and any(row.cells[2] != "1" for row in body)
    return is_numbered or _named_ends(headings, body) is not None


def _has_index(headings: Sequence[str], body: Sequence[Row]) -> bool:
    index = [row.cells[0] for row in body]
    is_narrow = len(headings) == 3 or headings == ["", "0", "1", "2"]
    is_index = re.fullmatch(_INDEX, headings[0]) and is_numeric(index) and len(set(index)) == len(index)
    return bool(is_narrow and is_index) and not is_measured(headings[1:3])


def named_layout(rows: Sequence[Row]) -> Layout | None:
    """The layout that the first row gives beyond doubt: it names the ends, or leaves an index without a name."""
    headings, body = rows[0].cells, rows[1:]
    if len(headings) > 100:
        return None
    is_one_short = body and all(len(row.cells) == len(headings) + 1 for row in body)
    if is_one_short and counts_up([row.cells[0] for row in body]) and _names_columns(headings, body):
        headings = ["", *headings]  # as pandas prints a table, and R writes one
    ends = _named_ends(headings, body)
    if not ends and body and _has_index(headings, body):
        ends = 1, 2
    if not ends:
        return None
    later = {cell for row in body for at in ends for cell in row.cells[at : at + 1]}
    is_data = any(headings[at] in later and not headings[at].isdecimal() for at in ends)
    return None if is_data else Layout(*ends, headings)


def is_measured(headings: Sequence[str]) -> bool:
    """Whether these are the headings of figures, or of a list of vertices."""
    are_attributes = all(cell.lower() in ("id", "name", "label") for cell in headings)
    return are_attributes or any(re.fullmatch(_MEASURE, cell) for cell in headings)


def is_value(cell: str) -> bool:
    """What may follow an edge without a heading: a weight, Sage's empty label or NetworkX's attributes."""
    return number(cell) is not None or cell == "None" or cell.startswith("{")


@lru_cache(maxsize=64)
def _attributes(text: str) -> dict[object, object] | None:
    try:
        found = ast.literal_eval(without_numpy_types(text)) if len(text) < 10_000 else None
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return None
    return found if isinstance(found, dict) else None


def without_numpy_types(text: str) -> str:
    """NumPy 2 prints the number 3 as np.int64(3)."""
    return re.sub(r"\bnp\.(?:u?int\d+|float\d+|str_)\(([^()]*)\)", r"\1", text) if "np." in text else text


def edge_of(line: int, tail: str, head: str, rest: Sequence[str]) -> Edge:
    """An edge with what follows it under no heading: a weight and perhaps more, or NetworkX's attributes."""
    ends = vertex_name(tail), vertex_name(head)
    if not rest or list(rest) in (["None"], ["{}"]):
        return Edge(line, *ends)
    if len(rest) == 1 and rest[0].startswith("{") and (attributes := _attributes(rest[0])) is not None:
        return edge_with(line, *ends, attributes)
    if number(rest[0]) is None:
        cause = f"{shown(' '.join(rest))} follows the two vertices"
        raise LineError(line, f"{cause}; a value other than a weight is taken only under a heading that names it")
    return Edge(line, *ends, " ".join(rest))


def is_unnamed(heading: str) -> bool:
    """pandas and R number the columns that have no name."""
    return bool(re.fullmatch(r"[VX]?\d+", heading))


def is_weight(heading: str) -> bool:
    return bool(re.fullmatch(_WEIGHT, heading)) or is_unnamed(heading)


def weight_columns(headings: Sequence[str], others: Sequence[int]) -> list[int]:
    """The one that is called so; or else all that may be, which make one number only if there is one."""
    return [at for at in others if headings[at].lower() == "weight"] or [at for at in others if is_weight(headings[at])]


def says_directed(heading: str, cell: str) -> bool:
    if not re.fullmatch(r"(?i)(edge[ _]?)?type|(is_?)?directed|direction", heading):
        return False
    return cell.lower() == "directed" or ("direct" in heading.lower() and number(cell) == 1)
