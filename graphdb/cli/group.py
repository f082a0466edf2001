"""The group command."""

from typing import Annotated

from graphdb.cli import choosing, options
from graphdb.cli.output import print_rows
from graphdb.cli.parameters import Argument, Condition, Option


@choosing.asks
def group(
    asking: choosing.Asking,
    keys: Annotated[str, Argument(metavar="KEY,…", help="Columns or formulas, such as n,m or 'spectrum(distance)'.")],
    least: Annotated[
        str | None, Option(metavar="FORMULA", help="Add its least value, how many graphs tie for it, and the first.")
    ] = None,
    greatest: Annotated[str | None, Option(metavar="FORMULA", help="The same for its greatest value.")] = None,
    distinct: Annotated[
        str | None, Option(metavar="FORMULA", help="Add how many values it has, and how many graphs share theirs.")
    ] = None,
    having: Annotated[
        str | None,
        Condition(metavar="CONDITION", help="Only the groups whose columns meet this, such as 'graphs > 1'."),
    ] = None,
    members: Annotated[bool, Option("--members", help="Add the graph6 of every member.")] = False,
    sort: Annotated[
        str | None, Option(metavar="FORMULA,…", help="Sort by these columns; -KEY descends. By default, by the keys.")
    ] = None,
    format: options.TableFormat = "table",
) -> None:
    """Count the graphs with each value of some formulas, and find each group's extremes or distinct values."""
    from graphdb.questions.group import group

    with asking.search(keys, least, greatest, distinct) as search:
        found = group(
            search, keys, least=least, greatest=greatest, distinct=distinct, having=having, members=members, sort=sort
        )
        print_rows(found.columns, found.rows, format)
    choosing.note_omissions(search)
