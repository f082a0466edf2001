"""Counting, listing and sorting the chosen graphs of a source."""

from __future__ import annotations

import logging
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import chain
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

import numpy as np

from graphdb.errors import InputError
from graphdb.formulas import Formula, parse
from graphdb.formulas.sense import cut_short
from graphdb.formulas.tokens import spelling
from graphdb.invariants import Batch
from graphdb.parallel import Progress, Workers, available_cores
from graphdb.questions import writing
from graphdb.questions.facets import Facet, Facets
from graphdb.questions.ordering import Leaders
from graphdb.sources import runs
from graphdb.sources.choice import Choice
from graphdb.sources.runs import Run
from graphdb.sources.source import Source
from graphdb.wording import counted

T = TypeVar("T")
U = TypeVar("U")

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


class _Sort(NamedTuple):
    formula: Formula | None
    descending: bool


class Search:
    """Each question is one pass over the source. To cancel it, raise an exception from `progress.advance`."""

    def __init__(
        self, source: Source, choice: Choice, progress: Progress | None = None, threads: int | None = None
    ) -> None:
        self.source, self.choice = source, choice
        self.progress, self.threads = progress or Progress(), threads or available_cores()
        self.selection = source.admit(choice.selection())
        self.condition = choice.condition(source.vocabulary)
        # For how many graphs of the latest pass the condition was undefined.
        self.undefined = 0
        for value in cut_short(self.condition.tree)[:1] if self.condition else []:
            logging.getLogger("graphdb").warning(
                "%s is taken exactly; to match a rounded value, write six decimal places or give a distance", value
            )

    @property
    def is_dear(self) -> bool:
        return bool(self.condition and self.condition.is_dear)

    def formula(self, text: str) -> Formula:
        return parse(text, self.source.vocabulary)

    def headings(self, columns: Iterable[str]) -> list[str]:
        """A column has its own name, however it was spelt, and any other formula is as it was written."""
        return [self.formula(text).heading for text in columns]

    def distinct(self, columns: Iterable[str]) -> dict[str, str]:
        """Each formula once, by its heading."""
        return {self.formula(text).heading: text for text in columns}

    def sort_key(self, sort: str | None, descending: bool = False) -> _Sort:
        """A minus sign before the whole formula descends."""
        if not sort:
            return _Sort(None, descending)
        if isinstance(sort, str) and sort.startswith("-") and spelling(sort[1:]) in self.source.vocabulary.terms:
            return _Sort(self.formula(sort[1:]), True)
        formula = self.formula(sort)
        first_factor = formula.tree
        while first_factor.operator in ("*", "/"):
            first_factor = first_factor.operands[0]
        if sort.startswith("-") and first_factor.operator == "negative":
            return _Sort(self.formula(sort[1:]), True)
        return _Sort(formula, descending)

    def note_undefined(self) -> None:
        if self.undefined:
            logging.getLogger("graphdb").warning(
                "the condition is undefined for %s, left out here", counted(self.undefined, "graph")
            )

    def each_run(
        self, function: Callable[[Run], T], *formulas: Formula, backwards: bool = False
    ) -> Generator[T, None, None]:
        """The function of each run of all graphs that may be chosen. It evaluates the condition and these formulas."""
        formulas = (*formulas, self.condition) if self.condition else formulas
        total, found = self.source.scan(self.selection, _reads(formulas), backwards)
        self.progress.start("Searching", total)
        _keep_freed_memory()
        with closing(self._threaded(lambda run: (runs.size(run), function(run)), found, formulas)) as results:
            for size, result in results:
                self.progress.advance(size)
                yield result

    def map_runs(
        self, function: Callable[[Run], T], *formulas: Formula, backwards: bool = False
    ) -> Generator[T, None, None]:
        """The function of each run of chosen graphs, in order. It evaluates these formulas."""

        def work(run: Run) -> tuple[int, list[T]]:
            selected = [self.condition.select(batch) if self.condition else (batch, 0) for batch in run]
            chosen = [batch for batch, _ in selected if len(batch)]
            return sum(undefined for _, undefined in selected), [function(chosen)] if chosen else []

        self.undefined = 0
        with closing(self.each_run(work, *formulas, backwards=backwards)) as found:
            for undefined, results in found:
                self.undefined += undefined
                yield from results

    def map(self, function: Callable[[Batch], T], *formulas: Formula) -> Iterator[T]:
        """The function of each batch of chosen graphs. It evaluates these formulas."""
        with closing(self.map_runs(lambda run: [function(batch) for batch in run], *formulas)) as found:
            yield from chain.from_iterable(found)

    def count(self, facets: Sequence[str] = (), limit: int | None = None) -> Count:
        """With a limit, it stops once there are that many."""
        if not facets and self.choice.is_sql and (known := self.source.count(self.selection)) is not None:
            return Count(known, 0, {})
        return self._survey(facets, enough=limit)

    def page(
        self,
        columns: Sequence[str],
        sort: str | None = None,
        descending: bool = False,
        limit: int = 50,
        offset: int = 0,
        facets: Sequence[str] = (),
    ) -> Page:
        """What `count` and `rows` give, from one pass."""
        formulas, key = list(map(self.formula, columns)), self.sort_key(sort, descending)
        leaders = Leaders(_end(limit, offset), key.descending)
        count = self._survey(facets, key.formula or self.formula("id"), leaders)
        rows = self._fetched(partial(_rows, formulas), formulas, [leaders.handles()[offset:]])
        return Page(*count, list(chain.from_iterable(rows)))

    def rows(
        self,
        columns: Sequence[str],
        sort: str | None = None,
        descending: bool = False,
        limit: int | None = None,
        offset: int = 0,
    ) -> Iterator[tuple[Any, ...]]:
        """Without a sort they come as they are found, and the pass ends with the last one that is wanted."""
        formulas = list(map(self.formula, columns))
        return _flattened(self._listed(partial(_rows, formulas), formulas, sort, descending, limit, offset))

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

    def _survey(
        self,
        facets: Sequence[str] = (),
        sort: Formula | None = None,
        leaders: Leaders | None = None,
        enough: int | None = None,
    ) -> Count:
        """One pass that counts, and shows the leaders each graph's value to sort by."""
        formulas = [self.formula(text) for text in facets]
        counts, graphs = Facets(formulas), 0

        def work(run: Run) -> tuple[int, list[dict[str, Facet]], list[np.ndarray]]:
            columns = (partial(_sort_values, sort), itemgetter(self.source.handle)) if sort else ()
            return runs.size(run), [counts.of(batch) for batch in run], [runs.array_of(run, each) for each in columns]

        with closing(self.map_runs(work, *formulas, *filter(None, [sort]))) as found:
            for size, shares, entrants in found:
                graphs += size
                for share in shares:
                    counts.add(share)
                if leaders:
                    leaders.add(*entrants)
                if enough is not None and graphs >= enough:
                    break
        return Count(graphs, self.undefined, counts.result())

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
        key, end = self.sort_key(sort, descending), _end(limit, offset)
        if key.formula is None and key.descending and self.source.handle != "id":
            raise InputError("graphs from a file come in the file's order; to descend, name something to sort by")
        handles = self.source.handles(self.selection, *key, end) if self.choice.is_sql else None
        if handles is None:
            handles = self._sorted(key.formula, key.descending, end) if key.formula else self._found(key.descending)
        return self._fetched(write, formulas, _sliced(handles, offset, end))

    def _found(self, backwards: bool) -> Iterator[np.ndarray]:
        def handles(run: Run) -> np.ndarray:
            return runs.array_of(run, itemgetter(self.source.handle))[:: -1 if backwards else 1]

        return self.map_runs(handles, backwards=backwards)

    def _sorted(self, key: Formula, descending: bool, end: int | None) -> Iterator[np.ndarray]:
        self._survey((), key, leaders := Leaders(end, descending))
        yield leaders.handles()

    def _fetched(
        self, write: Callable[[Run], T], formulas: Sequence[Formula], handles: Iterable[np.ndarray]
    ) -> Generator[T, None, None]:
        def found() -> Iterator[Run]:
            for some in handles:
                for at in range(0, len(some), _ROWS):
                    self.progress.advance(0)
                    yield self.source.fetch(some[at : at + _ROWS], reads)

        reads = _reads(formulas)
        return self._threaded(write, found(), formulas)

    def _threaded(
        self, function: Callable[[U], T], items: Iterator[U], formulas: Iterable[Formula]
    ) -> Generator[T, None, None]:
        """Kernels let go of the interpreter, so threads share the work. Stored columns are quicker without."""
        if self.threads == 1 or not any(formula.is_dear for formula in formulas):
            for item in items:
                yield function(item)
            return
        from concurrent.futures import ThreadPoolExecutor

        # The first result comes alone: it may be all that is wanted, and it loads the kernels.
        for item in items:
            yield function(item)
            break
        executor = ThreadPoolExecutor(self.threads)
        try:
            yield from Workers(executor, self.threads).map(function, ((item,) for item in items))
        finally:
            executor.shutdown(cancel_futures=True)


