"""The command that builds a catalog."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Annotated

from graphdb.catalog import files
from graphdb.catalog.contents import LARGEST_STORED_ORDER, complete_up_to
from graphdb.cli import maintain, options
from graphdb.cli.output import say
from graphdb.cli.parameters import Argument, Option
from graphdb.errors import InputError
from graphdb.formats.document import Reading
from graphdb.formats.reader import read_given
from graphdb.formats.text import printable
from graphdb.maths.graph import Graph
from graphdb.wording import counted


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
            maintain.upgraded(target, jobs)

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
