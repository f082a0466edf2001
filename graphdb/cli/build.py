"""Commands that build, check and migrate a catalog."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from graphdb.catalog import files
from graphdb.catalog.contents import LARGEST_STORED_ORDER, complete_up_to
from graphdb.cli import options
from graphdb.cli.output import say
from graphdb.errors import InputError
from graphdb.formats.document import Reading
from graphdb.formats.reader import read_given
from graphdb.formats.text import printable
from graphdb.maths.graph import Graph
from graphdb.store import open_catalog
from graphdb.wording import counted

_FAULTS_SHOWN = 20


def _graphs(argument: str, reading: Reading) -> Iterator[Graph]:
    yield from read_given(options.source_of(argument, reading.format), reading)


def ingest(
    sources: Annotated[
        list[str] | None,
        Argument(metavar="[FILE]...", help="Your own graphs, or - for standard input. Without any, McKay's list."),
    ] = None,
    max_vertices: Annotated[
        int | None, Option(min=1, metavar="N", help="Build McKay's list up to this order. By default, 10.")
    ] = None,
    jobs: options.Jobs = None,
    input_format: options.InputFormatOption = None,
    header: options.Header = None,
    encoding: options.Encoding = None,
    simplify: options.Simplify = False,
    column: options.Column = None,
    db: Annotated[
        Path | None, Option("--db", help="The catalog to write. By default $GRAPHDB_CATALOG, else your data directory.")
    ] = None,
) -> None:
    """Build McKay's catalog, or a catalog of your own graphs.

    The full catalog takes a few minutes and 8 GB. An interrupted run resumes, and an existing catalog is upgraded
    and extended.
    """
    from graphdb.cli.progress import TerminalProgress

    target = files.path_to_write(db)
    if sources and max_vertices:
        raise InputError("--max-vertices is for McKay's list; a collection takes every graph that it is given")
    if sources and not files.named_catalog(db):
        raise InputError("your own graphs need a catalog of their own; name one with --db mine.sqlite")
    if (max_vertices or 0) > LARGEST_STORED_ORDER:
        raise InputError(
            f"the catalog stops at {LARGEST_STORED_ORDER} vertices; `graphdb survey` counts the graphs beyond"
        )

    if target.exists():
        with closing(files.open_checked(target)) as connection:
            is_collection = not complete_up_to(connection)
        if is_collection == bool(sources):  # the other kind of catalog is refused, and left as it is
            _upgraded(target, jobs)

    if sources:
        from ingest import collection

        reading = Reading(input_format, header, encoding, simplify, column)
        inputs = [(printable(Path(each).name), _graphs(each, reading)) for each in sources]
        with TerminalProgress() as progress:
            added = collection.add(target, inputs, jobs, progress)
        say(
            f"Read {counted(added.read, 'graph')}: {added.new:,} new,"
            f" {added.read - added.new:,} isomorphic repeats skipped."
            f" {target} holds {added.graphs:,}."
        )
        if added.rows:
            say(f"Kept {counted(added.rows, 'row')}, repeats included, with columns and vertex names in given_rows.")
        if added.incomplete:
            say(f"note: {added.incomplete:,} large graphs have NULL for an invariant that would take too long")
        return

    from ingest import mckay

    with TerminalProgress() as progress:
        built = mckay.build(target, max_vertices or LARGEST_STORED_ORDER, jobs, progress)
    if built.written or built.resumed:
        resumed = f", resuming after {built.resumed:,}" if built.resumed else ""
        pace = f"in {progress.seconds:.1f} s ({built.written / progress.seconds:,.0f} graphs/s)"
        say(f"Stored {built.written:,} graphs {pace}{resumed}. {target} holds {built.graphs:,}.")
    else:
        say(f"Nothing to do: {target} already holds {built.graphs:,} graphs.")


def verify(
    every: Annotated[bool, Option("--all", help="Recheck every row, and the file itself.")] = False,
    sample: Annotated[int, Option(min=1, metavar="N", help="How many rows to recheck.")] = 2000,
    seed: Annotated[int, Option(help="Chooses the sample.")] = 0,
    structure: Annotated[
        bool,
        Option("--structure/--no-structure", help="Recompute the structural columns too, which is most of the time."),
    ] = True,
    jobs: options.Jobs = None,
    db: options.Db = None,
) -> None:
    """Check the counts against published ones, and recheck stored rows."""
    from graphdb.catalog.verify import verify as checks_of
    from graphdb.cli.progress import TerminalProgress
    from graphdb.cli.report import note_coverage
    from graphdb.parallel import local_workers

    with open_catalog(db) as catalog:
        with local_workers(jobs) as workers, TerminalProgress() as progress:
            size = None if every else sample
            checks = list(
                checks_of(catalog.path, sample=size, structure=structure, seed=seed, workers=workers, progress=progress)
            )
        note_coverage(catalog)
    for what, faults, _ in checks:
        print(f"{'FAIL' if faults else 'ok  '}  {what}")
        for fault in faults[:_FAULTS_SHOWN]:
            print(f"        {printable(fault)}")
        if faults[_FAULTS_SHOWN:]:
            print(f"        and {len(faults) - _FAULTS_SHOWN:,} more")
    if any(faults for _, faults, _ in checks):
        say(f"error: {catalog.path} failed verification; build it anew")
        raise Exit(1)


def upgrade(jobs: options.Jobs = None, db: options.Db = None) -> None:
    """Migrate a catalog to the current format.

    Ids, and all that you added to the file, are kept. An interrupted run resumes.
    """
    path = files.path_to_read(db)
    if not _upgraded(path, jobs):
        say(f"Nothing to do: {path} already has the current format, {files.FORMAT_VERSION}.")


def _upgraded(path: Path, jobs: int | None) -> bool:
    from graphdb.cli.progress import TerminalProgress
    from ingest.upgrade import upgrade

    with TerminalProgress() as progress:
        before = upgrade(path, jobs, progress)
    if before < files.FORMAT_VERSION:
        say(f"Upgraded {path} from format {before} to {files.FORMAT_VERSION} in {progress.seconds:.1f} s.")
    return before < files.FORMAT_VERSION
