"""Processes whose parents have ended, such as those that the launch scripts start."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from . import prctl


@contextmanager
def collected(program: str) -> Iterator[None]:
    """Orphans of this name that end in the block are gone after it. Left to init, they would stay
    zombies for seconds, or for ever in some containers."""
    try:
        with prctl.switched_on(prctl.CHILD_SUBREAPER):
            yield
    finally:
        for stat in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):  # it has gone meanwhile
                if f"({program}) Z {os.getpid()} ".encode() in stat.read_bytes():
                    os.waitpid(int(stat.parent.name), 0)
