"""Waiting for conditions, and pacing a stream of messages."""

import time
from collections.abc import Callable, Iterator
from typing import TypeVar

T = TypeVar("T")

PATIENCE = 30.0  # seconds; only a test that fails waits this long


def wait_for(what: str, look: Callable[[], T | None], seconds: float = PATIENCE) -> T:
    """Polls `look`, ever less often since it may be costly, and returns its first true result."""
    start = time.monotonic()
    while not (found := look()):
        waited = time.monotonic() - start
        if waited > seconds:
            raise TimeoutError(f"waited {seconds} s for {what}")
        time.sleep(min(0.005 + waited / 4, 0.1))
    return found


def ticks(hertz: float, seconds: float) -> Iterator[float]:
    """Yields the times of a steady clock as they come, as a controller patch would send."""
    start = time.monotonic()
    for tick in range(int(hertz * seconds)):
        time.sleep(max(0, start + tick / hertz - time.monotonic()))
        yield tick / hertz
