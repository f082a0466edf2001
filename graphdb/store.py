"""An open catalog."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeVar

from graphdb.catalog import census, contents, counts, files, statements
from graphdb.catalog.columns import GRAPHS
from graphdb.catalog.lookup import Lookups
from graphdb.catalog.selection import Orders
from graphdb.errors import InputError, NotInCatalogError
from graphdb.formats.reader import GraphLike, as_graph
from graphdb.maths.analysis import Analysis
from graphdb.maths.graph import Graph
from graphdb.sources.choice import Choice

# A lookup needs no formula, so a question imports what it needs.
if TYPE_CHECKING:
    import numpy as np

    from graphdb.formulas.python import Functions
    from graphdb.questions.check import Verdict
    from graphdb.questions.hull import Hull
    from graphdb.questions.refuting.extremes import Extreme
    from graphdb.questions.refuting.refutation import Refutation
    from graphdb.questions.search import Search
    from graphdb.questions.stats import OrderStats
    from graphdb.sources.catalog import CatalogSource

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
    lacks raises `NotInCatalogError`, except in `check` or with `generate`, which take them from nauty.

    `exact` settles every tie, and `effort` multiplies the steps that a search may take. `functions` become names in
    formulas: they go from a NetworkX graph to a number or a truth value, and come as a list, a mapping or a file.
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

    def lookup(self, graph: GraphLike | Analysis, *, simplify: bool = False) -> Analysis:
        """Analyse a graph in its own vertex order, with the id of the isomorphic catalog graph, if any.

        Given an `Analysis`, such as a construction's, it adds what only the catalog knows. `simplify` takes the
        underlying simple graph of one with directions, weights, loops or repeated edges.
        """
        lookups = self._lookups()
        return (
            lookups.completed(graph) if isinstance(graph, Analysis) else next(lookups.of([as_graph(graph, simplify)]))
        )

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
        generate: bool = False,
        exact: bool = False,
        effort: int = 1,
        functions: Functions = None,
    ) -> Iterator[dict[str, Any]]:
        """Rows, one at a time, by id or by the formulas `sort` (undefined last; "m, -energy" descends by energy).

        `columns` are formulas, by default the columns of `graphs`. `spectrum` and `polynomial` choose the graphs
        that have these eigenvalues, or this characteristic polynomial.

        >>> with open_catalog() as catalog:
        ...     list(catalog.query(polynomial="x^5 - 4x^3 + 3x", columns="id, m/n"))
        [{'id': 19, 'm/n': 0.8}]
        """
        from graphdb.formulas import split

        choice = Choice(classes, vertices, formula, where, _listed(spectrum), _listed(polynomial))
        search = self._search(
            choice,
            [sort, *([columns] if isinstance(columns, str) else columns or ())],
            generate,
            exact,
            effort,
            functions,
        )
        usual = [name for name in GRAPHS.names if name in search.vocabulary.terms]
        wanted = search.distinct(split(columns) if columns and isinstance(columns, str) else columns or usual)
        rows = search.rows(list(wanted.values()), sort, descending, limit)

        def found() -> Iterator[dict[str, Any]]:
            yield from (dict(zip(wanted, row)) for row in rows)
            search.note_if_empty(search.listed + (limit == 0))
            search.give_notes()

        return found()

    def count(
        self,
        *classes: str,
        vertices: Orders = None,
        where: str | None = None,
        formula: str | None = None,
        generate: bool = False,
        exact: bool = False,
        effort: int = 1,
        functions: Functions = None,
    ) -> int:
        """How many graphs `query` would give."""
        search = self._search(Choice(classes, vertices, formula, where), [], generate, exact, effort, functions)
        return _noted(search, search.count().graphs)

    def group(
        self,
        keys: str | Sequence[str],
        *classes: str,
        vertices: Orders = None,
        where: str | None = None,
        formula: str | None = None,
        least: str | None = None,
        greatest: str | None = None,
        distinct: str | None = None,
        having: str | None = None,
        members: bool = False,
        sort: str | None = None,
        generate: bool = False,
        exact: bool = False,
        effort: int = 1,
        functions: Functions = None,
        jobs: int | None = None,
        scheduler: str | None = None,
        checkpoint: files.PathLike | None = None,
    ) -> list[dict[str, Any]]:
        """A row for each value of the keys, with its number of `graphs`.

        `least` or `greatest` adds that formula's `value`, the `ties` for it and the first `graph6`. `distinct` adds
        how many values its formula has, and as `shared` the graphs whose value another has too. `having` and `sort`
        are formulas in those columns.

        >>> with open_catalog() as catalog:
        ...     catalog.group("n", "trees", vertices=8, distinct="spectrum(adjacency)")
        [{'n': 8, 'graphs': 23, 'distinct': 22, 'shared': 2}]
        """
        from graphdb.questions.group import group

        choice = Choice(classes, vertices, formula, where)
        search = self._search(
            choice,
            [*([keys] if isinstance(keys, str) else keys), least, greatest, distinct],
            generate,
            exact,
            effort,
            functions,
            scheduler,
            jobs,
            checkpoint,
        )
        found = group(
            search, keys, least=least, greatest=greatest, distinct=distinct, having=having, members=members, sort=sort
        )
        return _noted(search, [dict(zip(found.columns, row)) for row in found.rows])

    def census(self) -> census.Census:
        """The counts of the paper's Table 1, by order and then by name."""
        rows = census_rows(self)
        return census.census_from(counts.current(self._connection, (row.view for row in rows)), rows)

    def stats(
        self,
        column: str,
        *classes: str,
        vertices: Orders = None,
        where: str | None = None,
        formula: str | None = None,
        generate: bool = False,
        exact: bool = False,
        effort: int = 1,
        functions: Functions = None,
    ) -> list[OrderStats]:
        """The distribution of a numeric column or formula, for each order that has values."""
        from graphdb.questions.stats import stats

        search = self._search(Choice(classes, vertices, formula, where), [column], generate, exact, effort, functions)
        return _noted(search, stats(search, column))

    def arrays(
        self,
        *formulas: str,
        classes: str | Sequence[str] = (),
        vertices: Orders = None,
        where: str | None = None,
        formula: str | None = None,
        generate: bool = False,
        exact: bool = False,
        effort: int = 1,
        functions: Functions = None,
    ) -> dict[str, np.ndarray]:
        """A NumPy array for each column or formula, in order of id. pandas and Polars take the result as it is.

        Integers have 64 bits. If some are undefined (NaN) or infinite they are floats, and past 64 bits, objects.

        >>> with open_catalog() as catalog:
        ...     catalog.arrays("id", "girth", "m/n", vertices=3)
        {'id': array([3, 4]), 'girth': array([inf,  3.]), 'm/n': array([0.66666667, 1.        ])}
        """
        from graphdb.questions.arrays import arrays

        choice = Choice((classes,) if isinstance(classes, str) else tuple(classes), vertices, formula, where)
        search = self._search(choice, formulas, generate, exact, effort, functions)
        return _noted(search, arrays(search, formulas))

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
        generate: bool = True,
        exact: bool = False,
        effort: int = 1,
        functions: Functions = None,
    ) -> Verdict:
        """Whether the formula `claim` holds of all chosen graphs. If none is chosen, it raises `InputError`.

        Orders that McKay's catalog lacks come from nauty, if `vertices` asks for them. They run in `jobs` worker
        processes, or on a Dask `scheduler`.

        >>> with open_catalog() as catalog:
        ...     verdict = catalog.check("energy >= n", "trees", vertices="2..8")
        >>> verdict.holds, verdict.smallest.graph6
        (False, 'BW')
        """
        from graphdb.questions.check import check

        choice = Choice(classes, vertices, formula, where)
        search = self._search(choice, [claim], generate, exact, effort, functions, scheduler, jobs, checkpoint)
        return _noted(search, check(search, claim))

    def refute(
        self,
        claim: str,
        *classes: str,
        vertices: Orders = None,
        formula: str | None = None,
        seconds: float = 60,
        seed: int | None = None,
        jobs: int | None = None,
        scheduler: str | None = None,
    ) -> Refutation:
        """Search connected graphs on up to 400 vertices for a counterexample. Finding none proves nothing."""
        from graphdb.questions.refuting.refutation import refute

        choice = Choice(classes, vertices, formula)
        return refute(self._source(), choice, claim, seconds=seconds, seed=seed, jobs=jobs, scheduler=scheduler)

    def extremal(
        self,
        quantity: str,
        *classes: str,
        vertices: Orders,
        least: bool = False,
        greatest: bool = False,
        formula: str | None = None,
        seconds: float = 60,
        seed: int | None = None,
        jobs: int | None = None,
        scheduler: str | None = None,
    ) -> list[Extreme]:
        """The least or the greatest value of a formula at each order, with a graph, and whether that is proved."""
        from graphdb.questions.refuting.extremes import extremal

        effort: dict[str, Any] = {"seconds": seconds, "seed": seed, "jobs": jobs, "scheduler": scheduler}
        choice = Choice(classes, vertices, formula)
        return extremal(self._source(), choice, quantity, least=least, greatest=greatest, **effort)

    def hull(
        self,
        x: str,
        y: str,
        *classes: str,
        vertices: Orders = None,
        where: str | None = None,
        formula: str | None = None,
        generate: bool = False,
        exact: bool = False,
        effort: int = 1,
        functions: Functions = None,
    ) -> Hull:
        """The convex hull of the chosen graphs, each placed by two formulas: its corners and its facets.

        >>> with open_catalog() as catalog:
        ...     [facet.inequality for facet in catalog.hull("m", "diameter", vertices=4).facets]
        ['3*diameter >= 9 - m', 'diameter <= 7 - m', '2*diameter <= 9 - m', 'm >= 3']
        """
        from graphdb.questions.hull import hull

        search = self._search(Choice(classes, vertices, formula, where), [x, y], generate, exact, effort, functions)
        return _noted(search, hull(search, x, y), omitted=False)

    def _row(self, id: int) -> dict[str, Any]:
        result = self.sql("SELECT * FROM graphs WHERE id = ?", [id if abs(id) < 1 << 63 else 0])
        for row in result.rows:
            return dict(zip(result.columns, row))
        hint = f"; {coverage_note(self)}" if id > 0 and coverage_note(self) else ""
        raise NotInCatalogError(f"no graph has id {id}: ids here run from 1 to {self.count():,}{hint}")

    def _lookups(self) -> Lookups:
        return Lookups(self._connection, self.complete_up_to)

    def _source(self) -> CatalogSource:
        from graphdb.sources.catalog import CatalogSource

        by_default = self.path in (files.starter(), files.path_to_write(None))
        return CatalogSource(self._connection, "graphdb ingest" if by_default else f"graphdb ingest --db {self.path}")

    def _search(
        self,
        choice: Choice,
        formulas: Iterable[object],
        generate: bool,
        exact: bool,
        effort: int,
        functions: Functions,
        scheduler: str | None = None,
        jobs: int | None = None,
        checkpoint: files.PathLike | None = None,
    ) -> Search:
        from graphdb.formulas.python import load
        from graphdb.questions.passes import Settings
        from graphdb.questions.search import Search
        from graphdb.sources.beyond import Where
        from graphdb.sources.opening import source_for

        if not isinstance(effort, Integral) or effort < 1:
            raise InputError(f"the effort is a whole number from 1, not {effort!r}")
        where = Where(scheduler, jobs, Path(checkpoint) if checkpoint else None)
        source = source_for(self._source(), choice, formulas, where if generate else None)
        return Search(source, choice, None, where.jobs, Settings(exact, int(effort), load(functions)))


def _noted(search: Search, answer: T, omitted: bool = True) -> T:
    search.give_notes(omitted)
    return answer


def _listed(values: str | Iterable[Any] | None) -> str | None:
    return values if values is None or isinstance(values, str) else ", ".join(map(str, values))


def census_rows(catalog: Catalog) -> tuple[census.CensusRow, ...]:
    return census.ROWS if catalog.complete_up_to else census.COLLECTION_ROWS


def coverage_note(catalog: Catalog) -> str | None:
    """What an answer from this catalog leaves out, if anything."""
    return catalog._source().coverage
