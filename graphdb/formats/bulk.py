"""Long streams of graph6 as arrays, without a Python object for each line."""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from graphdb.errors import InputError
from graphdb.formats.decoding import Block
from graphdb.formats.generators import graph6, graph_lines
from graphdb.formats.reader import InputFormat, Source, graphs_of, recognised
from graphdb.formats.simple import Simplifier
from graphdb.maths.graph import Graph

T = TypeVar("T")
Chunk = NDArray[np.uint8] | list[Graph]

_CHARACTERS, _GRAPHS = 1 << 19, 4096

# By a line's first byte: its width if it is plain graph6, and the bits of its last character that must be clear.
_WIDTH, _PADDING = np.full(256, -1), np.zeros(256, np.uint8)
for _order in range(1, 63):
    _size, _bits = graph6.body_size(_order)
    _WIDTH[63 + _order], _PADDING[63 + _order] = _size + 1, (1 << _bits) - 1


def read_chunks(
    source: Source,
    format: InputFormat | None = None,
    *,
    header: bool | None = None,
    encoding: str | None = None,
    simplify: bool = False,
    column: str | None = None,
) -> Iterator[Chunk]:
    """The graphs of `read_graphs`, in its order and with its errors, a run at a time.

    Plain graph6 lines of one order up to 62 come as an array of their characters, a row for each graph and
    without line ends. Anything else comes as a list of graphs, with their cells. No chunk is empty.

    >>> [len(chunk) if isinstance(chunk, list) else chunk.shape for chunk in read_chunks("DQo\\nDCw\\nK3")]
    [(2, 3), 1]
    """
    with recognised(source, format, header, encoding, simplify, column) as (document, found):
        if found.read is not graph_lines.read or format == "name":
            yield from _lists(graphs_of(document, found))
            return
        reader, simplifier = graph_lines.LineReader(document), Simplifier(simplify)
        # A pipe gives a few kilobytes at a time, which is too little for NumPy to pay.
        for run in _runs(document.blocks(), lambda block: len(block.text), _CHARACTERS):
            for chunk in _chunks(Block(run[0].number, "".join(block.text for block in run)), reader, simplifier):
                document.decoder.gave_graph = True
                yield chunk
        reader.finish()
        simplifier.finish()


def _runs(items: Iterable[T], size: Callable[[T], int], enough: int) -> Iterator[list[T]]:
    held, total = [], 0
    try:
        for item in items:
            held.append(item)
            if (total := total + size(item)) >= enough:
                yield held
                held, total = [], 0
    except InputError:
        yield from [held] if total else []  # what came before a fault is still given
        raise
    yield from [held] if total else []


def _lists(graphs: Iterable[Graph]) -> Iterator[list[Graph]]:
    return _runs(graphs, lambda _: 1, _GRAPHS)


def _chunks(block: Block, reader: graph_lines.LineReader, simplifier: Simplifier) -> Iterator[Chunk]:
    raw = block.text.encode(errors="surrogatepass")
    data = np.frombuffer(raw, np.uint8)
    ends = np.flatnonzero(data == 10)
    starts = np.concatenate([[0], ends[:-1] + 1])
    first = data[starts]
    is_plain = (ends - starts == _WIDTH[first]) & ((data[ends - 1] - 63) & _PADDING[first] == 0)
    is_plain[np.searchsorted(ends, np.flatnonzero((data - 63 > 63) & (data != 10)))] = False
    for name in reader.ambiguous:
        at = -1
        while (at := raw.find(name.encode(), at + 1)) >= 0:
            is_plain[np.searchsorted(ends, at)] = False
    kinds = first * is_plain
    for start, end in pairwise([0, *(np.flatnonzero(kinds[1:] != kinds[:-1]) + 1).tolist(), len(kinds)]):
        run = slice(starts[start], ends[end - 1] + 1)
        if is_plain[start]:
            lines = data[run].reshape(end - start, -1)[:, :-1].copy()
            reader.previous = Graph(lines[-1].tobytes().decode())
            yield lines
        else:
            found = reader.graphs([Block(block.number + start, raw[run].decode(errors="surrogatepass"))])
            yield from _lists(map(simplifier.graph, found))
