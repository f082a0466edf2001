"""A Dask cluster's workers, in place of local ones."""

import hashlib
import logging
import pkgutil
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import graphdb
from graphdb.errors import GraphdbError
from graphdb.parallel import Workers

_SECONDS_TO_CONNECT = 15
_ADVICE = "install the same graphdb and nauty on every machine, the scheduler's too"
# What a worker's answers rest on.
_COMPUTING = ("formulas", "invariants", "kernels", "maths", "questions")


@cache
def edition() -> str:
    """The version, and a digest of the code, since two commits can share a version."""
    digest = hashlib.sha256()
    for folder in (Path(__file__).parent, *(Path(graphdb.__file__).with_name(name) for name in _COMPUTING)):
        for path in sorted(folder.rglob("*.py")):
            digest.update(path.read_text(encoding="utf-8").encode())
    return f"graphdb {graphdb.__version__} (code {digest.hexdigest()[:8]})"


def require_same(theirs: Sequence[str], ours: Sequence[str]) -> None:
    for other, own in zip(theirs, ours):
        if other != own:
            raise GraphdbError(f"a worker has {other}, and this machine {own}; {_ADVICE}")


@contextmanager
def workers(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise GraphdbError("--scheduler needs Dask, the cluster extra: pip install 'dask[distributed]'") from None
    with _without_dasks_tracebacks():
        try:
            client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError) as error:
            raise GraphdbError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        with client:
            try:
                # Another release may be unable to load a task, so the standard library asks for its version.
                versions = client.run(pkgutil.resolve_name, "graphdb:__version__", on_error="return")
                for version in versions.values():
                    theirs = f"graphdb {version}" if isinstance(version, str) else "no graphdb"
                    require_same([theirs], [f"graphdb {graphdb.__version__}"])
                if not versions:
                    logging.getLogger("graphdb").warning("the scheduler has no workers yet; waiting for some")
                # The margin keeps workers that join later busy too.
                yield Workers(client.get_executor(pure=False), 2 * sum(client.nthreads().values()) + 32)
            except GraphdbError:
                raise
            except KilledWorker:
                raise GraphdbError("several Dask workers died on one shard; run the command again to resume") from None
            except (CancelledError, Exception) as error:
                if isinstance(error, CancelledError) or client.status != "running":
                    raise GraphdbError(
                        f"lost the Dask scheduler at {address}; start it again, and the same command resumes"
                    ) from None
                if isinstance(error, ImportError | AttributeError | RuntimeError):
                    cause = str(error).strip().partition("\n")[0]
                    raise GraphdbError(f"the cluster cannot run this graphdb's tasks ({cause}); {_ADVICE}") from None
                raise


@contextmanager
def _without_dasks_tracebacks() -> Iterator[None]:
    """Its threads log one for every step of a lost connection, which the caller reports in a line."""
    loggers = [logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado", "asyncio")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels):
            logger.setLevel(level)
