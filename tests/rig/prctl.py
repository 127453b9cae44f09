"""Switches that Linux has for each process; see prctl(2)."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager

CHILD_SUBREAPER = 36
THP_DISABLE = 41


def _set(switch: int, on: bool) -> None:
    assert ctypes.CDLL(None).prctl(switch, *map(ctypes.c_ulong, (on, 0, 0, 0))) == 0


@contextmanager
def switched_on(switch: int) -> Iterator[None]:
    _set(switch, True)
    try:
        yield
    finally:
        _set(switch, False)
