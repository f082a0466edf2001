"""JSON objects: node-link data, neighbours, and records with graph6, alone, in an array, or one a line."""

import json
import re
from collections.abc import Iterator
from typing import Any

from graphdb.formats.document import Document, Format
from graphdb.formats.network import (
    Found,
)
from graphdb.formats.pasted import mappings, nested_rows
from graphdb.formats.text import Line, LineError, is_filler, joined, shown


def _is_json(document: Document) -> bool:
    if not document.first.text.startswith(("{", "[")):
        return False
    start = joined(line._replace(text=line.text[:1000]) for line in document.peek(3))
    return bool(re.match(r'(\[\s*)?\{\s*"(?:[^"\\]|\\.)*"\s*:(?!\s*(\(|set\())', start))


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs) and not mappings.graph6_key(found):
        keys = [key for key, _ in pairs]
        raise LineError(0, f"the key {shown(next(key for key in found if keys.count(key) > 1))} is given twice")
    return found


def _loaded(lines: list[Line]) -> Any:
    mappings.check_size(lines[0].number, text := joined(lines))
    try:
        return json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        cause = "the JSON is truncated" if error.pos >= len(text) else f"invalid JSON: {error.msg}"
        raise LineError(lines[error.lineno - 1].number, cause) from None
    except (ValueError, RecursionError) as error:
        cause = str(error) if isinstance(error, LineError) else "the JSON is too deeply nested, or a number too long"
        raise LineError(lines[0].number, cause) from None


def _record(line: Line) -> Any:
    return _loaded([Line(line.number, line.text.removeprefix("[").rstrip(",]"))])


def _values(document: Document) -> Iterator[tuple[int, Any]]:
    """Records of a line each are read as they come, since graphdb itself writes millions."""
    first, is_alone = document.first, len(document.peek(2)) == 1
    is_array = first.text.startswith("[")
    lines = (line for line in document.lines() if not is_filler(line.text))
    try:
        is_stream = not is_alone and bool(mappings.graph6_key(_record(first), document.reading.column) or not is_array)
    except LineError:
        is_stream = False
    if not is_stream:
        document.hold_all()
        yield first.number, _loaded(list(lines))
        return
    for line in lines:
        first = line
        if line.text != "]":
            yield line.number, _record(line)
    if is_array and not first.text.endswith("]"):
        raise LineError(first.number, "the JSON is truncated: its array is never closed")


def _read(document: Document) -> Iterator[Found]:
    for number, data in _values(document):
        for found in mappings.contents(number, data, column=document.reading.column):
            yield from (
                nested_rows.graphs(found, document.forced, document.header) if isinstance(found, list) else [found]
            )


FORMAT = Format(
    "json",
    "Node-link, adjacency and Cytoscape data; an object of neighbours; records with `graph6`, as graphdb writes.",
    _read,
    signature=_is_json,
    has_columns=True,
    holds=("matrix", "edges", "adjacency", "graph6"),
)
