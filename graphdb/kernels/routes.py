"""The choice between a table of all subsets, for many small graphs at once, and a search in each graph."""

from collections.abc import Callable

import numpy as np

from graphdb.kernels import UNSETTLED
from graphdb.kernels.pack import Pack

# Up to here a table is the quicker, even for a sparse graph.
TABLE_ORDER = 13
# Steps of a search in one graph, some tens of milliseconds. A graph that needs more is UNSETTLED.
BUDGET = 400_000

Columns = dict[str, np.ndarray]


def by_table_or_search(
    pack: Pack, table: Callable[[Pack], Columns], reach: int, search: Callable[[Pack, int], Columns]
) -> Columns:
    """Within its `reach` the table takes what a search has not settled in about the time that the table needs."""
    if pack.order <= TABLE_ORDER:
        return table(pack)
    if pack.order > reach:
        return search(pack, BUDGET)
    found = search(pack, 1 << pack.order - 4)
    if len(left := np.flatnonzero((np.array(list(found.values())) == UNSETTLED).any(axis=0))):
        for name, column in table(pack.take(left)).items():
            found[name][left] = column
    return found
