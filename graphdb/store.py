"""An open catalog."""

from __future__ import annotations

import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from numbers import Integral
from pathlib import Path
from typing import Any, Self, TypeVar

import numpy as np

from graphdb.catalog import census, contents, counts, files, statements
from graphdb.catalog.columns import GRAPHS
from graphdb.catalog.lookup import Lookups
from graphdb.catalog.selection import Orders
from graphdb.errors import InputError, NotInCatalogError
from graphdb.formats.reader import GraphLike, as_graph
from graphdb.formulas import split
from graphdb.maths.analysis import Analysis
from graphdb.maths.graph import Graph
from graphdb.parallel import Progress
from graphdb.questions.arrays import arrays
from graphdb.questions.check import Beyond, Verdict, check_past
from graphdb.questions.hull import Hull, hull
from graphdb.questions.search import Search
from graphdb.questions.stats import OrderStats, stats
from graphdb.questions.tally import Tally
from graphdb.sources.catalog import CatalogSource
from graphdb.sources.choice import Choice

T = TypeVar("T")


def open_catalog(path: files.PathLike | None = None) -> Catalog:
    """Open a catalog read-only: `path`, else $GRAPHDB_CATALOG, else the one built here, else the starter.

    >>> with open_catalog() as catalog:
    ...     catalog.lookup("P5").id, catalog.count("bipartite-unsignable", vertices=8)
    (19, 89)
    """
    chosen = files.path_to_read(path)
    connection = files.open_checked(chosen)
    statements.forbid_writes(connection)
    return Catalog(chosen, connection)


