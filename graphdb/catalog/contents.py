"""What a catalog says that it holds."""

import sqlite3

from graphdb.catalog.selection import Composed
from graphdb.catalog.statements import run

MCKAY, COLLECTION = "mckay", "collection"
LARGEST_STORED_ORDER = 10


def facts(connection: sqlite3.Connection) -> dict[str, str]:
    return dict(run(connection, Composed("SELECT key, value FROM catalog_info")).rows)


def complete_up_to(connection: sqlite3.Connection) -> int:
    """Every connected graph on up to this many vertices is there. A collection promises none: 0."""
    return int(facts(connection)["complete_up_to"])
