"""Slips in users' SQL that SQLite would answer with a confident, wrong count.

The text only says where to look. SQLite says which names resolve, which columns a statement reads, which of them hold
NULL, and what an operand comes to.
"""

import logging
import re
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property
from typing import Any

from graphdb.catalog.columns import PUBLIC
from graphdb.catalog.connections import authorized_by
from graphdb.catalog.selection import Selection
from graphdb.catalog.terms import ARITHMETIC, PRODUCT, Term, names_in, operand, parse, sequences, sql_of, strict_name
from graphdb.errors import InputError, suggestion
from graphdb.maths.signs import SIGNABILITIES

_ORDERINGS = {"<", "<=", ">", ">="}
_EQUALITIES = {"=", "==", "<>", "!="}
_MATCHES = _EQUALITIES | {"is", "in", "like", "glob"}
# So many rows stand for a column, and a review never costs a scan. McKay's orders each start with a tree.
_SAMPLE = 20_000


def review_statement(connection: sqlite3.Connection, statement: str, parameters: Any = ()) -> None:
    """Refuse a misspelt name, and log a note for anything else that the writer is unlikely to mean."""
    if re.search(r"""["'/<>!]|\b(not|between)\b""", statement, re.IGNORECASE):
        review = _Review(connection, statement, lambda text: text, parameters)
        if review.compiles():
            review.refuse_unknown_names()
            _log([*review.slips(), *review.notes()])


def review_condition(connection: sqlite3.Connection, selection: Selection) -> None:
    """The same for a selection's condition, where a slip is refused too."""
    everything = selection._replace(where=None)
    review = _Review(
        connection,
        selection.where or "",
        lambda text: selection._replace(where=text).sql(["1"]),
        sample_of=lambda column: everything.sql([column], limit=_SAMPLE),
    )
    if review.compiles():
        for slip in review.slips():
            raise InputError(slip)
        review.refuse_unknown_names()
        _log(list(review.notes()))


def _log(notes: list[str]) -> None:
    for note in dict.fromkeys(notes):
        logging.getLogger("graphdb").warning("%s", note)


