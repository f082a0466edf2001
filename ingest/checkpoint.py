"""The finished shards of a survey, in a small SQLite file. Each is recorded once, in one transaction."""

import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from graphdb.errors import GraphdbError
from ingest.survey_tasks import Tally

_APPLICATION = int.from_bytes(b"GRSV")


class Checkpoint:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def finished(self) -> set[int]:
        return {part for (part,) in self._connection.execute("SELECT part FROM shards")}

    def record(self, part: int, tally: Tally) -> None:
        self._connection.execute("INSERT INTO shards VALUES (?, ?, ?)", [part, json.dumps(tally.counts), tally.kept])

    def counts(self, kinds: int) -> np.ndarray:
        rows = self._connection.execute("SELECT counts FROM shards")
        return sum((np.array(json.loads(counts)) for (counts,) in rows), np.zeros(kinds, np.int64))

    def kept(self) -> Iterator[bytes]:
        for (kept,) in self._connection.execute("SELECT kept FROM shards ORDER BY part"):
            yield zlib.decompress(kept)


@contextmanager
def open_checkpoint(path: Path, parameters: dict[str, Any]) -> Iterator[Checkpoint]:
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with closing(sqlite3.connect(path, timeout=0, isolation_level=None)) as connection:
            # The lock is held to the end, so two runs cannot share the file.
            connection.execute("PRAGMA locking_mode = EXCLUSIVE")
            connection.execute("BEGIN EXCLUSIVE")
            if not connection.execute("SELECT 1 FROM sqlite_master").fetchone():
                connection.execute(f"PRAGMA application_id = {_APPLICATION}")
                connection.execute("CREATE TABLE shards (part INTEGER PRIMARY KEY, counts TEXT, kept BLOB)")
                connection.execute("CREATE TABLE survey AS SELECT ? AS parameters", [json.dumps(parameters)])
            if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION:
                raise GraphdbError(f"{path} is not a survey checkpoint; name another with --checkpoint")
            saved = json.loads(connection.execute("SELECT parameters FROM survey").fetchone()[0])
            for name, value in parameters.items():
                if saved.get(name) != value:
                    raise GraphdbError(
                        f"the checkpoint {path} is from a survey with {name} = {saved.get(name)}, not {value};"
                        " delete it, or name another with --checkpoint"
                    )
            connection.execute("COMMIT")
            yield Checkpoint(connection)
    except sqlite3.DatabaseError as error:
        cause = "another survey is using it" if "locked" in str(error) else error
        raise GraphdbError(f"cannot use the checkpoint {path}: {cause}") from None
