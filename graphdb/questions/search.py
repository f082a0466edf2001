"""Counting, listing and sorting the chosen graphs of a source."""

from __future__ import annotations

import logging
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import chain
from typing import Any, NamedTuple, TypeVar

import numpy as np

from graphdb.errors import InputError
from graphdb.formulas import Formula
from graphdb.formulas.formula import Unknown
from graphdb.invariants import Batch
from graphdb.questions import writing
from graphdb.questions.facets import Facet, Facets
from graphdb.questions.keeping import Keeper, Table, length, stacked, taken
from graphdb.questions.passes import Passes, Question
from graphdb.questions.sorting import Sorting, SortKey, sort_keys
from graphdb.sources import runs
from graphdb.sources.catalog import CatalogSource
from graphdb.sources.runs import PLACE, Run

T = TypeVar("T")

# Rows are written this many at a time, which keeps their Python objects few.
_ROWS = 8192


class Count(NamedTuple):
    graphs: int
    undefined: int
    facets: dict[str, Facet]


class Page(NamedTuple):
    graphs: int
    undefined: int
    facets: dict[str, Facet]
    rows: list[tuple[Any, ...]]


class Counting(Question[tuple[int, list[list[Any]]]]):
    """How many graphs are chosen, and from the same pass the answers to some other questions."""

    def __init__(self, search: Passes, others: Sequence[Question[Any]] = (), enough: int | None = None) -> None:
        super().__init__(search, *(formula for other in others for formula in other.formulas))
        self.graphs, self.others, self._enough = 0, others, enough

    @property
    def is_answered(self) -> bool:
        return self._enough is not None and self.graphs >= self._enough

    def part(self, batch: Batch) -> tuple[int, list[list[Any]]]:
        return len(batch), [[other.part(batch)] for other in self.others]

    def merge(self, part: tuple[int, list[list[Any]]]) -> None:
        self.graphs += part[0]
        for other, parts in zip(self.others, part[1]):
            for each in parts:
                other.merge(each)

    def merged(self) -> Iterable[tuple[int, list[list[Any]]]]:
        return [(self.graphs, [list(other.merged()) for other in self.others])]


