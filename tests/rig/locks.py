"""Shares what a host has only once among all the runs on it. A lock ends with its process."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def _opened(name: str) -> Iterator[int]:
    """What is locked is a folder, because any user can open that."""
    path = Path("/tmp") / f"{name}.lock"
    path.mkdir(exist_ok=True)
    descriptor = os.open(path, os.O_RDONLY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


@contextmanager
def holding(name: str) -> Iterator[None]:
    """Waits for the lock, and holds it for the block."""
    with _opened(name) as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def claim(name: str) -> int | None:
    """A descriptor that holds the lock until it is closed; None if another has the lock."""
    with _opened(name) as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return None
        return os.dup(lock)
