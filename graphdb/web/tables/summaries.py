"""Answering Datasette's row counts and facets from `class_counts`.

Only statements of a known shape are rewritten. Any other runs as written: slower, but still right.
"""

import re
from collections import Counter
from collections.abc import Container
from typing import Any

from graphdb.catalog import counts
from graphdb.catalog.columns import GRAPH_DETAILS, PINV_ENTRIES, STORED_DETAILS
from graphdb.catalog.selection import Selection
from graphdb.invariants.classes import CLASSES, EVERY_GRAPH
from graphdb.store import Catalog

FACETS = ("vertices", "signability")

_QUOTE = r'["\[\]]?'
_COLUMN = rf"{_QUOTE}(?:{'|'.join(FACETS)}){_QUOTE}"
_FILTER = rf"{_COLUMN} (?:[<>!]?=|[<>]|in|not in) (?::p\d+|\(:p\d+(?:, :p\d+)*\))"
_TABLE = rf"{_QUOTE}(?P<table>{'|'.join(named.name for named in (EVERY_GRAPH, *CLASSES))}){_QUOTE}"
_FROM = rf"from {_TABLE}(?: where (?P<filters>{_FILTER}(?: and {_FILTER})*))?"
# On a later page Datasette adds the page's first id. The facets stay those of the whole table, like its count.
_LATER_PAGE = rf"(?: (?:where|and) \(+{_QUOTE}id{_QUOTE} > :p\d+\)+)?"

_COUNT = re.compile(rf"select count\(\*\) {_FROM}")
_FACET = re.compile(
    rf'select (?P<column>{_COLUMN}) as value, count\(\*\) as count from \( select [\w, "\[\]]+ {_FROM}{_LATER_PAGE} \)'
    r" where (?P=column) is not null (?P<rest>group by .*)"
)
_ROWS_A_GRAPH = {
    "invariants": "1",
    GRAPH_DETAILS.name: "1",
    STORED_DETAILS.name: "1",
    PINV_ENTRIES.name: "vertices * vertices",
}
_COUNT_OF_DETAILS = re.compile(rf"select count\(\*\) from {_QUOTE}({'|'.join(_ROWS_A_GRAPH)}){_QUOTE}")


def quicker(sql: str, tables: Container[str]) -> str:
    """`tables` are the catalog's own: a user's may bear the name of a newer class."""
    text = " ".join(sql.split())
    if (match := _COUNT.fullmatch(text)) and match["table"] in tables:
        return f"select coalesce(sum(graphs), 0) {_summary(match)}"
    if (match := _FACET.fullmatch(text)) and match["table"] in tables:
        return f"select {match['column']} as value, sum(graphs) as count {_summary(match)} {match['rest']}"
    if (match := _COUNT_OF_DETAILS.fullmatch(text)) and match[1] in tables:
        return f"select sum(graphs * {_ROWS_A_GRAPH[match[1]]}) from class_counts where class = 'graphs'"
    return sql


def facet(catalog: Catalog, column: str, selection: Selection) -> list[tuple[Any, int]]:
    """One of `FACETS`, for a selection by order and by at most one class."""
    [named] = selection.classes or [EVERY_GRAPH]
    least, greatest = selection.bounds
    totals: Counter[Any] = Counter()
    for _, order, signability, graphs in counts.current(catalog._connection, [named.name]):
        if least <= order <= greatest:
            totals[order if column == "vertices" else signability] += graphs
    return sorted(totals.items())


def _summary(match: re.Match[str]) -> str:
    return f"from class_counts where class = '{match['table']}' and {match['filters'] or 1}"
