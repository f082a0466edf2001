"""The survey command."""

from pathlib import Path
from typing import Annotated

from graphdb.catalog.census import ROWS
from graphdb.cli import choosing, options
from graphdb.cli.output import print_json, print_table, say
from graphdb.cli.parameters import Condition, Option
from graphdb.errors import InputError
from graphdb.wording import counted


def survey(
    vertices: Annotated[int, Option("--vertices", "-n", metavar="N", help="The order.")],
    bipartite: Annotated[bool, Option("--bipartite", help="Count only bipartite graphs.")] = False,
    trees: Annotated[bool, Option("--trees", help="Count only trees.")] = False,
    max_degree: Annotated[int | None, Option(metavar="D", help="Count only graphs of at most this degree.")] = None,
    formula: Annotated[
        str | None, Condition("--if", metavar="FORMULA", help="Count only graphs for which this formula holds.")
    ] = None,
    shard: Annotated[str | None, Option(metavar="I/N", help="Count only geng's class res/mod, with I from 0.")] = None,
    keep: Annotated[
        str | None, Option("--class", metavar="CLASS", help="Write the graphs of this class to --output.")
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", help="The graph6 file for the graphs of --class or --if.")
    ] = None,
    python: choosing.Python = None,
    exact: choosing.Exact = False,
    effort: choosing.Effort = 1,
    checkpoint: choosing.Checkpoint = None,
    scheduler: choosing.Scheduler = None,
    jobs: options.Jobs = None,
    format: options.TextOrJson = "text",
) -> None:
    """Count the connected graphs of one order without storing them.

    It reaches past the catalog. An interrupted run resumes.
    """
    from graphdb.cli.progress import TerminalProgress
    from graphdb.formulas.python import load
    from graphdb.questions import survey as surveys
    from graphdb.questions.passes import Settings
    from graphdb.sources.beyond import Where
    from graphdb.sources.generated import Family

    if output and formula is not None:
        keep = keep or "graphs"
    if bool(keep) != bool(output):
        raise InputError("--class and --output go together: one names the graphs, and the other their file")
    family, where = Family(vertices, bipartite, trees, max_degree, shard), Where(scheduler, jobs, checkpoint)
    with TerminalProgress() as progress:
        counts = surveys.survey(
            family,
            formula=formula,
            keep=keep,
            output=output,
            where=where,
            progress=progress,
            settings=Settings(exact, effort, load(python)),
        )
    if format == "json":
        print_json(counts)
    else:
        nullities = ((f"nullity {nullity}", count) for nullity, count in counts["by_nullity"].items())
        print_table(["vertices", str(vertices)], [*((row.label, counts[row.key]) for row in ROWS), *nullities])
    check = "which is the known total" if counts["known_total"] else "with no known total to check against"
    say(f"Counted {counted(counts['connected'], 'graph')} in {progress.seconds:.1f} s, {check}.")
