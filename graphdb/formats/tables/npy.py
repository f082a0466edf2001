"""NumPy's .npy: a matrix, a stack of matrices, or two columns of edges. Pickled objects are never loaded."""

from collections.abc import Iterator

from graphdb.formats.document import Document, Format
from graphdb.formats.network import (
    Network,
    check_order_at,
)
from graphdb.formats.pasted import nested_rows
from graphdb.formats.tables.cells import Row
from graphdb.formats.text import LineError, library_errors


def _read(document: Document) -> Iterator[Network]:
    import numpy as np

    content = document.content()
    with library_errors(0, ".npy file"):
        np.lib.format.read_magic(content)
        content.seek(0)
        array = np.load(content, allow_pickle=False)
    if array.ndim not in (2, 3) or array.dtype.kind not in "biufU" or not array.nbytes:
        raise LineError(0, "the array is not a matrix, a stack of matrices or a list of edges, of real numbers")
    if content.read(1):
        raise LineError(0, "more data follows the first array; save them as one stack")
    check_order_at(0, array.shape[-1])
    for table in array.reshape(-1, *array.shape[-2:]):
        yield from nested_rows.graphs((Row(0, list(map(str, row))) for row in table), document.forced, False)


FORMAT = Format(
    "npy",
    "`numpy.save` of a matrix, a stack of matrices, or two columns of edges.",
    _read,
    magic=(b"\x93NUMPY",),
    is_binary=True,
    holds=("matrix", "edges"),
)
