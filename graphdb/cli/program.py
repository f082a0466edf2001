"""The list of commands, and how any of them ends."""

import logging
import os
import re
import sqlite3
import sys
from itertools import pairwise
from typing import Annotated

import typer

import graphdb
from graphdb.cli import (
    browse,
    build,
    check,
    group,
    inspect,
    maintain,
    plot,
    query,
    refute,
    serve,
    stats,
    survey,
    theory,
)
from graphdb.cli.output import say
from graphdb.errors import GraphdbError

# A minus sign and more, unless it is a short option that runs into its value: -n8, -j2, -fjson, -oplot.pdf.
_NEGATED = re.compile(r"-(?!-|[nj][0-9.][-0-9.]*$|f(json|text)$|o.*\.[a-z]+$|[a-ln-z]$).")

app = typer.Typer(
    help="An exact catalog of the connected graphs on up to 10 vertices: spectra, pseudo-inverses and signatures.",
    add_completion=False,
    # Rich markup would eat the brackets of graph6.
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    inspect.lookup,
    query.query,
    group.group,
    check.check,
    refute.refute,
    refute.extremal,
    plot.plot,
    browse.classes,
    browse.census,
    stats.stats,
    browse.sql,
    browse.info,
    inspect.draw,
    serve.serve,
    theory.matrix,
    build.ingest,
    maintain.verify,
    maintain.upgrade,
    survey.survey,
):
    app.command()(_command)
app.add_typer(theory.construct, name="construct")


@app.callback(invoke_without_command=True)
def _root(
    context: typer.Context, version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False
) -> None:
    if version or not context.invoked_subcommand:
        print(f"graphdb {graphdb.__version__}" if version else context.get_help())
        raise typer.Exit


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(f"note: {record.getMessage()}")


def _sparing_formulas(arguments: list[str]) -> list[str]:
    """Put a space before a formula such as -lambda_min, which would be read as the option -l."""
    if not arguments or arguments[0] not in ("check", "stats", "plot", "group", "refute", "extremal"):
        return arguments
    return arguments[:1] + [
        f" {word}" if _NEGATED.match(word) and not re.fullmatch("-[a-ln-z]|--[a-z-]+", before) else word
        for before, word in pairwise(arguments)
    ]


def run(arguments: list[str]) -> int:
    """Run a command line and return its exit status. A user's mistake is one line on standard error."""
    notes = logging.getLogger("graphdb")
    notes.addHandler(handler := _Notes())
    command = typer.main.get_command(app)
    try:
        with command.make_context("graphdb", _sparing_formulas(arguments)) as context:
            command.invoke(context)
        sys.stdout.flush()
        return 0
    except typer.Exit as stop:
        return stop.exit_code
    except BrokenPipeError:
        # The reader has all it wants. Python would otherwise complain when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        say("interrupted; nothing is lost, and an ingest or a question past the catalog resumes when run again")
        return 130
    except typer.TyperException as error:
        say("error: " + " ".join(error.format_message().split()))
        return error.exit_code
    except (GraphdbError, sqlite3.Error) as error:
        say(f"error: {error}")
    except OSError as error:
        say(f"error: {f'{error.filename}: ' if error.filename else ''}{error.strerror or error}")
    finally:
        notes.removeHandler(handler)
    return 1


def main() -> None:
    # Exact answers for large matrices pass Python's default cap on digits.
    sys.set_int_max_str_digits(0)
    # A file or a pipe gets UTF-8, which the data formats require. A terminal gets what it can show.
    encoding = None if sys.stdout.isatty() else "utf-8"
    sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")  # type: ignore[union-attr]
    sys.exit(run(sys.argv[1:]))
