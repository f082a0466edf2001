"""The decorators that compile kernels."""

from collections.abc import Callable
from functools import wraps
from importlib.resources import files
from pathlib import Path
from typing import Any

from numba import njit

from graphdb.kernels.cache import CacheFiles

# Kernels allocate nothing. Without reference counts and unused entry points they compile in half the time.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}

# These files lend code or constants to other files' kernels, so an edit to one outdates them all.
_SHARED = ("__init__", "compiler", "factors", "lanes", "pack")
_SHARED_SOURCE = b"".join(files(__package__).joinpath(f"{name}.py").read_bytes() for name in _SHARED)

# For functions that only kernels call. They are cached as part of their callers.
inline = njit(**_OPTIONS, no_cpython_wrapper=True, forceinline=True)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile at the first call, and keep the code on disk if there is a place for it."""
    try:
        compiled = njit(**_OPTIONS, cache=True)(function)
        source = _SHARED_SOURCE + Path(function.__code__.co_filename).read_bytes()
        name = f"{function.__module__}.{function.__name__}"
        # Numba has no public way to choose how its cache is stored.
        compiled._cache._cache_file = CacheFiles(Path(compiled.stats.cache_path), name, source)
    except (RuntimeError, OSError):
        # Numba has found no folder that it may write to, or there is no source to tell an edit by.
        compiled = njit(**_OPTIONS)(function)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal compiled
        try:
            return compiled(*arguments)
        except OSError:
            # The disk is full, or the cache is another user's.
            compiled = njit(**_OPTIONS)(function)
            return compiled(*arguments)

    return call
