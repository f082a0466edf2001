"""Commands that read a catalog."""

from typing import Annotated, Literal

from graphdb.catalog import columns as declared
from graphdb.cli import choosing, options
from graphdb.cli.output import print_json, print_rows, print_table, say
from graphdb.cli.parameters import Argument, Option
from graphdb.cli.report import note_coverage
from graphdb.invariants import INVARIANTS
from graphdb.invariants.classes import CLASSES
from graphdb.sources.choice import Choice
from graphdb.store import Catalog, census_rows, open_catalog

RowFormat = Annotated[
    Literal["table", "graph6", "csv", "json", "jsonl"], Option("--format", "-f", help="The output format.")
]


def _note_missing_orders(catalog: Catalog, vertices: str | None) -> None:
    choosing.note_coverage(catalog._source(), Choice(vertices=vertices))


def classes(vertices: options.Vertices = None, format: options.TableFormat = "table", db: options.Db = None) -> None:
    """List the named classes, with their counts."""
    with open_catalog(db) as catalog:
        known = catalog._source().vocabulary.built_in
        rows = [(c.word, catalog.count(c.name, vertices=vertices), c.description) for c in CLASSES if c.name in known]
        print_rows(["class", "graphs", "description"], rows, format)
        if lacking := [named.word for named in CLASSES if named.name not in known]:
            say(f"note: `graphdb upgrade` adds these classes to this catalog: {', '.join(lacking)}")
        _note_missing_orders(catalog, vertices)


def census(format: options.TableFormat = "table", db: options.Db = None) -> None:
    """Count the graphs by order, as in the paper's Table 1."""
    with open_catalog(db) as catalog:
        counts, rows = catalog.census(), census_rows(catalog)
        if format == "table":
            print_table(
                ["vertices", *map(str, counts)], ([row.label, *(c[row.key] for c in counts.values())] for row in rows)
            )
        else:
            print_rows(["vertices", *(row.key for row in rows)], ([n, *c.values()] for n, c in counts.items()), format)
        note_coverage(catalog)


def sql(
    statement: Annotated[str, Argument(metavar="STATEMENT", help="One statement that only reads.")],
    format: RowFormat = "table",
    db: options.Db = None,
) -> None:
    """Run read-only SQL on the catalog."""
    with open_catalog(db) as catalog:
        print_rows(*catalog.sql(statement), format)
        _note_missing_orders(catalog, None)


def info(
    columns: Annotated[bool, Option("--columns", help="Describe the columns that formulas may name instead.")] = False,
    format: options.TextOrJson = "text",
    db: options.Db = None,
) -> None:
    """Say which catalog is in use, and how it was made."""
    if columns:
        facts = {column.name: column.description for column in declared.GRAPHS.columns}
        facts |= {name: each.definition for name, each in INVARIANTS.items()}
    else:
        with open_catalog(db) as catalog:
            facts = catalog.info()
            note_coverage(catalog)
    if format == "json":
        print_json(facts)
    else:
        print_table(None, ((name, f"{value:,}" if isinstance(value, int) else value) for name, value in facts.items()))
