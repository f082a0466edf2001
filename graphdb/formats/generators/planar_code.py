"""planar_code, as plantri, fullgen and nauty's planarg write it. The embedding is dropped."""

from functools import partial

from graphdb.formats.document import Format
from graphdb.formats.generators import byte_codes

FORMAT = Format(
    "planar_code",
    "The binary code of plantri, fullgen and `planarg -p`, with or without its header.",
    partial(byte_codes.read, mirrored=True),
    magic=(b">>planar_code",),
    endings=(".pc", ".plc"),
    shape=partial(byte_codes.is_code, mirrored=True),
    is_binary=True,
)
