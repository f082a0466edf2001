"""Blocks: a private copy of each column, as one BLOB for the graphs of one order within a run of ids.

Small counts are packed into 1, 2, 4 or 8 bits above their least value, which NumPy undoes ten times quicker
than zlib would. Wider integers and graph6 are split into planes of bytes and compressed. Reals stay as they are.
"""

import json
import struct
import zlib

import numpy as np

# Run k holds the ids from k·RUN + 1 to (k + 1)·RUN.
RUN = 1 << 15

# The kind of values, their width in bits, whether they were counted from their positions, and the least.
_HEADER = struct.Struct("<cI?2xq")
_INTEGERS, _WITH_NULLS, _REALS, _TEXT, _JSON = b"i", b"n", b"r", b"t", b"j"


def run_of(id: int) -> int:
    return (id - 1) // RUN


def ids_of(run: int) -> range:
    """Those that SQLite can hold."""
    return range(max(run * RUN + 1, -(1 << 63)), min((run + 1) * RUN + 1, 1 << 63))


def encode(column: np.ndarray, *, is_real: bool = False) -> bytes:
    """A batch's column as a block."""
    if is_real:
        return _HEADER.pack(_REALS, 64, False, 0) + column.astype("<f8").tobytes()
    if column.dtype.kind == "S":
        return _HEADER.pack(_TEXT, 8 * column.itemsize, False, 0) + _compressed(column)
    kind = _INTEGERS
    if column.dtype.kind == "f":
        # NULL takes the place just below the least value.
        missing = np.isnan(column)
        kind = _WITH_NULLS if missing.any() else kind
        column = np.where(missing, column[~missing].min(initial=1) - 1, column).astype(np.int64)
    if column.dtype == object or max(-int(column.min()), int(column.max())) >> 61:
        return (
            _HEADER.pack(_JSON, 0, False, 0) + json.dumps([value and hex(value) for value in column.tolist()]).encode()
        )
    # Ids mostly count up by one.
    head = column[:64]
    is_ramp = kind == _INTEGERS and bool(2 * np.count_nonzero(head[1:] - head[:-1] == 1) > len(head))
    if is_ramp:
        column = column - np.arange(len(column))
    least = int(column.min())
    needed = (int(column.max()) - least).bit_length()
    bits = 1 << (needed - 1).bit_length() if needed else 0
    steps = (column - least).astype(f"<u{max(1, bits // 8)}")
    return _HEADER.pack(kind, bits, is_ramp, least) + (_compressed(steps) if bits > 8 else _packed(steps, bits))


def decode(block: bytes, size: int) -> np.ndarray:
    """Raises `ValueError` for a block that is not one of `size` values."""
    try:
        kind, bits, is_ramp, least = _HEADER.unpack_from(block)
        body = memoryview(block)[_HEADER.size :]
        if kind == _REALS:
            return np.frombuffer(body, "<f8").reshape(size)
        if kind == _TEXT:
            return _expanded(body, size, f"S{bits // 8}")
        if kind == _JSON:
            return np.array([text and int(text, 16) for text in json.loads(bytes(body))], object).reshape(size)
        steps = _expanded(body, size, f"<u{bits // 8}") if bits > 8 else _unpacked(body, size, bits)
    except (struct.error, zlib.error, TypeError) as error:
        raise ValueError(str(error)) from None
    column = steps.astype(np.int64)
    if least or is_ramp:
        column += np.arange(least, least + size) if is_ramp else least
    return np.where(steps == 0, np.nan, column) if kind == _WITH_NULLS else column


def _compressed(values: np.ndarray) -> bytes:
    planes = np.ascontiguousarray(values).view(np.uint8).reshape(len(values), -1).T
    compressor = zlib.compressobj(1, strategy=zlib.Z_RLE)
    return compressor.compress(planes.tobytes()) + compressor.flush()


def _expanded(body: memoryview, size: int, dtype: str) -> np.ndarray:
    values = np.empty(size, dtype)
    planes = np.frombuffer(zlib.decompress(body), np.uint8).reshape(values.itemsize, size)
    by_value = values.view(np.uint8).reshape(size, -1)
    for at, plane in enumerate(planes):
        by_value[:, at] = plane
    return values


def _packed(steps: np.ndarray, bits: int) -> bytes:
    """The first part of the values goes into the low bits of the bytes, the next part above it, and so on."""
    if not bits:
        return b""
    parts = np.concatenate([steps, np.zeros(-len(steps) % (8 // bits), np.uint8)]).reshape(8 // bits, -1)
    return np.bitwise_or.reduce(parts << np.arange(0, 8, bits, dtype=np.uint8)[:, None]).tobytes()


def _unpacked(body: memoryview, size: int, bits: int) -> np.ndarray:
    if not bits:
        return np.zeros(size, np.uint8)
    packed = np.frombuffer(body, np.uint8).reshape(-(-size * bits // 8))
    return (packed >> np.arange(0, 8, bits, dtype=np.uint8)[:, None] & (1 << bits) - 1).ravel()[:size]
