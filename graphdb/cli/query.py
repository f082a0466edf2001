"""The query command."""

import sys
from typing import Annotated, Literal

from typer import Option

from graphdb.catalog.columns import GRAPHS
from graphdb.cli import choosing, options
from graphdb.cli.output import print_rows
from graphdb.formulas import split
from graphdb.questions.search import Search
from graphdb.sources.choice import Choice

_TABLE_COLUMNS = "id graph6 vertices edges determinant nullity signability lambda_plus lambda_minus homo_lumo_gap"


def query(
    classes: options.Classes = None,
    vertices: options.Vertices = None,
    formula: options.If = None,
    where: options.Where = None,
    spectrum: Annotated[
        str | None, Option(metavar="VALUES", help="Only graphs with these eigenvalues, such as 2,1,1,-1,-1,-2.")
    ] = None,
    polynomial: Annotated[
        str | None, Option(metavar="P", help="Only graphs with this characteristic polynomial, such as x^5-4x^3+3x.")
    ] = None,
    sort: Annotated[
        str | None, Option(metavar="FORMULA", help="Sort by this column or formula; -COLUMN descends. By default, id.")
    ] = None,
    descending: Annotated[bool, Option("--descending", "--desc", help="Sort from the largest down.")] = False,
    limit: Annotated[int | None, Option(min=0, metavar="N", help="Stop after this many graphs.")] = None,
    count: Annotated[bool, Option("--count", help="Print only how many graphs there are.")] = False,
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
    input: choosing.Input = None,
    input_format: options.InputFormatOption = None,
    header: options.Header = None,
    encoding: options.Encoding = None,
    db: options.Db = None,
) -> None:
    """List or count graphs by class, order, formula or spectrum."""
    format = format or ("table" if input is None or columns else "graph6")
    choice = Choice(tuple(classes or ()), vertices, formula, where, spectrum, polynomial)
    with choosing.source_of(db, input, input_format, header, encoding) as source:
        with choosing.PatientProgress() as progress:
            # A bar would be drawn over rows that come to the same terminal.
            search = Search(source, choice, progress if count or not sys.stdout.isatty() else None)
            wanted = search.distinct(_columns(search, columns, format, sort))
            total = search.count(limit=limit).graphs if count else 0
            if not count:
                _print_graphs(search, wanted, format, sort, descending, limit)
        if count:
            print(total if limit is None else min(total, limit))
        choosing.note_omissions(search)


def _columns(search: Search, columns: str | None, format: str, sort: str | None) -> list[str]:
    key = search.sort_key(sort).formula
    if columns and columns != "all":
        return split(columns)
    names = _TABLE_COLUMNS.split() if format == "table" and not columns else GRAPHS.names
    names = [name for name in names if name in search.source.vocabulary.terms]
    return [*names, key.text] if key and format == "table" and not columns else names


def _print_graphs(
    search: Search, columns: dict[str, str], format: str, sort: str | None, descending: bool, limit: int | None
) -> None:
    texts = list(columns.values())
    if format == "graph6" or (format == "csv" and not sys.stdout.isatty()):
        for lines in search.text(texts, format, sort, descending, limit):
            sys.stdout.write(lines)
            sys.stdout.flush()
    else:
        print_rows(list(columns), search.rows(texts, sort, descending, limit), format)