def _keep_freed_memory() -> None:
    """Until it has freed a large array, glibc hands each batch's back to the system and faults them in again."""
    np.empty(1 << 24, np.uint8)


def _reads(formulas: Iterable[Formula]) -> set[str]:
    return set().union(*(formula.reads for formula in formulas))


def _end(limit: int | None, offset: int) -> int | None:
    if offset < 0 or (limit is not None and limit < 0):
        raise InputError(f"the {'offset' if offset < 0 else 'limit'} cannot be negative")
    return None if limit is None else min(offset + limit, 2**62)


def _sliced(chunks: Iterator[np.ndarray], start: int, end: int | None) -> Iterator[np.ndarray]:
    """No chunk is asked for after the last that is needed."""
    seen = 0
    while (end is None or max(seen, start) < end) and (chunk := next(chunks, None)) is not None:
        yield chunk[max(start - seen, 0) : None if end is None else end - seen]
        seen += len(chunk)


def _sort_values(key: Formula, batch: Batch) -> np.ndarray:
    values = key.cells(batch)
    return np.argsort(np.argsort(key.labels))[values] if key.labels else values


def _rows(formulas: Sequence[Formula], run: Run) -> list[tuple[Any, ...]]:
    return list(zip(*(runs.list_of(run, formula.listed) for formula in formulas)))


def _flattened(lists: Generator[list[T], None, None]) -> Iterator[T]:
    with closing(lists):
        for some in lists:
            yield from some


def _after(header: str, lines: Generator[str, None, None]) -> Iterator[str]:
    """The header waits for the first lines, so that a failed search prints nothing."""
    with closing(lines):
        yield header + next(lines, "")
        yield from lines
