"""The cells that come with a user's graphs, as columns: what each holds, and what a formula calls it."""

import json
import math
import re
from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

from graphdb.errors import InputError
from graphdb.formats.text import SPREADSHEET_ERROR, note, shown
from graphdb.formulas import parse
from graphdb.formulas.tokens import spelling
from graphdb.formulas.tree import Kind, Term, Vocabulary

ROW = "row"

_MISSING = re.compile(rf"|-|NA|(?i:nan|n/a|null|none)|{SPREADSHEET_ERROR}")
# Noughts in front mark a code, such as 007, and so do more digits than SQLite can hold.
_NUMBER = re.compile(r"(?a)[-+−]?(?:(?:0|[1-9]\d{0,17})|(?=[.,]\d))([.,]\d*)?([eE][-+]?\d{1,3})?")
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2},\d{3}")
_NOTED = 5


def as_text(cells: Mapping[Any, object]) -> dict[str, str]:
    """A column without a heading is called by its number, and JSON's values are written as JSON."""
    return {
        f"column_{key}" if isinstance(key, int) else " ".join(key.split()): (
            cell if isinstance(cell, str) else "" if cell is None else json.dumps(cell, default=str)
        )
        for key, cell in cells.items()
    }


def value_of(cell: str, kind: Kind) -> Any:
    """A cell that is no number stays text, even in a column of numbers."""
    if kind == "text" or not (found := _NUMBER.fullmatch(cell)):
        return None if not cell or (kind != "text" and _MISSING.fullmatch(cell)) else cell
    text = cell.replace("−", "-").replace(",", ".")
    return float(text) if found[1] or found[2] else int(text)


def _sort_of(cell: str) -> str:
    if not (found := _NUMBER.fullmatch(cell)) or (found[2] and math.isinf(value_of(cell, "real"))):
        return "missing" if _MISSING.fullmatch(cell) else "text"
    if not (found[1] or found[2]):
        return "integer"
    return "unclear" if _THOUSANDS.fullmatch(cell) else "comma" if "," in cell else "point"


class Kinds:
    """Learns from rows whether each column holds integers, reals or text."""

    def __init__(self) -> None:
        # For each column, the first cell of each sort.
        self._seen: dict[str, dict[str, str]] = {}

    def add(self, cells: Mapping[str, str]) -> None:
        for heading, cell in cells.items():
            seen = self._seen.setdefault(heading, {})
            if cell:
                seen.setdefault(_sort_of(cell), cell)

    def value(self, heading: str, cell: str, kind: Kind) -> Any:
        """For a cell that may come after those that were seen, and have a comma where none of them had."""
        return cell if "," in cell and "comma" not in self._seen[heading] else value_of(cell, kind)

    def is_empty(self, heading: str) -> bool:
        return not self._seen[heading]

    def result(self) -> dict[str, Kind]:
        """1,250 may be a thousand or one, so it is a number only among clear decimal commas."""
        kinds: dict[str, Kind] = {}
        for heading, seen in self._seen.items():
            numbers = seen.keys() - {"text", "missing"}
            stray = seen.get("text") or (seen.get("unclear") if "comma" not in seen or "point" in seen else None)
            if stray and numbers:
                note("the column %s is taken as text, since %s is not clearly a number", shown(heading), shown(stray))
            kinds[heading] = "text" if stray or not seen else "real" if numbers - {"integer"} else "integer"
        return kinds


def _has_meaning(name: str, vocabulary: Vocabulary) -> bool:
    """Whether it is a name or a function already; or whether n_m, which is also spelt n-m, is a difference."""
    first, *others = spelling(name).split("_")
    if len(others) > 5 or not re.fullmatch(r"[^\W\d]\w*", spelling(name)):
        return False
    for marks, arguments in product(product("_-", repeat=len(others)), ("", "(1)", "(1, 1)")):
        try:
            parse(first + "".join(map(str.__add__, marks, others)) + arguments, vocabulary)
        except InputError:
            continue
        return True
    return False


def free_names(headings: Iterable[str], vocabulary: Vocabulary, taken: Iterable[str] = ()) -> dict[str, str]:
    """A name for each heading that changes the meaning of no formula, and differs from the others in any case."""
    used, names = {ROW, *map(spelling, taken), *vocabulary.terms}, {}
    for heading in headings:
        name = heading.replace("`", "'")
        while spelling(name) in used or not name or _has_meaning(name, vocabulary):
            name = f"given_{name}"
        used.add(spelling(name))
        names[heading] = name
    if changed := [f"{shown(heading)} is {shown(name)}" for heading, name in names.items() if heading != name]:
        more = f", and {len(changed) - _NOTED} more likewise" * (len(changed) > _NOTED)
        note("a column whose name is taken gets another: %s%s", ", ".join(changed[:_NOTED]), more)
    return names


def with_columns(vocabulary: Vocabulary, kinds: Mapping[str, Kind]) -> Vocabulary:
    """The names must be free. One with spaces or signs is written in backquotes, or with underscores for those."""
    own = {spelling(name): Term(name, kind, is_stored=True, is_added=True) for name, kind in kinds.items()}
    plain = {re.sub(r"\W+", "_", name).strip("_"): term for name, term in own.items()}
    free = {name: term for name, term in plain.items() if name not in own and not _has_meaning(name, vocabulary)}
    return vocabulary._replace(terms={**free, **vocabulary.terms, **own})
