"""The one way in for graphs: text, a file or a stream, in whichever format it turns out to be."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import IO, TYPE_CHECKING, Any, Literal, TypeAlias

from graphdb.errors import InputError, suggestion
from graphdb.formats.document import Document, Format
from graphdb.formats.generators import graph_lines
from graphdb.formats.registry import NAMES, formats
from graphdb.formats.text import LineError, UnrecognisedError, collected_notes, printable, shown
from graphdb.maths.graph import Graph, check_order, from_edges

if TYPE_CHECKING:
    import networkx as nx

    from graphdb.formats.tables.matrix import LabelledMatrix

    InputFormat: TypeAlias = str
else:
    InputFormat = Literal[NAMES]

Source = str | os.PathLike[str] | IO[bytes]
GraphLike: TypeAlias = "str | bytes | Graph | nx.Graph"


def read_graphs(
    source: Source, format: InputFormat | None = None, *, header: bool | None = None, encoding: str | None = None
) -> Iterator[Graph]:
    """The graphs in a string, a `Path` or a binary stream. A string is always text, never a file name.

    The format is detected unless given. `header` says whether a table's first row is one, where that
    is ambiguous. Anything but a simple graph raises `InputError` with the line and the cause.

    >>> [graph.graph6 for graph in read_graphs("K3\\nDQo")]
    ['Bw', 'DQo']
    """
    with recognised(source, format, header, encoding) as (document, found):
        yield from graphs_of(document, found)


def graphs_of(document: Document, found: Format) -> Iterator[Graph]:
    decoder, graph = document.decoder, None
    for graph in found.read(document):
        decoder.gave_graph = True
        yield graph
    if graph is None:
        raise LineError(1, "the input is empty: it holds no graph")


def read_matrix(source: Source, *, header: bool | None = None, encoding: str | None = None) -> LabelledMatrix:
    """One symmetric matrix of integers, decimals or fractions."""
    from graphdb.formats.tables.matrix import only_matrix

    with recognised(source, "matrix", header, encoding, [each for each in formats() if each.cells]) as (
        document,
        found,
    ):
        assert found.cells
        return only_matrix(found.cells(document), header)


def is_recognised(text: str) -> bool:
    """Whether some format claims the text."""
    try:
        with collected_notes(), recognised(text, None, None, None):
            return True
    except InputError:
        return False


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
def recognised(
    source: Source,
    format: InputFormat | None,
    header: bool | None,
    encoding: str | None,
    among: Sequence[Format] = (),
) -> Iterator[tuple[Document, Format]]:
    """The source and its format, with the source's name put on every error from them."""
    if format is not None and format not in NAMES:
        raise InputError(f"no input format is named {shown(format)}{suggestion(format, NAMES)}")
    if isinstance(source, str):
        label, name = shown(source.strip()), ""
        stream: IO[bytes] = io.BytesIO(source.encode(errors="surrogatepass"))
        encoding = "utf-8"
    elif isinstance(source, os.PathLike):
        label = name = printable(os.fspath(source))
        try:
            stream = open(source, "rb")  # noqa: SIM115 - closed below
        except OSError as error:
            raise InputError(f"cannot read {label}: {error.strerror}") from None
    else:
        name = getattr(source, "name", "")
        name = printable(name) if isinstance(name, str) and name != "<stdin>" else ""
        label, stream = name or "standard input", source
    try:
        ending = os.path.splitext(re.sub(r"\.(gz|bz2|xz)$", "", name.lower()))[1]
        document = Document(stream, ending=ending, forced=format, header=header, encoding=encoding)
        if graph_lines.is_plain(document):
            yield document, graph_lines.GRAPH6
        else:
            from graphdb.formats.detection import recognise

            yield document, recognise(document, among or formats())
    except LineError as error:
        known = f". The formats are {', '.join(NAMES)}" * isinstance(error, UnrecognisedError)
        raise InputError(f"{label}, line {error.number or 1}: {error}{known}") from None
    finally:
        if stream is not source:
            stream.close()
