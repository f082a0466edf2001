"""Which file is the catalog, and whether it can be read.

Only SQLite may open a catalog: on POSIX, closing any descriptor of a file cancels every lock that the process holds
on it, those of the user's own connections too.
"""

import os
import sqlite3
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from graphdb.catalog.connections import Reader
from graphdb.errors import CatalogError

# The number of the newest Alembic revision. SQLite's user_version repeats it.
FORMAT_VERSION = 2
# SQLite's application_id tells a catalog from other databases, and a whole one from one being built.
FINISHED, UNFINISHED = int.from_bytes(b"GRDB"), int.from_bytes(b"grdb")
ENVIRONMENT_VARIABLE = "GRAPHDB_CATALOG"
OLDEST_SQLITE = (3, 31)

PathLike = str | os.PathLike[str]


class Unstamped(CatalogError):
    """A catalog whose header does not say that it is one."""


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


def companions(path: Path) -> list[Path]:
    """The files that SQLite pairs with a database by name alone, and replays into whatever has that name."""
    return [path.with_name(path.name + ending) for ending in ("-journal", "-wal", "-shm")]


def require_sqlite() -> None:
    with closing(sqlite3.connect(":memory:")) as connection, suppress(sqlite3.OperationalError):
        if sqlite3.sqlite_version_info >= OLDEST_SQLITE and connection.execute("SELECT * FROM json_each('[]')"):
            return
    raise CatalogError(
        f"graphdb needs SQLite {'.'.join(map(str, OLDEST_SQLITE))} or later with its JSON functions, and this Python's"
        f" SQLite {sqlite3.sqlite_version} falls short; use a newer Python, such as one from conda or uv"
    )


def connect_read_only(path: Path, *, immutable: bool = False) -> sqlite3.Connection:
    return Reader(path, immutable=immutable)


def _check_present(path: Path) -> None:
    try:
        size = path.stat().st_size
    except FileNotFoundError:
        if work_directory(path).is_dir():
            raise CatalogError(f"{path} is not built yet: its ingest is unfinished; run it again to resume") from None
        raise CatalogError(f"{path} does not exist; `graphdb ingest --db {path}` builds a catalog there") from None
    except OSError as error:
        raise CatalogError(f"cannot read {path}: {error.strerror}") from None
    if not path.is_file():
        raise CatalogError(f"cannot read {path}: {'Is a directory' if path.is_dir() else 'it is not a regular file'}")
    if not os.access(path, os.R_OK):
        raise CatalogError(f"cannot read {path}: Permission denied")
    if not size:
        raise CatalogError(f"{path} is an empty file, not a graphdb catalog")


def _is_dumped_catalog(connection: sqlite3.Connection) -> bool:
    """A dump keeps every table, but neither application_id nor user_version."""
    tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
    if not tables >= {"alembic_version", "catalog_info", "charpoly_keys", "class_counts", "graphs", "stored_details"}:
        return False
    facts = {key for (key,) in connection.execute("SELECT key FROM catalog_info")}
    return "complete_up_to" in facts


def _check_header(path: Path, connection: sqlite3.Connection) -> None:
    [application] = connection.execute("PRAGMA application_id").fetchone()
    if application == UNFINISHED:
        raise CatalogError(f"{path} is an unfinished catalog; run its `graphdb ingest` again to resume")
    if not application and _is_dumped_catalog(connection):
        raise Unstamped(f"{path} is a catalog that has lost its stamp, as in a dump; run `graphdb upgrade --db {path}`")
    if application != FINISHED:
        raise CatalogError(f"{path} is not a graphdb catalog: it is some other SQLite database")
    # SQLite notices missing pages, but reads zeros for the missing end of the last one. A writer may be extending it.
    [page_size] = connection.execute("PRAGMA page_size").fetchone()
    if path.stat().st_size % page_size and not any(companion.exists() for companion in companions(path.resolve())):
        raise CatalogError(f"{path} is truncated: it ends inside a page; copy or build it again")


def _unreadable(path: Path, error: sqlite3.DatabaseError) -> CatalogError:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code == sqlite3.SQLITE_NOTADB:
        return CatalogError(f"{path} is not a graphdb catalog: it is not a SQLite database")
    if code == sqlite3.SQLITE_CORRUPT:
        return CatalogError(f"{path} is truncated or damaged; copy or build it again")
    if code == sqlite3.SQLITE_BUSY:
        return CatalogError(f"{path} is locked by a program that is writing to it; try again when that has finished")
    if code == sqlite3.SQLITE_READONLY:
        return CatalogError(
            f"{path} is in WAL mode, in which even reading takes the right to write in its folder;"
            " its owner can end that with `PRAGMA journal_mode = DELETE`"
        )
    return CatalogError(f"cannot read {path}: {error}")


def format_version(path: Path, connection: sqlite3.Connection) -> int:
    """The format version of a catalog that this release can read or upgrade."""
    try:
        [revision] = connection.execute("SELECT max(version_num) FROM alembic_version").fetchone()
        [stamped] = connection.execute("PRAGMA user_version").fetchone()
    except sqlite3.DatabaseError as error:
        raise _unreadable(path, error) from None
    if stamped > FORMAT_VERSION or not str(revision).isdigit() or int(revision) > FORMAT_VERSION:
        raise CatalogError(
            f"{path} has a newer format than this graphdb reads ({FORMAT_VERSION}); install a newer mckay-graphdb"
        )
    return int(revision)


def open_checked(path: Path, *, immutable: bool = False) -> sqlite3.Connection:
    """A read-only connection, or an error that says what is wrong with the file."""
    require_sqlite()
    _check_present(path)
    with ExitStack() as on_failure:
        try:
            connection = on_failure.enter_context(closing(connect_read_only(path, immutable=immutable)))
            _check_header(path, connection)
        except sqlite3.DatabaseError as error:
            raise _unreadable(path, error) from None
        format_version(path, connection)
        on_failure.pop_all()
    return connection


def sync(path: Path) -> None:
    """Flush a folder, or a file that SQLite does not have open."""
    with suppress(PermissionError), ExitStack() as stack:  # Windows cannot open a folder
        descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
        stack.callback(os.close, descriptor)
        os.fsync(descriptor)