class Catalog:
    """A read-only catalog, which threads may share. Get one from `open_catalog`.

    Its questions choose graphs alike: by named classes, all of which must hold; by `vertices` (8, "6..8" or a
    range); by a `formula`; and by `where`, a SQL condition on the stored columns. Graphs for which the formula is
    undefined are left out, and counted in a note to the logger `graphdb`. Asking McKay's catalog for orders that it
    lacks raises `NotInCatalogError`, except in `check`.
    """

    def __init__(self, path: Path, connection: sqlite3.Connection) -> None:
        self.path = path
        self._connection = connection

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    @property
    def complete_up_to(self) -> int:
        """Every connected graph on up to this many vertices is here. A collection promises none: 0."""
        return contents.complete_up_to(self._connection)

    def info(self) -> dict[str, Any]:
        """How the catalog was made, and its size."""
        return {
            "path": str(self.path),
            "bytes": self.path.stat().st_size,
            "graphs": self.count(),
            "format_version": self._source().format_version,
            **contents.facts(self._connection),
            "complete_up_to": self.complete_up_to,
        }

    def sql(self, statement: str, parameters: statements.Parameters = ()) -> statements.Result:
        """Run one statement that only reads. Notes on SQL's traps go to the logger `graphdb`."""
        return statements.run(self._connection, statement, parameters)

    def lookup(self, graph: GraphLike | Analysis) -> Analysis:
        """Analyse a graph in its own vertex order, with the id of the isomorphic catalog graph, if any.

        Given an `Analysis`, such as a construction's, it adds what only the catalog knows.
        """
        lookups = self._lookups()
        return lookups.completed(graph) if isinstance(graph, Analysis) else next(lookups.of([as_graph(graph)]))

    def get(self, id: int) -> Analysis:
        """The catalog graph with this id."""
        if not isinstance(id, Integral):
            raise InputError(f"an id is an integer, not {id!r}")
        return self.lookup(Graph(self._row(int(id))["graph6"]))

    def query(
        self,
        *classes: str,
        vertices: Orders = None,
        where: str | None = None,
        sort: str | None = None,
        descending: bool = False,
        limit: int | None = None,
        columns: Sequence[str] | None = None,
        formula: str | None = None,
        spectrum: str | Iterable[float] | None = None,
        polynomial: str | Iterable[int] | None = None,
    ) -> Iterator[dict[str, Any]]:
        """Rows, one at a time, by id or by the formula `sort` (undefined last; "-energy" descends).

        `columns` are formulas, by default the columns of `graphs`. `spectrum` and `polynomial` choose the graphs
        that have these eigenvalues, or this characteristic polynomial.

        >>> with open_catalog() as catalog:
        ...     list(catalog.query(polynomial="x^5 - 4x^3 + 3x", columns="id, m/n"))
        [{'id': 19, 'm/n': 0.8}]
        """
        choice = Choice(classes, vertices, formula, where, _listed(spectrum), _listed(polynomial))
        search = Search(self._source(), choice)
        wanted = search.distinct(split(columns) if columns and isinstance(columns, str) else columns or GRAPHS.names)
        rows = search.rows(list(wanted.values()), sort, descending, limit)

        def found() -> Iterator[dict[str, Any]]:
            yield from (dict(zip(wanted, row)) for row in rows)
            search.note_undefined()

        return found()

    def count(
        self, *classes: str, vertices: Orders = None, where: str | None = None, formula: str | None = None
    ) -> int:
        """How many graphs `query` would give."""
        return self._answer(Search.count, classes, vertices, where, formula).graphs

    def census(self) -> census.Census:
        """The counts of the paper's Table 1, by order and then by name."""
        rows = census_rows(self)
        return census.census_from(counts.current(self._connection, (row.view for row in rows)), rows)

    def stats(
        self, column: str, *classes: str, vertices: Orders = None, where: str | None = None, formula: str | None = None
    ) -> list[OrderStats]:
        """The distribution of a numeric column or formula, for each order that has values."""
        return self._answer(lambda search: stats(search, column), classes, vertices, where, formula)

    def arrays(
        self,
        *formulas: str,
        classes: str | Sequence[str] = (),
        vertices: Orders = None,
        where: str | None = None,
        formula: str | None = None,
    ) -> dict[str, np.ndarray]:
        """A NumPy array for each column or formula, in order of id. pandas and Polars take the result as it is.

        Integers have 64 bits. If some are undefined (NaN) or infinite they are floats, and past 64 bits, objects.

        >>> with open_catalog() as catalog:
        ...     catalog.arrays("id", "girth", "m/n", vertices=3)
        {'id': array([3, 4]), 'girth': array([inf,  3.]), 'm/n': array([0.66666667, 1.        ])}
        """
        named = [classes] if isinstance(classes, str) else classes
        return self._answer(lambda search: arrays(search, formulas), named, vertices, where, formula)

    def check(
        self,
        claim: str,
        *classes: str,
        vertices: Orders = None,
        where: str | None = None,
        formula: str | None = None,
        jobs: int | None = None,
        scheduler: str | None = None,
        checkpoint: files.PathLike | None = None,
    ) -> Verdict:
        """Whether the formula `claim` holds of all chosen graphs. If none is chosen, it raises `InputError`.

        Orders that McKay's catalog lacks come from nauty, if `vertices` asks for them. They run in `jobs` worker
        processes, or on a Dask `scheduler`.

        >>> with open_catalog() as catalog:
        ...     verdict = catalog.check("energy >= n", "trees", vertices="2..8")
        >>> verdict.holds, verdict.smallest.graph6
        (False, 'BW')
        """
        beyond = beyond_the_catalog(scheduler, jobs, Path(checkpoint) if checkpoint else None, Progress())
        return check_past(self._source(), Choice(classes, vertices, formula, where), claim, beyond, Progress(), jobs)

    def hull(
        self,
        x: str,
        y: str,
        *classes: str,
        vertices: Orders = None,
        where: str | None = None,
        formula: str | None = None,
    ) -> Hull:
        """The convex hull of the chosen graphs, each placed by two formulas: its corners and its facets.

        >>> with open_catalog() as catalog:
        ...     [facet.inequality for facet in catalog.hull("m", "diameter", vertices=4).facets]
        ['3*diameter >= 9 - m', 'diameter <= 7 - m', '2*diameter <= 9 - m', 'm >= 3']
        """
        return hull(self._search(classes, vertices, where, formula), x, y)

    def _row(self, id: int) -> dict[str, Any]:
        result = self.sql("SELECT * FROM graphs WHERE id = ?", [id if abs(id) < 1 << 63 else 0])
        for row in result.rows:
            return dict(zip(result.columns, row))
        hint = f"; {coverage_note(self)}" if id > 0 and coverage_note(self) else ""
        raise NotInCatalogError(f"no graph has id {id}: ids here run from 1 to {self.count():,}{hint}")

    def _lookups(self) -> Lookups:
        return Lookups(self._connection, self.complete_up_to)

    def _source(self) -> CatalogSource:
        by_default = self.path in (files.starter(), files.path_to_write(None))
        return CatalogSource(self._connection, "graphdb ingest" if by_default else f"graphdb ingest --db {self.path}")

    def _search(
        self,
        classes: Sequence[str],
        vertices: Orders,
        where: str | None,
        formula: str | None,
        progress: Progress | None = None,
    ) -> Search:
        return Search(self._source(), Choice(tuple(classes), vertices, formula, where), progress)

    def _answer(self, question: Callable[[Search], T], *choice: Any) -> T:
        answer = question(search := self._search(*choice))
        search.note_undefined()
        return answer


def _listed(values: str | Iterable[Any] | None) -> str | None:
    return values if values is None or isinstance(values, str) else ", ".join(map(str, values))


def beyond_the_catalog(scheduler: str | None, jobs: int | None, checkpoint: Path | None, progress: Progress) -> Beyond:
    def tally(claim: str, choice: Choice, orders: list[int]) -> Tally:
        from graphdb.questions.checking import tally_orders

        return tally_orders(
            claim, choice, orders, scheduler=scheduler, jobs=jobs, checkpoint=checkpoint, progress=progress
        )

    return tally


def census_rows(catalog: Catalog) -> tuple[census.CensusRow, ...]:
    return census.ROWS if catalog.complete_up_to else census.COLLECTION_ROWS


def coverage_note(catalog: Catalog) -> str | None:
    """What an answer from this catalog leaves out, if anything."""
    return catalog._source().coverage
