"""The query command."""

import sys
from typing import Annotated, Literal

from graphdb.catalog.columns import GRAPHS
from graphdb.cli import choosing
from graphdb.cli.output import print_rows, say
from graphdb.cli.parameters import Option
from graphdb.errors import InputError
from graphdb.formulas import split
from graphdb.formulas.formula import UNKNOWN
from graphdb.questions.search import Search
from graphdb.sources.beyond import Beyond
from graphdb.sources.catalog import CatalogSource
from graphdb.sources.rows import rows_source

_TABLE_COLUMNS = "id graph6 vertices edges determinant nullity signability lambda_plus lambda_minus homo_lumo_gap"


@choosing.asks
def query(
    asking: choosing.Asking,
    spectrum: Annotated[
        str | None, Option(metavar="VALUES", help="Only graphs with these eigenvalues, such as 2,1,1,-1,-1,-2.")
    ] = None,
    polynomial: Annotated[
        str | None, Option(metavar="P", help="Only graphs with this characteristic polynomial, such as x^5-4x^3+3x.")
    ] = None,
    sort: Annotated[
        str | None,
        Option(metavar="FORMULA,…", help="Sort by these columns or formulas; -KEY descends. By default, id."),
    ] = None,
    descending: Annotated[bool, Option("--descending", "--desc", help="Sort from the largest down.")] = False,
    limit: Annotated[int | None, Option(min=0, metavar="N", help="Stop after this many graphs.")] = None,
    count: Annotated[bool, Option("--count", help="Print only how many graphs there are.")] = False,
    rows: Annotated[
        bool, Option("--rows", help="List a collection's rows as they were given, with their columns.")
    ] = False,
    columns: Annotated[
        str | None,
        Option(
            metavar="FORMULA,…",
            help="Columns or formulas to print, or 'all' for those of graphs. A table shows ten; CSV and JSON, all.",
        ),
    ] = None,
    format: Annotated[
        Literal["table", "graph6", "csv", "json", "jsonl"] | None,
        Option("--format", "-f", help="The output format. By default a table; with --input and no --columns, graph6."),
    ] = None,
) -> None:
    """List or count graphs by class, order, formula or spectrum."""
    # A bar would be drawn over rows that come to the same terminal.
    with_progress, chosen = count or not sys.stdout.isatty(), {"spectrum": spectrum, "polynomial": polynomial}
    with asking.search(columns, sort, with_progress=with_progress, rows=rows, **chosen) as search:
        given = getattr(search.source, "columns", [])
        is_collection = isinstance(search.source, CatalogSource) and not search.source.complete_up_to
        kept = getattr(rows_source(search.source), "columns", []) if is_collection else []  # type: ignore[arg-type]
        format = format or ("table" if asking.input is None or columns or (given and sys.stdout.isatty()) else "graph6")
        wanted = search.distinct(_columns(search, columns, format, sort, given))
        if not (count or sort) and isinstance(search.source, Beyond) and (asking.scheduler or asking.checkpoint):
            raise InputError(
                "a plain list comes from one nauty; `graphdb survey --output` takes a cluster and a checkpoint"
            )
        total = (
            search.count(limit=limit).graphs
            if count
            else _print_graphs(search, wanted, format, sort, descending, limit)
        )
    if count:
        print(total if limit is None else min(total, limit))
    if limit != 0:
        search.note_if_empty(total)
    choosing.note_omissions(search)
    if kept:
        say(f"note: --rows lists the rows that were given, with {', '.join(kept).replace('`', '')}")


def _columns(search: Search, columns: str | None, format: str, sort: str | None, given: list[str]) -> list[str]:
    """`given` are a file's own columns."""
    keys = [key.formula.text for key in search.sort_keys(sort)]
    if columns and columns != "all":
        return split(columns)
    names = _TABLE_COLUMNS.split() if format == "table" and not columns else GRAPHS.names
    names = [*(["row", *given] if given else []), *(name for name in names if name in search.vocabulary.built_in)]
    return [*names, *keys] if format == "table" and not columns else names


def _print_graphs(
    search: Search, columns: dict[str, str], format: str, sort: str | None, descending: bool, limit: int | None
) -> int:
    """Returns how many there were."""
    texts = list(columns.values())
    if format == "graph6" or (format == "csv" and not sys.stdout.isatty()):
        for lines in search.text(texts, format, sort, descending, limit):
            sys.stdout.write(lines)
            sys.stdout.flush()
    else:
        found = search.rows(texts, sort, descending, limit, unknown=UNKNOWN if format == "table" else None)
        print_rows(list(columns), found, format)
    return search.listed
