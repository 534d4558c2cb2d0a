"""Keeping a long-lived process with many threads as small as what it really holds."""

from __future__ import annotations

import ctypes
import gc

_LIBC = ctypes.CDLL(None)
_IS_GLIBC = hasattr(_LIBC, "gnu_get_libc_version")
_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8


def share_one_heap() -> None:
    """Left alone, glibc keeps a heap for each thread, as large as that thread ever needed."""
    if _IS_GLIBC:
        _LIBC.mallopt(_M_ARENA_MAX, 1)
        _LIBC.mallopt(_M_MMAP_THRESHOLD, 2**18)


def give_back_memory() -> None:
    """Free the garbage, which an error's traceback may hold in a cycle, and return its pages."""
    gc.collect()
    if _IS_GLIBC:
        _LIBC.malloc_trim(0)
