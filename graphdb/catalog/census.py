"""The rows of the census: the paper's Table 1, then the bipartite graphs."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple


class CensusRow(NamedTuple):
    key: str
    label: str
    view: str
    signability: str | None = None


ROWS = (
    CensusRow("connected", "connected", "graphs"),
    CensusRow("invertible", "invertible", "invertible"),
    CensusRow("integrally_invertible", "integrally invertible", "integrally_invertible"),
    CensusRow("integrally_positive", "… and positive", "integrally_invertible", "positive"),
    CensusRow("integrally_negative", "… and negative", "integrally_invertible", "negative"),
    CensusRow("integrally_both", "… and both", "integrally_invertible", "both"),
    CensusRow("positive", "positive", "graphs", "positive"),
    CensusRow("negative", "negative", "graphs", "negative"),
    CensusRow("both", "both", "graphs", "both"),
    CensusRow("none", "none", "graphs", "none"),
    CensusRow("bipartite", "bipartite", "bipartite"),
    CensusRow("bipartite_unsignable", "bipartite and none", "bipartite_unsignable"),
)
# A collection may hold disconnected graphs, and is no complete list of the connected ones.
COLLECTION_ROWS = (CensusRow("graphs", "graphs", "graphs"), *ROWS[1:])

Census = dict[int, dict[str, int]]


def census_from(class_counts: Iterable[tuple[str, int, str, int]], rows: tuple[CensusRow, ...] = ROWS) -> Census:
    """Arrange rows shaped like those of `class_counts` by order and census key."""
    totals: dict[int, Counter[tuple[str, str | None]]] = defaultdict(Counter)
    for view, vertices, signability, graphs in class_counts:
        totals[vertices].update({(view, signability): graphs, (view, None): graphs})
    return {order: {row.key: totals[order][row.view, row.signability] for row in rows} for order in sorted(totals)}
