"""Compiled kernels on disk, in place of Numba's index and numbered files.

Numba writes the index first and uses the numbers again. So after a failed write, or a race between two workers, the
index names other code. Here a file's name follows from all that its code depends on, and a file that is not whole is
compiled again.
"""

import hashlib
import os
import pickle
import sys
import uuid
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.serialize import dumps


class CacheFiles:
    """The files of one kernel. A key is Numba's: the types of the arguments, and the processor."""

    def __init__(self, folder: Path, name: str, source: bytes) -> None:
        self._folder = folder
        self._stem = f"{name}.{sys.implementation.cache_tag}-{numba.__version__}."
        self._edition = f"{self._stem}{_digest(source)}."

    def load(self, key: Any) -> Any:
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        if content[:4] != _checksum(body := content[4:]):
            return None
        saved_key, code = pickle.loads(body)
        return code if saved_key == key else None

    def save(self, key: Any, code: Any) -> None:
        body, unfinished = dumps((key, code)), self._folder / f"{self._edition}{uuid.uuid4().hex}.tmp"
        try:
            unfinished.write_bytes(_checksum(body) + body)
            os.replace(unfinished, self._path(key))
        finally:
            unfinished.unlink(missing_ok=True)
        for path in self._folder.glob(f"{self._stem}*"):
            if not path.name.startswith(self._edition):
                with suppress(OSError):
                    path.unlink()

    def _path(self, key: Any) -> Path:
        return self._folder / f"{self._edition}{_digest(repr(key).encode())}.nbc"


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _checksum(body: bytes) -> bytes:
    return zlib.crc32(body).to_bytes(4)
