"""Commands about given graphs: lookup and draw."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Literal

from graphdb.cli import options, report, stream
from graphdb.cli.answers import Answer, Answers
from graphdb.cli.output import say
from graphdb.cli.parameters import Argument, Option
from graphdb.errors import InputError
from graphdb.formats.document import Reading
from graphdb.formats.reader import read_graphs
from graphdb.invariants.analysis import analysis_from
from graphdb.store import open_catalog

Id = Annotated[int | None, Option("--id", help="A catalog id, in place of GRAPH.")]


def _require_one(graph: object, id: int | None) -> None:
    if bool(graph) == (id is not None):
        raise InputError("give either a graph (such as DQo, P5, a file, or - for standard input) or --id")


def lookup(
    graphs: Annotated[list[str] | None, Argument(metavar="GRAPH...", help=options.GRAPH_HELP)] = None,
    id: Id = None,
    format: report.Format = "text",
    input_format: options.InputFormatOption = None,
    header: options.Header = None,
    encoding: options.Encoding = None,
    simplify: options.Simplify = False,
    column: options.Column = None,
    db: options.Db = None,
    jobs: options.Jobs = None,
) -> None:
    """Show a graph's id, spectrum, pseudo-inverse, signatures, invariants and mates.

    Answers are in the vertex order of the input. A graph outside the catalog gets the same exact answer, with no id.
    """
    _require_one(graphs, id)
    with open_catalog(db) as catalog, Answers(catalog, format, jobs) as answers:
        between = {"json": "", "text": "\n" + "─" * 40 + "\n\n"}.get(format, "\n")
        before, any_beyond = "", False

        def show(found: Iterable[Answer]) -> None:
            nonlocal before, any_beyond
            for text, is_beyond in found:
                sys.stdout.write(before + text)
                before, any_beyond = between, any_beyond or is_beyond

        if id is not None:
            show([answers.of_analysis(catalog.get(id))])
        stream.in_runs(
            (options.source_of(argument, input_format) for argument in graphs or []),
            lambda source: read_graphs(
                source, input_format, header=header, encoding=encoding, simplify=simplify, column=column
            ),
            lambda run: show(answers.of_run(run)),
        )
        if any_beyond:
            report.note_coverage(catalog)


def draw(
    graph: Annotated[str | None, Argument(metavar="GRAPH", help=options.GRAPH_HELP)] = None,
    id: Id = None,
    output: Annotated[
        Path | None, Option("--output", "-o", help="A .svg, .tex, .dot or .graphml file. By default, standard output.")
    ] = None,
    inverse: Annotated[bool, Option("--inverse", help="Draw the pseudo-inverse graph, with its weights.")] = False,
    sign: Annotated[
        Literal["positive", "negative"] | None,
        Option(help="Whose signature or obstruction to show. By default a signature, if there is one."),
    ] = None,
    format: Annotated[
        Literal["svg", "tikz", "dot", "graphml"] | None,
        Option("--format", "-f", help="The output format. By default, from the file's ending."),
    ] = None,
    input_format: options.InputFormatOption = None,
    header: options.Header = None,
    encoding: options.Encoding = None,
    simplify: options.Simplify = False,
    column: options.Column = None,
    db: options.Db = None,
) -> None:
    """Draw a graph or its pseudo-inverse graph."""
    from graphdb.drawing import scene, writers

    _require_one(graph, id)
    chosen = format or (writers.FORMAT_OF_SUFFIX.get(output.suffix.lower()) if output else "svg")
    if not chosen:
        raise InputError(
            f"cannot tell the format of {output}; end it in {', '.join(writers.FORMAT_OF_SUFFIX)}, or give --format"
        )
    if id is None:
        analysis = analysis_from(
            options.graph_in(graph or "", Reading(input_format, header, encoding, simplify, column)),
            {},
            ["signability"],
        )
    else:
        with open_catalog(db) as catalog:
            analysis = catalog.get(id)
    if inverse and analysis.signability == "none":
        say("note: the graph is unsignable, so it has no pseudo-inverse graph; this is A† with its signs")
    text = writers.WRITERS[chosen]((scene.inverse_scene if inverse else scene.graph_scene)(analysis, sign))
    if output:
        output.write_text(text, encoding="utf-8")
    else:
        print(text, end="")
