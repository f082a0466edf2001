"""The finished shards of a question, in a small SQLite file. Each is recorded once, in one transaction."""

import io
import json
import pickle
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from graphdb.catalog import files
from graphdb.errors import GraphdbError

_APPLICATION = int.from_bytes(b"GRSV")
_SHARDS = """CREATE TABLE shards (
  vertices INTEGER, part INTEGER, graphs INTEGER, result BLOB, is_settled INTEGER, PRIMARY KEY (vertices, part))"""
_ARRAYS = {
    ("collections", "Counter"),
    ("numpy", "dtype"),
    ("numpy", "ndarray"),
    ("numpy._core.multiarray", "_reconstruct"),
    ("numpy._core.multiarray", "scalar"),
}


class Shard(NamedTuple):
    """How many graphs were generated, and what a job made of them."""

    graphs: int
    result: Any
    is_settled: bool


class _Values(pickle.Unpickler):
    """A checkpoint holds values and arrays. Whatever else a file may name is not run."""

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) in _ARRAYS:
            return super().find_class(module, name)
        if module.startswith(("graphdb.questions.", "graphdb.formulas.")) and name.isidentifier():
            found = super().find_class(module, name)
            if (
                isinstance(found, type)
                and found.__module__ == module
                and (issubclass(found, tuple) or name == "Doubts")
            ):
                return found
        raise pickle.UnpicklingError(f"it holds {module}.{name}, which is no result")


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
        row = order, part, shard.graphs, pickle.dumps(shard.result, 4), shard.is_settled
        self._connection.execute("INSERT INTO shards VALUES (?, ?, ?, ?, ?)", row)

    def graphs(self, order: int) -> int:
        statement = "SELECT coalesce(sum(graphs), 0) FROM shards WHERE vertices = ?"
        return self._connection.execute(statement, [order]).fetchone()[0]

    def results(self) -> Iterator[Any]:
        for (pickled,) in self._connection.execute("SELECT result FROM shards ORDER BY vertices, part"):
            yield _Values(io.BytesIO(pickled)).load()

    def drop_unsettled(self) -> None:
        self._connection.execute("DELETE FROM shards WHERE NOT is_settled")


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
    except (sqlite3.DatabaseError, pickle.UnpicklingError) as error:
        cause = "another survey is using it" if "locked" in str(error) else error
        raise GraphdbError(f"cannot use the checkpoint {path}: {cause}") from None
