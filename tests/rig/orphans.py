"""Processes whose parents have ended, such as those that the launch scripts start."""

import ctypes
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_PR_SET_CHILD_SUBREAPER = 36


def _adopt(on: bool) -> None:
    ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (on, 0, 0, 0)))


@contextmanager
def collected(program: str) -> Iterator[None]:
    """Orphans of this name that end in the block are gone after it. Left to init, they would stay
    zombies for seconds, or for ever in some containers."""
    _adopt(True)
    try:
        yield
    finally:
        _adopt(False)
        for stat in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):  # it has gone meanwhile
                if f"({program}) Z {os.getpid()} ".encode() in stat.read_bytes():
                    os.waitpid(int(stat.parent.name), 0)
