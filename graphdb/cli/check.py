"""The check command."""

from dataclasses import astuple, fields
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from graphdb.cli import choosing, options
from graphdb.cli.output import print_json, print_table
from graphdb.questions import check as checking
from graphdb.questions.check import OrderCheck, Verdict, Witness
from graphdb.questions.search import Search
from graphdb.sources.catalog import CatalogSource
from graphdb.sources.choice import Choice
from graphdb.store import beyond_the_catalog

FAILS = 3


def check(
    claim: Annotated[str, Argument(metavar="FORMULA", help="The conjecture, such as 'energy >= 2*sqrt(m)'.")],
    classes: options.Classes = None,
    vertices: options.Vertices = None,
    formula: options.If = None,
    where: options.Where = None,
    input: choosing.Input = None,
    input_format: options.InputFormatOption = None,
    header: options.Header = None,
    encoding: options.Encoding = None,
    checkpoint: Annotated[
        Path | None,
        Option(help="Where work past the catalog is recorded. By default in your data directory, until done."),
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run the orders past the catalog on this Dask scheduler's workers.")
    ] = None,
    jobs: options.Jobs = None,
    format: options.TextOrJson = "text",
    db: options.Db = None,
) -> None:
    """Test a conjecture on every chosen graph. The exit status is 0 if it holds and 3 if it does not.

    Orders that the catalog lacks come from nauty, if --vertices asks for them. An interrupted run resumes.
    """
    claim = claim.strip()
    choice = Choice(tuple(classes or ()), vertices, formula, where)
    with choosing.source_of(db, input, input_format, header, encoding) as source:
        with choosing.PatientProgress() as progress:
            if isinstance(source, CatalogSource):
                beyond = beyond_the_catalog(scheduler, jobs, checkpoint, progress)
                verdict = checking.check_past(source, choice, claim, beyond, progress, jobs)
            else:
                verdict = checking.check(Search(source, choice, progress, jobs), claim)
        if format == "json":
            print_json(verdict.as_dict())
        else:
            _print_text(verdict)
        choosing.note_coverage(source, choice)
    if not verdict.holds:
        raise Exit(FAILS)


def _print_text(verdict: Verdict) -> None:
    print(checking.sentence(verdict), verdict.coverage, end="\n\n")
    print_table([field.name for field in fields(OrderCheck)], map(astuple, verdict.orders))
    if verdict.smallest and verdict.smallest == verdict.worst:
        _print_graphs("The smallest counterexample, which is also the worst", [verdict.smallest])
    elif verdict.smallest:
        worst = ", and the worst" * bool(verdict.worst)
        _print_graphs(f"The smallest counterexample{worst}", [verdict.smallest, *filter(None, [verdict.worst])])
    elif verdict.equalities:
        _print_graphs("Equality", verdict.equality_graphs, verdict.equalities)
    elif verdict.tightest:
        _print_graphs("The tightest", [verdict.tightest])
    if verdict.undefined:
        _print_graphs("Undefined", verdict.undefined_graphs, verdict.undefined)


def _print_graphs(title: str, graphs: list[Witness], total: int = 0) -> None:
    print(f"\n{title}" + f", the first {len(graphs)} of {total:,}" * (total > len(graphs)) + ":")
    names = [field.name for field in fields(Witness) if any(getattr(g, field.name) is not None for g in graphs)]
    print_table(names, ([getattr(graph, name) for name in names] for graph in graphs))
