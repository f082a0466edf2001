"""The refute and extremal commands."""

from __future__ import annotations

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

from graphdb.cli import options
from graphdb.cli.check import FAILS, print_graphs, words_for
from graphdb.cli.output import print_json, print_rows, say
from graphdb.cli.parameters import Argument, Exit, Option
from graphdb.sources.choice import Choice
from graphdb.store import open_catalog
from graphdb.wording import counted

if TYPE_CHECKING:
    from graphdb.questions.refuting.hunt import Status, Watch
    from graphdb.questions.refuting.refutation import Refutation

Seconds = Annotated[float, Option(metavar="S", help="How long to search.")]
Seed = Annotated[
    int | None, Option(metavar="N", min=0, help="With --jobs 1, the same seed finds the same graph. By default random.")
]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Search on this Dask scheduler's workers too.")]

_QUIET_SECONDS, _SECONDS_A_LINE, _LONGEST_SHOWN = 1, 5, 60


def refute(
    claim: Annotated[str, Argument(metavar="FORMULA", help="The conjecture, such as 'lambda_2 <= harmonic_index'.")],
    classes: options.Classes = None,
    vertices: options.Vertices = None,
    formula: options.If = None,
    seconds: Seconds = 60,
    seed: Seed = None,
    scheduler: Scheduler = None,
    jobs: options.Jobs = None,
    format: options.TextOrJson = "text",
    db: options.Db = None,
) -> None:
    """Search for a counterexample among connected graphs on up to 400 vertices.

    The exit status is 3 if one is found, and otherwise 0, which proves nothing.
    """
    from graphdb.questions.refuting import refutation

    choice = Choice(tuple(classes or ()), vertices, formula)
    with open_catalog(db) as catalog, _watching() as watch:
        found = refutation.refute(
            catalog._source(),
            choice,
            claim.strip(),
            seconds=seconds,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            watch=watch,
        )
    if format == "json":
        print_json(found.as_dict())
    else:
        _print_text(found, choice)
    if found.refuted:
        raise Exit(FAILS)


def extremal(
    quantity: Annotated[str, Argument(metavar="FORMULA", help="What to make least or greatest, such as 'energy'.")],
    classes: options.Classes = None,
    least: Annotated[bool, Option("--least", help="Look for the least value.")] = False,
    greatest: Annotated[bool, Option("--greatest", help="Look for the greatest value.")] = False,
    vertices: options.Vertices = None,
    formula: options.If = None,
    seconds: Seconds = 60,
    seed: Seed = None,
    scheduler: Scheduler = None,
    jobs: options.Jobs = None,
    format: options.TableFormat = "table",
    db: options.Db = None,
) -> None:
    """Find the least or greatest value of a formula among the connected graphs of each order.

    A value is proved where every graph was tried. Elsewhere it is the best that the search found.
    """
    from graphdb.questions.refuting import extremes

    with open_catalog(db) as catalog, _watching() as watch:
        rows = extremes.extremal(
            catalog._source(),
            Choice(tuple(classes or ()), vertices, formula),
            quantity.strip(),
            least=least,
            greatest=greatest,
            seconds=seconds,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            watch=watch,
        )
    shown = [(*row[:-1], "yes" if row.proved else "no") for row in rows] if format == "table" else rows
    print_rows(extremes.Extreme._fields, shown, format)
    if not all(row.proved for row in rows):
        say("note: a value that is not proved is the best found, and a better graph may exist")


def _print_text(found: Refutation, choice: Choice) -> None:
    effort = f"{counted(found.tried, 'graph')} in {found.seconds:.1f} s, with seed {found.seed}"
    if not (witness := found.counterexample):
        print(f"No counterexample was found, after {effort}.\n{found.coverage}")
        if found.closest:
            print_graphs("The closest", [found.closest])
        return
    print(f"Refuted on {counted(witness.vertices, 'vertex')}, after {effort}.\n{found.coverage}".rstrip())
    print_graphs("The counterexample", [witness])
    graph6 = shlex.quote(witness.graph6)
    print(f"\nDraw it:     graphdb draw {graph6}")
    print(f"Recheck it:  echo {graph6} | graphdb check {shlex.join([found.formula, *words_for(choice)])} --input -")


@contextmanager
def _watching() -> Iterator[Watch]:
    """On standard error: a line that changes in a terminal, and a new one now and then in a log."""
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    console, last = Console(stderr=True), 0.0
    live = Live(console=console, transient=True, auto_refresh=False, redirect_stdout=False)

    def watch(status: Status) -> None:
        nonlocal last
        if console.is_terminal and status.seconds > max(_QUIET_SECONDS, last + 0.1):
            last = status.seconds
            live.start()
            live.update(Text(_line(status)), refresh=True)
        elif not console.is_terminal and status.seconds > last + _SECONDS_A_LINE:
            last = status.seconds
            say(_line(status))

    try:
        yield watch
    finally:
        live.stop()


def _line(status: Status) -> str:
    text = f"{status.stage}: {status.seconds:.0f} s, {counted(status.tried, 'graph')}"
    if status.graph6 and status.vertices:
        text += f"; the closest has margin {status.margin:.3g} on {counted(status.vertices, 'vertex')}"
        text += f": {status.graph6}" * (len(status.graph6) <= _LONGEST_SHOWN)
    return text
