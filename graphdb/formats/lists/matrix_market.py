"""Matrix Market, through SciPy."""

import io
import re
from collections.abc import Iterable, Iterator

from graphdb.formats.document import Document, Format
from graphdb.formats.simple import check_declared, check_order_at
from graphdb.formats.tables import matrix
from graphdb.formats.tables.cells import Row, integers, is_numeric
from graphdb.formats.text import Line, LineError, joined, library_errors, shown
from graphdb.maths.graph import Graph

_BANNER = r"(?i)%%?MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)\s+(general|symmetric)"


def _banner(document: Document) -> Line | None:
    return next((line for line in document.comments() if re.match("(?i)%%?MatrixMarket", line.text)), None)


def _entries(lines: Iterable[Line], width: int, order: int, *, is_symmetric: bool) -> list[Line]:
    """SciPy passes over what follows an entry on its line, and adds up repeated ones."""
    found: dict[object, Line] = {}
    for line in lines:
        words = line.text.split(maxsplit=3)
        is_entry = len(words) == width and is_numeric(words[-1:]) and re.fullmatch(r"(?a)[-+\d.eE\s]+", line.text)
        ends = integers(" ".join(words[:2])) if width > 1 else [line.number]
        if not is_entry or not ends or (width > 1 and not 0 < min(ends) <= max(ends) <= order):
            raise LineError(line.number, f"{shown(line.text)} is not an entry of this matrix")
        if found.setdefault(tuple(sorted(ends) if is_symmetric else ends), line) is not line or len(found) > order**2:
            raise LineError(line.number, f"the entry {shown(line.text)} is repeated, or one too many")
    return list(found.values())


def _cells(document: Document) -> list[Row]:
    banner = _banner(document) or document.first
    if not (found := re.fullmatch(_BANNER, banner.text)):
        raise LineError(banner.number, f"{shown(banner.text)} is not the banner of a real, general or symmetric matrix")
    layout, field, symmetry = (word.lower() for word in found.groups())
    lines = document.data()
    start, text, _ = next(lines)
    sizes = integers(text) or []
    if len(sizes) != (3 if layout == "coordinate" else 2) or sizes[0] != sizes[1]:
        raise LineError(start, f"{shown(text)} is not the size of a square matrix")
    check_order_at(start, order := sizes[0])
    width = 1 if layout == "array" else 2 if field == "pattern" else 3
    entries = _entries(lines, width, order, is_symmetric=symmetry == "symmetric")
    dense = order * (order + 1) // 2 if symmetry == "symmetric" else order * order
    check_declared(start, len(entries), sizes[2] if sizes[2:] else dense, "entry", "this line")

    from scipy.io import mmread

    heading = f"%%MatrixMarket matrix {layout} {'pattern' if width == 2 else 'real'} {symmetry}"
    with library_errors(start, "Matrix Market file"):
        read = mmread(io.BytesIO(f"{heading}\n{' '.join(map(str, sizes))}\n{joined(entries)}\n".encode()))
    return [Row(start, list(map(str, row))) for row in (read if layout == "array" else read.toarray()).tolist()]


def _read(document: Document) -> Iterator[Graph]:
    graph = matrix.adjacency_graph(matrix.only_matrix(_cells(document), False))
    yield Graph(graph.graph6, tuple(range(1, graph.vertices + 1)))


FORMAT = Format(
    "mtx",
    "Matrix Market, sparse or dense.",
    _read,
    signature=_banner,
    endings=(".mtx",),
    holds=("matrix",),
    cells=_cells,
)
