"""Matrix Market, also without the banner."""

import re

from graphdb.formats.document import SAMPLE, Document, Format
from graphdb.formats.network import Edge, Network, check_declared, check_edge_count, check_order_at
from graphdb.formats.tables.cells import integers, is_numeric
from graphdb.formats.text import Line, LineError, shown

_BANNER = r"(?i)%%?MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)\s+(general|symmetric)"


def _banner(document: Document) -> Line | None:
    return next((line for line in document.comments() if re.match("(?i)%%?MatrixMarket", line.text)), None)


def _lacks_banner(document: Document) -> bool:
    """The sizes of a square matrix, above entries that bear them out. Three rows of three are a matrix themselves."""
    sizes = integers(document.first.text) or []
    if len(sizes) != 3 or sizes[0] != sizes[1] or not sizes[0]:
        return False
    rows = [line.text.split() for line in document.peek(SAMPLE)[1:]]
    ends = [end for row in rows for end in integers(" ".join(row[:2])) or [0]]
    is_counted = len(rows) == min(sizes[2], SAMPLE - 1) and (len(rows) != 2 or document.ending == ".mtx")
    widths = set(map(len, rows))
    return (widths == {2} or (widths == {3} and is_counted)) and 0 < min(ends) <= max(ends) <= sizes[0]


def _number(text: str) -> str:
    """Writers give a double 17 digits, of which the shortest decimal for that double is what was meant."""
    return text if re.fullmatch(r"[-+]?\d+", text) else repr(float(text))


def _network(document: Document) -> Network:
    layout, symmetry, width = "coordinate", "", len(document.peek(2)[-1].text.split())
    if banner := _banner(document):
        if not (found := re.fullmatch(_BANNER, banner.text)):
            cause = "is not the banner of a real, general or symmetric matrix"
            raise LineError(banner.number, f"{shown(banner.text)} {cause}")
        layout, field, symmetry = (word.lower() for word in found.groups())
        width = 1 if layout == "array" else 2 if field == "pattern" else 3
    lines = document.data()
    start, text, _ = next(lines)
    sizes = integers(text) or []
    if len(sizes) != (3 if layout == "coordinate" else 2) or sizes[0] != sizes[1]:
        raise LineError(start, f"{shown(text)} is not the size of a square matrix")
    check_order_at(start, order := sizes[0])
    names, is_symmetric = range(1, order + 1), symmetry == "symmetric"
    # An array goes down the columns, and a symmetric one starts each at the diagonal.
    places = [[i, j] for j in names for i in names[(j - 1) * is_symmetric :]] if width == 1 else []
    edges: list[Edge] = []
    for number, text, _ in lines:
        words = text.split(maxsplit=3)
        ends = places[len(edges) % len(places)] if places else integers(" ".join(words[:2])) or []
        is_entry = len(words) == width and is_numeric(words[-1:]) and re.fullmatch(r"(?a)[-+\d.eE\s]+", text)
        if not is_entry or len(ends) != 2 or not all(end in names for end in ends):
            raise LineError(number, f"{shown(text)} is not an entry of this matrix")
        edges.append(Edge(number, ends[0], ends[1], _number(words[-1]) if width != 2 else "1"))
        check_edge_count(number, len(edges) - order)
    check_declared(start, len(edges), len(places) or sizes[2], "entry", "this line")
    is_directed = not is_symmetric if symmetry else None
    return Network(start, [edge for edge in edges if float(str(edge.weight))], names, is_directed)


FORMAT = Format(
    "mtx",
    "Matrix Market, sparse or dense, with or without its banner.",
    lambda document: [_network(document)],
    signature=_banner,
    endings=(".mtx",),
    shape=_lacks_banner,
    holds=("matrix",),
)