class Search(Passes):
    # How many rows have been read to be shown.
    listed = 0

    def note_if_empty(self, graphs: int) -> None:
        if not graphs and (why := self.choice.why_empty):
            logging.getLogger("graphdb").warning("%s", why)

    def headings(self, columns: Iterable[str]) -> list[str]:
        """A column has its own name, however it was spelt, and any other formula is as it was written."""
        return [self.formula(text).heading for text in columns]

    def distinct(self, columns: Iterable[str]) -> dict[str, str]:
        """Each formula once, by its heading."""
        return {self.formula(text).heading: text for text in columns}

    def sort_keys(self, sort: str | None, descending: bool = False) -> list[SortKey]:
        return sort_keys(self, sort, descending) if sort else []

    def count(self, facets: Sequence[str] = (), limit: int | None = None) -> Count:
        """With a limit, it stops once there are that many."""
        is_sql = not facets and self.choice.is_sql
        if (
            is_sql
            and isinstance(self.source, CatalogSource)
            and (known := self.source.count(self.selection)) is not None
        ):
            return Count(known, 0, {})
        return self.answer(lambda: Counting(self, [Facets(self, facets)] if facets else [], limit), _count)

    def page(
        self,
        columns: Sequence[str],
        sort: str | None = None,
        descending: bool = False,
        limit: int = 50,
        offset: int = 0,
        facets: Sequence[str] = (),
        unknown: Unknown | None = None,
    ) -> Page:
        """What `count` and `rows` give, from one pass."""
        formulas, keys = list(map(self.formula, columns)), self.sort_keys(sort or "id", descending)
        keeper, end = self._keeper(formulas, keys), _end(limit, offset)

        def finish(question: Counting) -> Page:
            tables = _sliced(iter(self._confirmed(question.others[1], keeper)), offset, end)
            rows = self._fetched(partial(_rows, formulas, unknown), formulas, keeper, tables)
            return Page(*_count(question), list(chain.from_iterable(rows)))

        return self.answer(lambda: Counting(self, [Facets(self, facets), Sorting(self, keys, end, keeper)]), finish)

    def rows(
        self,
        columns: Sequence[str],
        sort: str | None = None,
        descending: bool = False,
        limit: int | None = None,
        offset: int = 0,
        unknown: Unknown | None = None,
    ) -> Iterator[tuple[Any, ...]]:
        """Without a sort they come as they are found, and the pass ends with the last one that is wanted."""
        formulas = list(map(self.formula, columns))
        return _flattened(self._listed(partial(_rows, formulas, unknown), formulas, sort, descending, limit, offset))

    def text(
        self,
        columns: Sequence[str],
        format: str,
        sort: str | None = None,
        descending: bool = False,
        limit: int | None = None,
    ) -> Iterator[str]:
        """The rows as "csv" or "graph6", many lines at a time."""
        if format == "graph6":
            return self._listed(writing.graph6_lines, [self.formula("graph6")], sort, descending, limit, 0)
        formulas = list(map(self.formula, columns))
        lines = self._listed(partial(writing.csv_lines, formulas), formulas, sort, descending, limit, 0)
        return _after(writing.csv_text([[formula.heading for formula in formulas]]), lines)

    def places(self, sort: str | None) -> np.ndarray:
        """Where the chosen graphs stand in the source."""
        keeper = self._keeper([], keys := self.sort_keys(sort))
        tables = self._sorted(keys, None, keeper) if keys else self._found(keeper, False)
        return np.concatenate([np.empty(0, np.intp), *(table[PLACE] for table in tables)])

    def _keeper(self, formulas: Sequence[Formula], keys: Sequence[SortKey]) -> Keeper:
        return Keeper(self.source, [*formulas, *(key.formula for key in keys), self.condition if keys else None])

    def _listed(
        self,
        write: Callable[[Run], T],
        formulas: Sequence[Formula],
        sort: str | None,
        descending: bool,
        limit: int | None,
        offset: int,
    ) -> Generator[T, None, None]:
        """Mistakes are raised at once, and graphs are read only when asked for."""
        keys, end = self.sort_keys(sort, descending), _end(limit, offset)
        keeper, ids = self._keeper(formulas, keys), None
        if not isinstance(self.source, CatalogSource):
            if descending and not keys:
                raise InputError(
                    "these graphs come in the file's order, or nauty's; to descend, name something to sort by"
                )
        elif self.choice.is_sql and len(keys) <= 1:
            key, descending = keys[0] if keys else (None, descending)
            ids = self.source.sorted_ids(self.selection, key, descending, end)
        if ids is not None:
            tables: Iterator[Table] = ({PLACE: some} for some in ids)
        else:
            tables = self._sorted(keys, end, keeper) if keys else self._found(keeper, descending)
        return self._fetched(write, formulas, keeper, _sliced(tables, offset, end))

    def _found(self, keeper: Keeper, backwards: bool) -> Iterator[Table]:
        def kept(run: Run) -> Table:
            table = stacked([keeper.keep(batch) for batch in run])
            table = taken(table, np.argsort(table[PLACE], kind="stable")) if len(run) > 1 else table
            return taken(table, slice(None, None, -1)) if backwards else table

        return self.map_runs(kept, backwards=backwards)

    def _sorted(self, keys: Sequence[SortKey], end: int | None, keeper: Keeper) -> Iterator[Table]:
        yield from self.answer(lambda: Sorting(self, keys, end, keeper), lambda found: self._confirmed(found, keeper))

    def _confirmed(self, sorting: Question[Table], keeper: Keeper) -> list[Table]:
        """A graph that is shown has the ties of its condition settled."""
        tables = list(sorting.merged())
        if self.condition and self.rules.doubts.unsettled:
            passes = self.condition.exactly().passes
            found = self._fetched(lambda run: all(passes(batch).all() for batch in run), [], keeper, tables)
            self.rules.doubts.is_betrayed |= not all(found)
        return tables

    def _fetched(
        self, write: Callable[[Run], T], formulas: Sequence[Formula], keeper: Keeper, tables: Iterable[Table]
    ) -> Generator[T, None, None]:
        def found() -> Iterator[Run]:
            for table in tables:
                self.listed += length(table)
                for at in range(0, length(table), _ROWS):
                    self.progress.advance(0)
                    yield keeper.run(taken(table, slice(at, at + _ROWS)))

        return self.threaded(write, found(), formulas)


def _count(question: Counting) -> Count:
    facets = question.others[0] if question.others else None
    return Count(question.graphs, question.omitted.undefined, facets.result() if isinstance(facets, Facets) else {})


def _end(limit: int | None, offset: int) -> int | None:
    if offset < 0 or (limit is not None and limit < 0):
        raise InputError(f"the {'offset' if offset < 0 else 'limit'} cannot be negative")
    return None if limit is None else min(offset + limit, 2**62)


def _sliced(tables: Iterator[Table], start: int, end: int | None) -> Iterator[Table]:
    """No table is asked for after the last that is needed."""
    seen = 0
    while (end is None or max(seen, start) < end) and (table := next(tables, None)) is not None:
        yield taken(table, slice(max(start - seen, 0), None if end is None else end - seen))
        seen += length(table)


def _rows(formulas: Sequence[Formula], unknown: Unknown | None, run: Run) -> list[tuple[Any, ...]]:
    return list(zip(*(runs.list_of(run, partial(formula.listed, unknown=unknown)) for formula in formulas)))


def _flattened(lists: Generator[list[T], None, None]) -> Iterator[T]:
    with closing(lists):
        for some in lists:
            yield from some


def _after(header: str, lines: Generator[str, None, None]) -> Iterator[str]:
    """The header waits for the first lines, so that a failed search prints nothing."""
    with closing(lines):
        yield header + next(lines, "")
        yield from lines
