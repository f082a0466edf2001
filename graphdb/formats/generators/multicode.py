"""multicode, as House of Graphs and Brinkmann's generators write it."""

from functools import partial

from graphdb.formats.document import Format
from graphdb.formats.generators import byte_codes

FORMAT = Format(
    "multicode",
    "The binary code of House of Graphs, with or without its header.",
    partial(byte_codes.read, mirrored=False),
    magic=(b">>multi_code",),
    endings=(".mc", ".multicode"),
    shape=partial(byte_codes.is_code, mirrored=False),
    is_binary=True,
)
