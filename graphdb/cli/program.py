"""The list of commands, and how any of them ends."""

import gc
import os
import re
import sqlite3
import sys
from importlib import import_module
from itertools import pairwise

import click

import graphdb
from graphdb.errors import GraphdbError, suggestion

# A minus sign and more, unless it is a short option that runs into its value: -n8, -j2, -fjson, -oplot.pdf.
_NEGATED = re.compile(r"-(?!-|[nj][0-9.][-0-9.]*$|f(json|text)$|o.*\.[a-z]+$|[a-ln-z]$).")

# Each command's module and summary. Only the one that runs is imported.
_COMMANDS = {
    "lookup": ("inspect", "Show a graph's spectrum, pseudo-inverse and invariants."),
    "query": ("query", "List or count graphs by class, formula or spectrum."),
    "group": ("group", "Count by any keys, with extremes and distinct values."),
    "check": ("check", "Test a conjecture on every chosen graph."),
    "refute": ("refute", "Search for a counterexample on up to 400 vertices."),
    "extremal": ("refute", "Find a formula's least or greatest value at each order."),
    "plot": ("plot", "Give the convex hull of graphs placed by two formulas."),
    "classes": ("browse", "List the named classes, with their counts."),
    "census": ("browse", "Count the graphs by order, as in the paper's Table 1."),
    "stats": ("stats", "Summarise a formula by order."),
    "sql": ("browse", "Run read-only SQL on the catalog."),
    "info": ("browse", "Say which catalog is in use, and how it was made."),
    "draw": ("inspect", "Draw a graph or its pseudo-inverse graph."),
    "serve": ("serve", "Browse the catalog on a local site."),
    "matrix": ("theory", "Analyse any symmetric rational matrix."),
    "ingest": ("build", "Build McKay's catalog, or one of your own graphs."),
    "verify": ("maintain", "Check a catalog's counts and rows."),
    "upgrade": ("maintain", "Migrate or repair a catalog."),
    "survey": ("survey", "Count the graphs of one order without storing them."),
    "construct": ("theory", "Build a graph from others, and show it as lookup would."),
}
_CONSTRUCTIONS = ("pendant-vertices", "pendant-paths", "bridge")


class _Program(click.Group):
    def list_commands(self, context: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, context: click.Context, name: str) -> click.Command | None:
        from graphdb.cli.parameters import command

        if name not in _COMMANDS:
            raise click.UsageError(f"No such command {name!r}{suggestion(name, _COMMANDS) or '; --help lists them'}")
        home, summary = _COMMANDS[name]
        module = import_module(f"graphdb.cli.{home}")
        if name != "construct":
            return command(name, getattr(module, name))
        each = [command(word, getattr(module, word.replace("-", "_"))) for word in _CONSTRUCTIONS]
        return click.Group(name, each, help=summary, no_args_is_help=False)

    def format_commands(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in _COMMANDS.items()])


@click.group(cls=_Program, invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@click.option("--version", is_flag=True, help="Print the version.")
@click.pass_context
def program(context: click.Context, version: bool) -> None:
    """An exact catalog of the connected graphs on up to 10 vertices: spectra, pseudo-inverses and signatures."""
    if version or not context.invoked_subcommand:
        print(f"graphdb {graphdb.__version__}" if version else context.get_help())
        context.exit()
    from graphdb.cli.output import notes

    context.with_resource(notes())
    # Modules hold no garbage, and collecting among them would slow every later collection.
    if not gc.isenabled():
        gc.freeze()
        gc.enable()


def _sparing_formulas(arguments: list[str]) -> list[str]:
    """Put a space before a formula such as -lambda_min, which would be read as the option -l."""
    if not arguments or arguments[0] not in ("check", "stats", "plot", "group", "refute", "extremal"):
        return arguments
    return arguments[:1] + [
        f" {word}" if _NEGATED.match(word) and not re.fullmatch("-[a-ln-z]|--[a-z-]+", before) else word
        for before, word in pairwise(arguments)
    ]


def say(message: str) -> None:
    from graphdb.cli import output

    output.say(message)


def run(arguments: list[str]) -> int:
    """Run a command line and return its exit status. A user's mistake is one line on standard error."""
    try:
        with program.make_context("graphdb", _sparing_formulas(arguments)) as context:
            program.invoke(context)
        sys.stdout.flush()
        return 0
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except BrokenPipeError:
        # The reader has all it wants. Python would otherwise complain when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        say("interrupted; nothing is lost, and an ingest or a question past the catalog resumes when run again")
        return 130
    except click.ClickException as error:
        say("error: " + " ".join(error.format_message().split()))
        return error.exit_code
    except (GraphdbError, sqlite3.Error) as error:
        say(f"error: {error}")
    except OSError as error:
        say(f"error: {f'{error.filename}: ' if error.filename else ''}{error.strerror or error}")
    return 1


def main() -> None:
    # Exact answers for large matrices pass Python's default cap on digits.
    sys.set_int_max_str_digits(0)
    # A file or a pipe gets UTF-8, which the data formats require. A terminal gets what it can show.
    encoding = None if sys.stdout.isatty() else "utf-8"
    sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")  # type: ignore[union-attr]
    sys.exit(run(sys.argv[1:]))
