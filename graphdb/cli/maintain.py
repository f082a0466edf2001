"""Commands that check, migrate and repair a catalog."""

from pathlib import Path
from typing import Annotated

from graphdb.catalog import files
from graphdb.cli import options
from graphdb.cli.output import say
from graphdb.cli.parameters import Exit, Option
from graphdb.formats.text import printable
from graphdb.store import open_catalog

_FAULTS_SHOWN = 20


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
    if failed := [check for check in checks if check.faults]:
        command = f"`graphdb upgrade{' --all' if every or seed else ''}`"
        if all(check.is_of_copies for check in failed):
            advice = f"its rows pass, and {command} repairs the rest"
        else:
            advice = f"build it anew, or if you changed those rows on purpose, run {command}"
        say(f"error: {catalog.path} failed verification; {advice}")
        raise Exit(1)


def upgrade(
    every: Annotated[bool, Option("--all", help="Compare every block with the rows, and not only a sample.")] = False,
    jobs: options.Jobs = None,
    db: options.Db = None,
) -> None:
    """Migrate a catalog to the current format, or repair its blocks, counts and triggers.

    Ids, and all that you added to the file, are kept. An interrupted run resumes.
    """
    from graphdb.cli.progress import TerminalProgress
    from ingest import repair

    path = files.path_to_read(db)
    if was_unstamped := repair.restore_stamp(path):
        say(f"Marked {path} as a catalog again.")
    if upgraded(path, jobs):
        return
    with TerminalProgress() as progress:
        is_repaired = repair.repair(path, jobs, progress, every=every)
    if is_repaired:
        say(f"Repaired {path}: its blocks, counts and triggers were made again in {progress.seconds:.1f} s.")
    elif not was_unstamped:
        say(f"Nothing to do: {path} already has the current format, {files.FORMAT_VERSION}.")


def upgraded(path: Path, jobs: int | None) -> bool:
    from graphdb.cli.progress import TerminalProgress
    from ingest.upgrade import upgrade

    with TerminalProgress() as progress:
        before = upgrade(path, jobs, progress)
    if before < files.FORMAT_VERSION:
        say(f"Upgraded {path} from format {before} to {files.FORMAT_VERSION} in {progress.seconds:.1f} s.")
    return before < files.FORMAT_VERSION
