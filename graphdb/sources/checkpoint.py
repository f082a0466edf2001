"""The finished shards of a survey or a check, in a small SQLite file. Each is recorded once, in one transaction."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from graphdb.catalog import files
from graphdb.errors import GraphdbError

_APPLICATION = int.from_bytes(b"GRSV")
_SHARDS = """CREATE TABLE shards (
  vertices INTEGER, part INTEGER, graphs INTEGER, result TEXT, kept BLOB, PRIMARY KEY (vertices, part))"""


class Shard(NamedTuple):
    """How many graphs were generated, and what a job made of them."""

    graphs: int
    result: Any
    kept: bytes


class Checkpoint:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    @property
    def shard_counts(self) -> list[int] | None:
        """How many shards each order is cut into. That is measured once, so that any run can resume any other."""
        [text] = self._connection.execute("SELECT json_extract(parameters, '$.shards') FROM survey").fetchone()
        return text and list(map(int, text.split("+")))

    def plan(self, shard_counts: list[int]) -> None:
        text = " + ".join(map(str, shard_counts))
        self._connection.execute("UPDATE survey SET parameters = json_set(parameters, '$.shards', ?)", [text])

    def finished(self) -> set[tuple[int, int]]:
        return set(self._connection.execute("SELECT vertices, part FROM shards"))

    def record(self, order: int, part: int, shard: Shard) -> None:
        row = order, part, shard.graphs, json.dumps(shard.result), shard.kept
        self._connection.execute("INSERT INTO shards VALUES (?, ?, ?, ?, ?)", row)

    def graphs(self, order: int) -> int:
        statement = "SELECT coalesce(sum(graphs), 0) FROM shards WHERE vertices = ?"
        return self._connection.execute(statement, [order]).fetchone()[0]

    def results(self) -> Iterator[Any]:
        return map(json.loads, self._column("result"))

    def kept(self) -> Iterator[bytes]:
        return self._column("kept")

    def _column(self, name: str) -> Iterator[Any]:
        return (value for (value,) in self._connection.execute(f"SELECT {name} FROM shards ORDER BY vertices, part"))


@contextmanager
def open_checkpoint(path: Path, parameters: dict[str, Any]) -> Iterator[Checkpoint]:
    files.require_sqlite()
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with closing(sqlite3.connect(path, timeout=0, isolation_level=None)) as connection:
            # The lock is held to the end, so two runs cannot share the file.
            connection.execute("PRAGMA locking_mode = EXCLUSIVE")
            connection.execute("BEGIN EXCLUSIVE")
            if not connection.execute("SELECT 1 FROM sqlite_master").fetchone():
                connection.execute(f"PRAGMA application_id = {_APPLICATION}")
                connection.execute(_SHARDS)
                connection.execute("CREATE TABLE survey AS SELECT ? AS parameters", [json.dumps(parameters)])
            if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION:
                raise GraphdbError(f"{path} is not a survey checkpoint; name another with --checkpoint")
            saved = json.loads(connection.execute("SELECT parameters FROM survey").fetchone()[0])
            saved.pop("shards", None)
            for name in parameters | saved:
                if saved.get(name) != (value := parameters.get(name)):
                    raise GraphdbError(
                        f"the checkpoint {path} is from a run with {name} = {saved.get(name)}, not {value};"
                        " delete it, or name another with --checkpoint"
                    )
            connection.execute("COMMIT")
            yield Checkpoint(connection)
    except sqlite3.DatabaseError as error:
        cause = "another survey is using it" if "locked" in str(error) else error
        raise GraphdbError(f"cannot use the checkpoint {path}: {cause}") from None
