"""Which file is the catalog, and whether it can be read."""

import os
import sqlite3
from pathlib import Path

from graphdb.errors import CatalogError

# The number of the newest Alembic revision. SQLite's user_version repeats it.
FORMAT_VERSION = 1
# SQLite's application_id tells a catalog from other databases, and a whole one from one being built.
FINISHED, UNFINISHED = int.from_bytes(b"GRDB"), int.from_bytes(b"grdb")
ENVIRONMENT_VARIABLE = "GRAPHDB_CATALOG"

_MAGIC = b"SQLite format 3\0"
_HEADER_BYTES = 100

PathLike = str | os.PathLike[str]


def shipped(name: str) -> Path:
    """A file that the wheel carries inside the package, and a checkout beside it."""
    package = Path(__file__).resolve().parent.parent
    return package / name if (package / name).exists() else package.parent / name


def starter() -> Path:
    return shipped("catalog.sqlite")


def named_catalog(path: PathLike | None) -> Path | None:
    chosen = path or os.environ.get(ENVIRONMENT_VARIABLE)
    return Path(chosen).expanduser() if chosen else None


def data_directory() -> Path:
    from platformdirs import user_data_path

    return user_data_path("graphdb", appauthor=False)


def path_to_write(path: PathLike | None) -> Path:
    return named_catalog(path) or data_directory() / "catalog.sqlite"


def path_to_read(path: PathLike | None) -> Path:
    chosen = path_to_write(path)
    return chosen if named_catalog(path) or chosen.exists() else starter()


def work_directory(path: Path) -> Path:
    """Where ingest builds the next version of this catalog."""
    return path.with_name(path.name + ".partial")


def connect_read_only(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True, check_same_thread=False)


def _check_header(path: Path) -> None:
    try:
        with path.open("rb") as file:
            header, size = file.read(_HEADER_BYTES), os.fstat(file.fileno()).st_size
    except FileNotFoundError:
        if work_directory(path).is_dir():
            raise CatalogError(f"{path} is not built yet: its ingest is unfinished; run it again to resume") from None
        raise CatalogError(f"{path} does not exist; `graphdb ingest --db {path}` builds a catalog there") from None
    except OSError as error:
        raise CatalogError(f"cannot read {path}: {error.strerror}") from None
    if not header:
        raise CatalogError(f"{path} is an empty file, not a graphdb catalog")
    if not _MAGIC.startswith(header[: len(_MAGIC)]):
        raise CatalogError(f"{path} is not a graphdb catalog: it is not a SQLite database")
    if len(header) < _HEADER_BYTES:
        raise CatalogError(f"{path} is truncated: it ends inside the SQLite header")
    application = int.from_bytes(header[68:72])
    if application == UNFINISHED:
        raise CatalogError(f"{path} is an unfinished catalog; run its `graphdb ingest` again to resume")
    if application != FINISHED:
        raise CatalogError(f"{path} is not a graphdb catalog: it is some other SQLite database")
    page_size = int.from_bytes(header[16:18])
    expected = int.from_bytes(header[28:32]) * (65536 if page_size == 1 else page_size)
    if size < expected:
        raise CatalogError(f"{path} is truncated: it has {size:,} of {expected:,} bytes; copy or build it again")


def format_version(path: Path, connection: sqlite3.Connection) -> int:
    """The format version of a catalog that this release can read or upgrade."""
    try:
        [revision] = connection.execute("SELECT max(version_num) FROM alembic_version").fetchone()
        [stamped] = connection.execute("PRAGMA user_version").fetchone()
    except sqlite3.DatabaseError as error:
        raise CatalogError(f"cannot read {path}: {error}") from None
    if stamped > FORMAT_VERSION or not str(revision).isdigit() or int(revision) > FORMAT_VERSION:
        raise CatalogError(
            f"{path} has a newer format than this graphdb reads ({FORMAT_VERSION}); install a newer mckay-graphdb"
        )
    return int(revision)


def open_checked(path: Path, *, allow_older: bool = False) -> sqlite3.Connection:
    """A read-only connection, or an error that says what is wrong with the file."""
    _check_header(path)
    connection = connect_read_only(path)
    try:
        if format_version(path, connection) < FORMAT_VERSION and not allow_older:
            raise CatalogError(f"{path} has an older format; run `graphdb upgrade --db {path}`")
    except CatalogError:
        connection.close()
        raise
    return connection
