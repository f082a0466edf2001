"""Results go to standard output and messages to standard error, both as plain text."""

import csv
import json
import logging
import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any

from graphdb.errors import InputError
from graphdb.formats.text import printable
from graphdb.wording import number


class Numeral(str):
    """A number that is text already, and stands to the right in a table."""


def say(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(f"note: {record.getMessage()}")


@contextmanager
def notes() -> Iterator[None]:
    """Show what the library logs."""
    logging.getLogger("graphdb").addHandler(handler := _Notes())
    try:
        yield
    finally:
        logging.getLogger("graphdb").removeHandler(handler)


def cell(value: Any) -> str:
    return printable(" ".join(map(number, value)) if type(value) is list else number(value))


def table_lines(
    header: Sequence[str] | None, rows: Iterable[Sequence[Any]], right: bool = False, measured: int = 200
) -> Iterable[str]:
    """Aligned lines. Numbers go to the right, and so does all but the first column if `right`.

    A table streams, so its widths come from the first `measured` rows.
    """
    rows = iter(rows)
    first = list(islice(rows, measured))
    columns = list(zip(*([header] if header else []), *first))
    widths = [max(len(cell(value)) for value in column) for column in columns]
    numeric = [
        (right and at > 0) or any(isinstance(v, int | float | Numeral) for v in column)
        for at, column in enumerate(columns)
    ]
    for row in chain([header] if header else [], first, rows):
        cells = (cell(v).rjust(w) if is_number else cell(v).ljust(w) for v, w, is_number in zip(row, widths, numeric))
        yield "  ".join(cells).rstrip()


def print_table(header: Sequence[str] | None, rows: Iterable[Sequence[Any]], right: bool = False) -> None:
    sys.stdout.writelines(line + "\n" for line in table_lines(header, rows, right))


def print_json(value: Any) -> None:
    print(json.dumps(value, default=str))


def _portable(value: Any) -> Any:
    """JSON has neither bytes nor infinity."""
    if isinstance(value, bytes):
        return value.hex()
    return str(value) if isinstance(value, float) and math.isinf(value) else value


def print_rows(columns: Sequence[str], rows: Iterable[Sequence[Any]], format: str) -> None:
    write = sys.stdout.write
    if format == "table":
        print_table(columns, rows)
    elif format == "graph6":
        if "graph6" not in columns:
            raise InputError("--format graph6 needs a column named graph6")
        at = list(columns).index("graph6")
        sys.stdout.writelines(printable(str(row[at])) + "\n" for row in rows if row[at] is not None)
    elif format == "csv":
        rows = ([" ".join(map(str, v)) if type(v) is list else v for v in row] for row in rows)
        if sys.stdout.isatty():
            rows = ([printable(v) if isinstance(v, str) else v for v in row] for row in rows)
        csv.writer(sys.stdout, lineterminator="\n").writerows(chain([columns], rows))
    else:
        # A join can repeat a column name, and an object cannot.
        keys = [
            f"{name}:{columns[:at].count(name)}" if name in columns[:at] else name for at, name in enumerate(columns)
        ]
        objects = (json.dumps(dict(zip(keys, map(_portable, row)))) for row in rows)
        if format == "jsonl":
            sys.stdout.writelines(text + "\n" for text in objects)
        else:
            write("[")
            sys.stdout.writelines((",\n " if at else "") + text for at, text in enumerate(objects))
            write("]\n")
