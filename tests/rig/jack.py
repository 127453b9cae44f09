"""A JACK server, seen through JACK's own command-line tools."""

import os
import re
import subprocess
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import partial

from . import locks
from .process import Process
from .stage import Stage
from .wait import PATIENCE, wait_for

# A host has room for eight names, and a server that was killed keeps its place: so reuse a few.
SERVER_NAMES = [f"klangfeld-{number}" for number in range(6)]


def client_name(name: str) -> AbstractContextManager[None]:
    """Two clients of one name that open at once take each other's socket, whatever the server."""
    return locks.holding(f"klangfeld-{name}")


def claim_name(stage: Stage) -> tuple[str, int]:
    """Waits for a free server name. Returns it with its lock, which the stage holds."""

    def any_free() -> tuple[str, int] | None:
        for name in SERVER_NAMES:
            if (lock := locks.claim(name)) is not None:
                stage.callback(os.close, lock)
                return name, lock
        return None

    return wait_for("a JACK server name", any_free, 10 * PATIENCE)


class Jack:
    """Makes the server of this name the one that all later processes of the stage use."""

    def __init__(self, stage: Stage, name: str) -> None:
        stage.env["JACK_DEFAULT_SERVER"] = name
        self.stage = stage
        self.server: Process | None = None  # set if the stage started it
        self._launch: Callable[[], Process] | None = None

    @staticmethod
    def start(
        stage: Stage,
        rate: int = 48000,
        period: int = 256,
        realtime: bool = False,
        ports: int = 1024,
    ) -> "Jack":
        """A private dummy-driver server. It is synchronous: a cycle can be late, but never lost."""
        name, lock = claim_name(stage)
        jack = Jack(stage, name)
        jack._launch = lambda: stage.start(
            *("jackd", "-n", name, "-R" if realtime else "-r", "-S", "-p", ports, "-t", 1000),
            *("-d", "dummy", "-r", rate, "-p", period),
            checked=False,
            pass_fds=[lock],  # the name stays taken for as long as the server lives
        )
        jack.restart()
        return jack

    def restart(self) -> None:
        """Starts the stage's server again as it was, once it has ended."""
        assert self._launch
        self.server = self._launch()
        self.server.wait_for("the server is up", self.ports)

    def tool(self, *argv: object) -> str:
        """The output of one of JACK's tools; empty if it cannot reach the server."""
        command = [str(word) for word in argv]
        run = partial(subprocess.run, command, env=self.stage.env, capture_output=True, text=True)
        with client_name(command[0]):
            # A client can hang for good if it closes just as another one opens.
            for _ in range(2):
                with suppress(subprocess.TimeoutExpired):
                    return run(timeout=5).stdout
            return run(timeout=PATIENCE).stdout

    def ports(self, client: str = "") -> list[str]:
        """The full names of all ports, or of one client's."""
        ports = self.tool("jack_lsp").splitlines()
        return [port for port in ports if not client or port.startswith(f"{client}:")]

    def connections(self, port: str) -> list[str]:
        return self._details("-c", port)

    def latency(self, port: str, direction: str) -> tuple[int, int]:
        """The least and greatest "capture" or "playback" latency of a port, in frames."""
        (line,) = (line for line in self._details("-l", port) if f"{direction} latency" in line)
        least, greatest = map(int, re.findall(r"\d+", line))
        return least, greatest

    def set_period(self, frames: int) -> None:
        self.tool("jack_bufsize", frames)
        wait_for("the new period", lambda: self.tool("jack_bufsize").split()[-1:] == [str(frames)])

    def _details(self, flag: str, port: str) -> list[str]:
        listing = self.tool("jack_lsp", flag, port)
        entry = re.search(rf"^{re.escape(port)}\n((?:[ \t].*\n)*)", listing, re.MULTILINE)
        assert entry, f"there is no port {port}"
        return [line.strip() for line in entry[1].splitlines()]
