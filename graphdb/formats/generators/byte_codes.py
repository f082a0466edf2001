"""multicode and planar_code: the order, then lists of neighbours from 1, each ended by a zero."""

import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import IO, Literal

from graphdb.formats.document import Document, Format
from graphdb.formats.network import (
    MOST_EDGES,
    Edge,
    Network,
    check_edge_count,
    check_order_at,
)
from graphdb.formats.simple import simple_graph
from graphdb.formats.text import LineError

_TRIED_BYTES, _TRIED_GRAPHS = 1 << 16, 50


class _TruncatedError(LineError):
    pass


def _graphs(stream: IO[bytes], byte_order: Literal["big", "little"], *, mirrored: bool) -> Iterator[Network]:
    """Lists hold every neighbour if `mirrored`; otherwise only the later ones, and the last vertex has none."""

    def entry(width: int) -> int:
        if len(data := stream.read(width)) < width:
            raise _TruncatedError(0, "the data is truncated")
        return int.from_bytes(data, byte_order)

    def edges(order: int, width: int) -> Iterator[Edge]:
        for vertex in range(1, order + mirrored):
            while other := entry(width):
                if other < vertex and not mirrored:
                    raise LineError(0, f"vertex {vertex} lists the earlier vertex {other}, which multicode never does")
                if other > order:
                    raise LineError(0, f"vertex {other} is used but never declared")
                yield Edge(0, vertex, other)

    while first := stream.read(1):
        # A zero announces entries of two bytes.
        order, width = (first[0], 1) if first[0] else (entry(2), 2)
        check_order_at(0, order)
        found = list(islice(edges(order, width), MOST_EDGES + 2))
        check_edge_count(0, len(found))
        yield Network(0, found, range(1, order + 1), is_directed=mirrored)


def _byte_order(header: bytes, start: bytes) -> Literal["big", "little"]:
    if b" be" in header or b" le" in header:
        return "big" if b" be" in header else "little"
    # Where the header is silent, only one way keeps the first entries within the limit, which is below 512.
    return "big" if start[:1] == b"\0" and max(start[1::2], default=0) < max(start[2::2], default=0) else "little"


def _read(document: Document, *, mirrored: bool) -> Iterator[Network]:
    start = document.bytes.peek(32)
    header = found[0] if (found := re.match(rb">>\w+( [lb]e)?<<", start)) else b""
    stream = io.BufferedReader(document.bytes)
    stream.read(len(header))
    return _graphs(stream, _byte_order(header, start[len(header) :]), mirrored=mirrored)


def _is_code(document: Document, *, mirrored: bool) -> bool:
    """Without a header, the bytes must be whole graphs from the first to the last one tried, with some edge."""
    start, has_edge = document.bytes.peek(_TRIED_BYTES), False
    try:
        for found in islice(_graphs(io.BytesIO(start), _byte_order(b"", start[:32]), mirrored=mirrored), _TRIED_GRAPHS):
            has_edge |= bool(found.edges if document.is_expected else simple_graph(found).edges)
    except _TruncatedError:
        return (document.is_expected and start[0] < 32) or len(start) == _TRIED_BYTES
    except LineError:
        return False
    return has_edge or (document.is_expected and bool(start))


def _format(name: str, summary: str, magic: bytes, *endings: str, mirrored: bool) -> Format:
    read, shape = partial(_read, mirrored=mirrored), partial(_is_code, mirrored=mirrored)
    return Format(name, f"{summary}, with or without its header.", read, (magic,), None, endings, shape, is_binary=True)


MULTICODE = _format(
    "multicode", "The binary code of House of Graphs", b">>multi_code", ".mc", ".multicode", mirrored=False
)
PLANAR_CODE = _format(
    "planar_code",
    "The binary code of plantri, fullgen and `planarg -p`",
    b">>planar_code",
    ".pc",
    ".plc",
    mirrored=True,
)