class _Review:
    """A user's `text`, which `statement_of` makes into a whole statement."""

    def __init__(
        self,
        connection: sqlite3.Connection,
        text: str,
        statement_of: Callable[[str], str],
        parameters: Any = (),
        sample_of: Callable[[str], str] | None = None,
    ) -> None:
        self._connection, self._text, self._parameters = connection, text, parameters
        self._statement_of, self._sample_of = statement_of, sample_of
        self._terms = parse(text)
        # The table or view that each column of the text is read from.
        self._homes: dict[str, str] = {}
        self._sample = cache(self._read_sample)

    def compiles(self) -> bool:
        """If not, running the statement says why."""
        names = names_in(self._terms)

        def record(action: int, table: str | None, column: str | None, *_: str | None) -> int:
            is_named = action == sqlite3.SQLITE_READ and table and column and column.lower() in names
            # A view that the text names says more than the table beneath it.
            if is_named and table and column and (column.lower() not in self._homes or table.lower() in names):
                self._homes[column.lower()] = table
            return sqlite3.SQLITE_OK

        try:
            with authorized_by(self._connection, record):
                self._compile(self._text)
        except sqlite3.Error as error:
            # A passing lock would otherwise let the statement through unreviewed.
            if getattr(error, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY:
                raise
            return False
        return True

    def _compile(self, text: str) -> None:
        self._connection.execute(f"EXPLAIN {self._statement_of(text)}", self._parameters).close()

    @cached_property
    def _operators(self) -> list[tuple[str, Sequence[Term], int]]:
        return [
            (term.operator, terms, at)
            for terms in sequences(self._terms)
            for at, term in enumerate(terms)
            if term.operator
        ]

    def _read_sample(self, name: str) -> tuple[Any, bool]:
        """One value of a column, and whether it holds NULL."""
        column = strict_name(name)
        rows = f"SELECT {column} FROM {strict_name(self._homes[name])} LIMIT {_SAMPLE}"
        for source in [self._sample_of(column), rows] if self._sample_of else [rows]:
            with suppress(sqlite3.OperationalError):  # the column of a subquery is not the selection's
                statement = f"SELECT max({column}), count(*) > count({column}) FROM ({source})"
                value, has_null = self._connection.execute(statement).fetchone()
                return 2 if isinstance(value, bytes) else value, bool(has_null)
        return None, False

    def _type_of(self, terms: Sequence[Term], without: str | None = None) -> str | None:
        """SQLite's type for an operand over one row of sample values, with the column `without` set to NULL."""
        names = sorted(names_in(terms) & self._homes.keys())
        values = [None if name == without else self._sample(name)[0] for name in names]
        row = ", ".join(["1", *(f"? AS {strict_name(name)}" for name in names)])
        # That row also stands in for any table that a subquery reads.
        others = names_in(terms) - self._homes.keys()
        tables = "".join(f", {strict_name(name)} AS (SELECT * FROM `one row`)" for name in others)
        statement = f"WITH `one row` AS (SELECT {row}){tables} SELECT typeof({sql_of(terms)}) FROM `one row`"
        try:
            return self._connection.execute(statement, values).fetchone()[0]
        except sqlite3.Error:
            return None

    def _matched_texts(self) -> Iterator[tuple[Sequence[Term], Term]]:
        """Each quoted text that is tested for equality or as a pattern, with what it is tested against."""
        for operator, terms, at in self._operators:
            if operator in _MATCHES:
                # NOT may follow IS, and precede the other words.
                left = operand(terms, at - (at > 0 and terms[at - 1].operator == "not"), -1, ARITHMETIC)
                right = operand(terms, at + (at + 1 < len(terms) and terms[at + 1].operator == "not"), 1, ARITHMETIC)
                is_list = operator == "in" and right and right[0].parts and right[0].parts[1].operator != "select"
                pairs = [(left, [part]) for part in right[0].parts] if is_list else [(left, right), (right, left)]
                for subject, other in pairs:
                    if len(other) == 1 and other[0].kind in ("string", "quoted"):
                        yield subject, other[0]._replace(kind="literal") if operator in ("like", "glob") else other[0]

    def refuse_unknown_names(self) -> None:
        """Double quotes may hold a string only where no column can be meant, or against a column of text."""
        quoted = [term for terms in sequences(self._terms) for term in terms if term.kind == "quoted"]
        if not quoted:
            return
        strings = {
            text.start
            for subject, text in self._matched_texts()
            if names_in(subject) & self._homes.keys() and self._type_of(subject) in ("text", "null")
        }
        values = SIGNABILITIES if "signability" in self._homes else ()
        strict = self._text
        for term in sorted(quoted, key=lambda term: -term.start):
            if re.match(r"\s*[^\W\d]", term.value) and term.start not in strings and term.value not in values:
                strict = f"{strict[: term.start]} {term.sql} {strict[term.end :]}"
        try:
            self._compile(strict)
        except sqlite3.OperationalError as error:
            name = str(error).removeprefix("no such column: ")
            if name != str(error):
                tables = {*self._homes.values(), *names_in(self._terms), *(relation.name for relation in PUBLIC)}
                listing = "SELECT name FROM pragma_table_info(?)"
                known = {row[0] for table in tables for row in self._connection.execute(listing, [table])}
                hint = suggestion(name, known - {name}) or f"; if it is text, write it in single quotes: '{name}'"
                raise InputError(f"no column named {name!r}{hint}") from None

    def slips(self) -> Iterator[str]:
        """Conditions that cannot be what was meant."""
        for subject, text in self._matched_texts():
            is_signability = len(subject) == 1 and subject[0].is_name and subject[0].value.lower() == "signability"
            is_value = text.kind == "string" or (text.kind == "quoted" and text.value.lower() not in self._homes)
            if is_signability and is_value and text.value not in SIGNABILITIES:
                yield f"signability is never {text.value!r}; it is one of {', '.join(map(repr, SIGNABILITIES))}"
        for operator, terms, at in self._operators:
            after = at + 1 + len(operand(terms, at, 1, ARITHMETIC))
            if operator in _ORDERINGS and after < len(terms) and terms[after].operator in _ORDERINGS:
                yield "SQL does not chain comparisons; write `a < x AND x < b`, or use --if, whose formulas do"

    def notes(self) -> Iterator[str]:
        """Where SQL's answer is right by its own rules, which are not a mathematician's."""
        is_negated = any(operator == "not" for operator, *_ in self._operators)
        tested_for_null = {
            name
            for operator, terms, at in self._operators
            if operator in ("is", "isnull", "notnull")
            for name in names_in(operand(terms, at, -1, ARITHMETIC))
        }
        # Nobody expects NULL to equal a value, but everybody expects it to differ from one.
        dropping = _ORDERINGS | {"<>", "!=", "between"} | ({"=", "==", "in"} if is_negated else set())
        for operator, terms, at in self._operators:
            if operator == "/":
                left, right = operand(terms, at, -1, PRODUCT), operand(terms, at, 1, ())
                if self._type_of(left) == self._type_of(right) == "integer":
                    yield (
                        f"`{self._text[left[0].start : right[-1].end]}` is integer division in SQL, which drops the"
                        " remainder; put 1.0 * before it, or use a formula with --if, where division is real"
                    )
            elif operator in dropping:
                left = operand(terms, at - (at > 0 and terms[at - 1].operator == "not"), -1, ARITHMETIC)
                for side in (left, operand(terms, at, 1, ARITHMETIC)):
                    for name in sorted(names_in(side) & self._homes.keys() - tested_for_null):
                        if self._sample(name)[1] and self._is_made_null(side, name):
                            yield _null_note(name)

    def _is_made_null(self, terms: Sequence[Term], name: str) -> bool:
        """An aggregate or a subquery skips NULLs, and coalesce() replaces them."""
        is_subquery = any(term.operator == "select" for sequence in sequences(terms) for term in sequence)
        return not is_subquery and self._type_of(terms, without=name) == "null"


def _null_note(name: str) -> str:
    return (
        f"in SQL no comparison holds of NULL, so this one drops the graphs whose {name} is NULL; add"
        f" `OR {name} IS NULL` to keep them, or use a formula with --if, where a forest's girth is infinite and"
        " undefined values are counted"
    )
