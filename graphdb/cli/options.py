"""Options and arguments that several commands share."""

import os
import re
import sys
from pathlib import Path
from typing import Annotated, Literal

from graphdb.cli.parameters import Argument, Condition, Option
from graphdb.errors import InputError
from graphdb.formats.document import Reading
from graphdb.formats.reader import InputFormat, Source, is_recognised, only_graph, read_graphs
from graphdb.formats.registry import NAMES
from graphdb.formats.text import printable, shown
from graphdb.invariants.classes import CLASSES
from graphdb.maths.graph import Graph

GRAPH_HELP = "graph6, a name such as P5, an edge list or a matrix; a file of those; or - for standard input."

Db = Annotated[
    Path | None,
    Option("--db", help="The catalog. By default $GRAPHDB_CATALOG, else the one built here, else the starter."),
]
Jobs = Annotated[
    int | None, Option("--jobs", "-j", min=1, max=1024, help="Worker processes. By default one for each core.")
]
Classes = Annotated[
    list[str] | None,
    Argument(metavar="[CLASS]...", help=f"Classes that must all hold: {', '.join(c.word for c in CLASSES)}."),
]
Vertices = Annotated[
    str | None, Option("--vertices", "-n", metavar="N|A..B", help="One order, or a range such as 6..8.")
]
If = Annotated[
    str | None, Condition("--if", metavar="FORMULA", help="Only graphs for which this holds, such as 'energy > 2*n'.")
]
Where = Annotated[str | None, Condition(metavar="SQL", help="A condition in SQL on the stored columns.")]
OneGraph = Annotated[str, Argument(metavar="GRAPH", help=GRAPH_HELP)]
InputFormatOption = Annotated[
    InputFormat | None,
    Option("--input-format", metavar="FORMAT", help=f"One of {', '.join(NAMES)}. By default it is detected."),
]
Header = Annotated[
    bool | None, Option("--header/--no-header", help="Whether a table's first row is a header, if that is unclear.")
]
Encoding = Annotated[str | None, Option(help="The input's text encoding, such as cp1250. By default it is detected.")]
Simplify = Annotated[
    bool, Option("--simplify", help="Take the underlying simple graph: drop directions, weights, loops and repeats.")
]
Column = Annotated[
    str | None, Option("--column", metavar="NAME", help="The heading or number of the column that holds the graphs.")
]
TextOrJson = Annotated[Literal["text", "json"], Option("--format", "-f", help="The output format.")]
TableFormat = Annotated[Literal["table", "csv", "json", "jsonl"], Option("--format", "-f", help="The output format.")]


def source_of(argument: str, input_format: InputFormat | None = None) -> Source:
    """Standard input, a file, or else the argument's own text."""
    if argument == "-":
        return sys.stdin.buffer
    if not os.path.exists(argument):
        # Text with an ending or a slash that no format claims is most likely a wrong path.
        if re.fullmatch(r"[^\[{(,\n]*(\.[A-Za-z]\w*|/[^\d\s]\S*)", argument) and not is_recognised(argument):
            raise InputError(f"cannot read {printable(argument)}: no such file")
        if re.fullmatch("[1-9][0-9]+|[2-9]", argument):
            raise InputError(
                f"{argument} is no graph, matrix or file; lookup and draw take a catalog id as --id {argument}"
            )
        return argument
    if argument.isalnum() or set(argument) <= set(map(chr, range(63, 127))):
        try:
            only_graph(read_graphs(argument, input_format))
        except InputError:
            return Path(argument)
        if input_format:
            return argument
        raise InputError(
            f"{shown(argument)} is both a file and a graph; write ./{argument} for the file,"
            " or give --input-format name or graph6"
        )
    return Path(argument)


def graph_in(argument: str, reading: Reading) -> Graph:
    return only_graph(read_graphs(source_of(argument, reading.format), **reading._asdict()))
