"""The one way in for graphs: text, a file or a stream, in whichever format it turns out to be."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import IO, TYPE_CHECKING, Any, Literal, TypeAlias, get_args

from graphdb.errors import InputError, suggestion
from graphdb.formats import graph6, names
from graphdb.formats.text import MAX_CHARACTERS, Line, LineError, decoded_lines, is_filler, note, shown, skip_title
from graphdb.maths.graph import Graph, check_order, from_edges

if TYPE_CHECKING:
    import networkx as nx

    from graphdb.formats.matrices import LabelledMatrix

InputFormat = Literal["graph6", "sparse6", "name", "edges", "matrix", "adjacency", "graphml"]
Source = str | os.PathLike[str] | IO[bytes]
GraphLike: TypeAlias = "str | bytes | Graph | nx.Graph"

_ONE_A_LINE = ("graph6", "sparse6", "name")
_LOOKAHEAD = 6
_TABLE_LINE = re.compile(r"[\s,;:-]|^[01]+$|^<")


def read_graphs(
    source: Source, format: InputFormat | None = None, *, header: bool | None = None, encoding: str | None = None
) -> Iterator[Graph]:
    """The graphs in a string, a `Path` or a binary stream. A string is always text, never a file name.

    The format is detected unless given. `header` says whether a table's first row is one, where that
    is ambiguous. Anything but a simple graph raises `InputError` with the line and the cause.

    >>> [graph.graph6 for graph in read_graphs("K3\\nDQo")]
    ['Bw', 'DQo']
    """
    if format is not None and format not in get_args(InputFormat):
        raise InputError(f"no input format is named {shown(format)}{suggestion(format, get_args(InputFormat))}")
    with _lines_of(source, encoding) as lines:
        head: list[Line] = []
        while sum(not is_filler(line.text) for line in head[-50:]) < _LOOKAHEAD and (line := next(lines, None)):
            head.append(line)
        data = [line for line in head if not is_filler(line.text)]
        titles = _titles_above_graph6(data)
        if format in _ONE_A_LINE or (format is None and titles is not None):
            for title in data[: titles or 0]:
                skip_title(*title)
            yield from _one_a_line(chain(data[titles or 0 :], lines), format)
        else:
            from graphdb.formats import documents

            yield from documents.graphs(_whole(chain(head, lines)), format, header)


def read_matrix(source: Source, *, header: bool | None = None, encoding: str | None = None) -> LabelledMatrix:
    """One symmetric matrix of integers, decimals or fractions."""
    from graphdb.formats import documents

    with _lines_of(source, encoding) as lines:
        return documents.rational_matrix(_whole(lines), header)


def only_graph(graphs: Iterable[Graph]) -> Graph:
    first, *others = islice(graphs, 2)
    if others:
        raise InputError("the input holds several graphs, and only one is taken here")
    return first


def as_graph(graph: GraphLike) -> Graph:
    if isinstance(graph, Graph):
        return graph
    if isinstance(graph, str | bytes):
        return only_graph(read_graphs(graph if isinstance(graph, str) else io.BytesIO(graph)))
    if not hasattr(graph, "is_multigraph"):
        raise InputError(f"expected a NetworkX graph or text such as graph6, not {type(graph).__name__}")
    return _from_networkx(graph)


def _from_networkx(graph: Any) -> Graph:
    check_order(len(graph))
    if graph.is_directed():
        raise InputError("the graph is directed; only undirected graphs are taken")
    for tail, head, weight in graph.edges(data="weight", default=1):
        if tail == head or graph.number_of_edges(tail, head) > 1:
            raise InputError(f"{shown(f'{tail}-{head}')} is a loop or a repeated edge; only simple graphs are taken")
        if weight != 1:
            raise InputError(
                f"the edge {shown(f'{tail}-{head}')} has a weight; `analyse_matrix` takes a weighted graph's matrix"
            )
    position = {node: at for at, node in enumerate(graph)}
    return from_edges(len(graph), ((position[tail], position[head]) for tail, head in graph.edges()), position)


@contextmanager
def _lines_of(source: Source, encoding: str | None) -> Iterator[Iterator[Line]]:
    """The source's lines, at least one, with its name put on every error from them."""
    if isinstance(source, str):
        label = shown(source.strip())
        stream: IO[bytes] = io.BytesIO(source.encode(errors="surrogatepass"))
        encoding = "utf-8"
    elif isinstance(source, os.PathLike):
        label = os.fspath(source)
        try:
            stream = open(source, "rb")  # noqa: SIM115 - closed below
        except OSError as error:
            raise InputError(f"cannot read {label}: {error.strerror}") from None
    else:
        name = getattr(source, "name", None)
        label, stream = name if isinstance(name, str) and name != "<stdin>" else "standard input", source
    try:
        lines = decoded_lines(stream, encoding)
        first = next(lines, None)
        if first is None:
            raise LineError(1, "the input is empty")
        yield chain([first], lines)
    except LineError as error:
        raise InputError(f"{label}, line {error.number}: {error}") from None
    finally:
        if stream is not source:
            stream.close()


