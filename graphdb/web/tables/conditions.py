"""The WHERE clauses that Datasette writes, as masks over a batch, with the meaning that SQLite gives them."""

import math
import operator
import re
import sqlite3
from bisect import bisect_left
from collections.abc import Callable, Container, Mapping
from functools import cache, reduce
from typing import Any

import numpy as np

from graphdb.invariants import INVARIANTS, Batch

Mask = Callable[[Batch], np.ndarray]

_COMPARISONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_VALUE = r"(?::\w+|'')"
_TEST = re.compile(
    rf'["\[]?(?P<column>\w+)["\]]? (?:(?P<null>is null|is not null)'
    rf"|(?P<operator>[<>!]?=|[<>]|like|not like|glob) (?P<value>{_VALUE})"
    rf"|(?P<among>in|not in) \((?P<values>{_VALUE}(?:, {_VALUE})*)\))"
)
_DEEPEST = 8


class NeedsRows(Exception):
    """Only SQLite can answer this statement."""


class Condition:
    """Tests of single columns, joined by `and` and `or`. Without `not`, a NULL may simply count as false."""

    def __init__(
        self, text: str, parameters: Mapping[str, Any], columns: Container[str], connection: sqlite3.Connection
    ) -> None:
        self._rest, self._parameters, self._columns, self._connection = text, parameters, columns, connection
        self.mask = self._any(0)
        if self._rest:
            raise NeedsRows

    def _takes(self, start: str) -> bool:
        found, self._rest = self._rest.startswith(start), self._rest.removeprefix(start)
        return found

    def _any(self, depth: int) -> Mask:
        groups = [[self._one(depth)]]
        while (is_new := self._takes(" or ")) or self._takes(" and "):
            groups += [[]] * is_new
            groups[-1].append(self._one(depth))
        return _joined(operator.or_, [_joined(operator.and_, group) for group in groups])

    def _one(self, depth: int) -> Mask:
        if depth < _DEEPEST and self._takes("("):
            inner = self._any(depth + 1)
            if not self._takes(")"):
                raise NeedsRows
            return inner
        match = _TEST.match(self._rest)
        if not match or match["column"] not in self._columns:
            raise NeedsRows
        self._rest, column = self._rest[match.end() :], match["column"]
        if match["null"]:
            return lambda batch: (batch[column] != batch[column]) == (match["null"] == "is null")
        if match["among"]:
            sign, join = ("=", operator.or_) if match["among"] == "in" else ("!=", operator.and_)
            return _joined(join, [self._test(column, sign, value) for value in match["values"].split(", ")])
        return self._test(column, match["operator"], match["value"])

    def _test(self, column: str, sign: str, written: str) -> Mask:
        value = "" if written == "''" else self._parameters.get(written[1:])
        if not (isinstance(value, str) and "\0" not in value) and not (type(value) is int and abs(value) < 1 << 53):
            raise NeedsRows
        declared = INVARIANTS[column]
        if declared.labels:
            passes = np.array([self._ask(f"CAST(? AS TEXT) {sign} ?", label, value) for label in declared.labels], bool)
            return lambda batch: passes[batch[column]]
        if sign in _COMPARISONS:
            column, bound = ("id", self._place(str(value))) if column == "graph6" else (column, self._number(value))
            return lambda batch: _COMPARISONS[sign](batch[column], bound) & (batch[column] == batch[column])
        if declared.kind == "text" and sign != "glob":
            is_like = _like(column, str(value))
            return is_like if sign == "like" else lambda batch: ~is_like(batch)
        if declared.kind in ("text", "real") or column.endswith("id"):
            raise NeedsRows

        @cache
        def matches(number: float) -> bool:
            return bool(self._ask(f"? {sign} ?", int(number), value))

        def mask(batch: Batch) -> np.ndarray:
            distinct = np.unique(batch[column]).tolist()
            return np.isin(batch[column], [each for each in distinct if each == each and matches(each)])

        return mask

    def _place(self, graph6: str) -> float:
        """The id of this text, or a place between two ids: McKay's graphs are numbered in the order of their graph6."""

        def text_of(id: int) -> str:
            return self._ask("(SELECT graph6 FROM graphs WHERE id = ?)", id)

        id = 1 + bisect_left(range(1, self._ask("max(id) FROM graphs") + 1), graph6, key=text_of)
        return id if text_of(id) == graph6 else id - 0.5

    def _number(self, value: str | int) -> float:
        """Text that is no number is greater than all of them."""
        if not self._ask("CAST(?1 AS NUMERIC) = ?1", value):
            return math.inf
        return float(value)

    def _ask(self, expression: str, *values: Any) -> Any:
        return self._connection.execute(f"SELECT {expression}", values).fetchone()[0]


def _joined(join: Callable[[Any, Any], Any], masks: list[Mask]) -> Mask:
    return lambda batch: reduce(join, (mask(batch) for mask in masks))


def _like(column: str, pattern: str) -> Mask:
    """For a batch's graph6, which is all of one length."""
    middle = pattern.strip("%").encode().lower()
    if b"%" in middle:
        raise NeedsRows

    def mask(batch: Batch) -> np.ndarray:
        codes = np.ascontiguousarray(batch[column]).view(np.uint8).reshape(len(batch), -1)
        planes, spare = codes.T.copy(), len(batch[column][0]) - len(middle)
        planes |= ((planes >= ord("A")) & (planes <= ord("Z"))) * np.uint8(ord("a") - ord("A"))
        found = np.zeros(len(batch), bool)
        for start in range(spare + 1):
            if (start == 0 or pattern.startswith("%")) and (start == spare or pattern.endswith("%")):
                tests = (planes[start + at] == code for at, code in enumerate(middle) if code != ord("_"))
                found |= reduce(operator.and_, tests, np.ones(len(batch), bool))
        return found

    return mask
