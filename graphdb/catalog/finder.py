"""From a graph in any vertex order to its catalog id: by polynomial first, then by isomorphism."""

import json
import sqlite3
from collections.abc import Sequence

from graphdb.catalog.encoding import charpoly_key
from graphdb.maths.analysis import charpoly_of, pinv_of, simple_support
from graphdb.maths.graph import Graph, rows_of
from graphdb.maths.symmetry import are_isomorphic


def cospectral_family(connection: sqlite3.Connection, charpoly: Sequence[int]) -> dict[int, Graph]:
    """Every catalog graph with this polynomial, by id."""
    candidates = connection.execute(
        """SELECT graphs.id, graph6, charpoly FROM charpoly_keys
           CROSS JOIN stored_details ON stored_details.id = charpoly_keys.id
           CROSS JOIN graphs ON cospectral_id = charpoly_keys.id
           WHERE key = ? ORDER BY graphs.id""",
        [charpoly_key(charpoly)],
    )
    return {found: Graph(graph6) for found, graph6, text in candidates if json.loads(text) == list(charpoly)}


def isomorphic_member(graph: Graph, family: dict[int, Graph]) -> int | None:
    return next((found for found, other in family.items() if are_isomorphic(rows_of(graph), rows_of(other))), None)


def inverse_id(connection: sqlite3.Connection, graph: Graph) -> int | None:
    """The id of a signable graph's pseudo-inverse graph, if that is simple and in the catalog."""
    inverse = simple_support(*pinv_of(graph))
    return isomorphic_member(inverse, cospectral_family(connection, charpoly_of(inverse))) if inverse else None