def _whole(lines: Iterable[Line]) -> list[Line]:
    whole, size = [], 0
    for line in lines:
        size += len(line.text)
        if size > MAX_CHARACTERS:
            raise LineError(line.number, f"only graph6 and sparse6 files may pass {MAX_CHARACTERS:,} characters")
        whole.append(line)
    return whole


def _is_one_graph(text: str) -> bool:
    text = text.split()[0] if text.startswith(graph6.HEADERS) else text
    return text.startswith(graph6.HEADERS) or graph6.is_valid(text) or names.maker(text) is not None


def _is_prose(text: str) -> bool:
    """Words, as against a damaged graph6 line, which must not pass for a title."""
    first, *others = text.split()
    is_word = re.fullmatch(r"\W*([A-Z]?[a-z]+|[0-9]+)\W*", first) or not graph6.is_valid(first)
    return bool(others and is_word and re.search(r"\b[A-Za-z][a-z]{3}", text) and not _is_one_graph(text))


def _is_heading(text: str, below: str) -> bool:
    """One word above graph6, unlike a truncated graph of the same order or a misspelt name."""
    is_word = re.fullmatch(r"[A-Z]?[a-z]{3,}:?", text) and text[0] != below[0] and not suggestion(text, names.NAMED)
    return text == "graph6" or bool(is_word and graph6.is_valid(below))


def _titles_above_graph6(lines: list[Line]) -> int | None:
    """If the lines are a graph each, how many titles stand above them; otherwise None."""
    texts = [line.text for line in lines]
    titles = next((at for at, text in enumerate(texts) if not _is_prose(text)), len(texts))
    data = texts[titles:]
    if len(data) > 1 and names.maker(data[0]) and _TABLE_LINE.search(data[1]) and not any(map(_is_one_graph, data[1:])):
        return None  # a graph's name, as the title of its table
    if data and _is_one_graph(data[0]):
        return titles
    if len(data) > 1 and _is_heading(data[0], data[1]):
        return titles + 1
    if not texts or any(graph6.is_valid(text) and len(text) > 2 for text in texts[1:]):
        return 0
    # One word that no other format could start with is a damaged line or a misspelt name.
    is_token = not re.search(r"[\s,;]|\w[-–—]+>?\w|\w<->\w|\w:|^[<0-9]", texts[0]) or texts[0][0] in ":&;"
    is_opening = re.match(r"[\[{(]+($|[\d\"'(])|\w+=[\[{(]|\w+[(\[][\[{(]", texts[0])
    has_table_below = any(_TABLE_LINE.search(text) for text in texts[1:2])
    return 0 if is_token and not is_opening and not has_table_below else None


def _one_a_line(lines: Iterable[Line], format: str | None) -> Iterator[Graph]:
    number = found = 0
    for number, line in lines:
        text = graph6.without_header(line)
        if not text or is_filler(text):
            continue
        try:
            graph = _graph_on_line(text, format)
        except InputError as error:
            raise LineError(number, str(error)) from None
        found += 1
        yield graph
    if not found:
        raise LineError(number or 1, "the input is empty but for a header or comments")


def _graph_on_line(text: str, format: str | None) -> Graph:
    make = names.maker(text) if format in (None, "name") else None
    if make and format is None and graph6.is_valid(text):
        raise InputError("this is both a name and valid graph6; say which with --input-format name or graph6")
    if make:
        if text.upper() in ("C60", "C₆₀"):
            note("%s is the cycle on 60 vertices; the molecule is named `fullerene`", text)
        return make()
    if format == "name":
        raise InputError(f"no graph is named {shown(text)}{suggestion(text, names.NAMED)}")
    try:
        return graph6.parse(text)
    except InputError as error:
        if format is None and text.isalpha() and (hint := suggestion(text, names.NAMED)):
            raise InputError(f"{shown(text)} is neither a known name nor valid graph6{hint}") from None
        if format is None and re.fullmatch("[A-Z]?[a-z]{4,}", text):
            raise InputError(f"no graph is named {shown(text)}; if it is graph6, {error}") from None
        raise
