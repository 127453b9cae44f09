"""Plays into JACK ports and records others, through probe.c."""

import mmap
import os
import time
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from .analysis import Array
from .paths import BUILD
from .stage import Stage
from .wait import PATIENCE

_RING_SAMPLES = 1 << 26  # over all ports: six seconds of the lab; only touched pages cost memory
_LONGEST_PERIOD = 8192
_HEADER = np.dtype([(field, "i8") for field in ("recorded", "rate", "rows", "length", "capacity")])


class Probe:
    """Loops `signal` into ports, its rows taken in turn, and records others all the while.

    Time is counted in frames from the signal's first. Recordings have one row per port.
    Without `keep`, frames are only counted, which leaves the caches to the system under test.
    """

    def __init__(
        self,
        stage: Stage,
        signal: Array,
        into: Sequence[str],
        record: Sequence[str],
        keep: bool = True,
    ) -> None:
        rows = np.atleast_2d(signal).astype("f4")
        self.length: int = rows.shape[1]
        self._capacity = _RING_SAMPLES // len(record) if keep else 0
        start = np.array((0, 0, *rows.shape, self._capacity), _HEADER).tobytes() + rows.tobytes()
        with open(os.memfd_create("probe"), "r+b") as file:
            file.write(start)
            file.truncate(len(start) + 4 * self._capacity * len(record))
            memory = mmap.mmap(file.fileno(), 0)
            self.process = stage.start(
                *(BUILD / "tests/probe", stage.unique("probe"), f"/proc/self/fd/{file.fileno()}"),
                *(*into, "--", *record),
                pass_fds=[file.fileno()],
            )
        self._header = np.frombuffer(memory, _HEADER, count=1)
        self._rings = np.frombuffer(memory, "f4", offset=len(start)).reshape(len(record), -1)
        self.reach(1)
        self.rate = int(self._header["rate"][0])

    @property
    def now(self) -> int:
        return int(self._header["recorded"][0])

    def reach(self, frame: int) -> None:
        self.process.wait_for(f"frame {frame}", lambda: self.now >= frame)

    def read(self, start: int, frames: int) -> Array:
        """A stretch of the recording, as soon as it is complete."""
        self.reach(start + frames)
        heard: Array = self._rings.take(np.arange(start, start + frames) % self._capacity, axis=1)
        assert self.now + _LONGEST_PERIOD - start <= self._capacity, "the recording is overwritten"
        return heard.astype("f8")

    def windows(self, frames: int, start: int | None = None) -> Iterator[Array]:
        """Stretch after stretch from `start` or now, with no gap however late they are read."""
        start = self.now if start is None else start
        while True:
            yield self.read(start, frames)
            start += frames

    def until(self, wanted: Callable[[Array], bool], frames: int, start: int) -> Array:
        """The recording from `start` to the end of the first wanted stretch of so many frames."""
        heard, deadline = [], time.monotonic() + PATIENCE
        for window in self.windows(frames, start):
            heard.append(window)
            if wanted(window):
                break
            assert time.monotonic() < deadline, "the wanted sound did not come"
        return np.hstack(heard)

    def next_loop(self) -> Array:
        """One round of the signal from now on, turned so that it starts where the signal does."""
        start = self.now
        return np.roll(self.read(start, self.length), start % self.length, axis=1)
