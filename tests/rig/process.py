"""A child process with a log, which must end cleanly."""

import os
import re
import signal
import socket
import struct
import subprocess
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from .wait import PATIENCE, wait_for

T = TypeVar("T")

_SANITIZER_REPORT = re.compile(r"(ERROR|WARNING|SUMMARY): \w+Sanitizer|runtime error:")


class Process:
    """Runs in the folder of its log. `checked` is false for others' programs, such as jackd."""

    def __init__(
        self,
        argv: Sequence[object],
        log: Path,
        env: Mapping[str, str],
        checked: bool = True,
        pass_fds: Sequence[int] = (),
    ) -> None:
        self.name = Path(str(argv[0])).name
        self._log, self._checked, self._ended = log, checked, False
        with open(log, "wb") as file:
            self._popen = subprocess.Popen(
                ["setpriv", "--pdeathsig", "TERM", *map(str, argv)],  # never outlives the rig
                stdin=subprocess.DEVNULL,
                stdout=file,
                stderr=file,
                cwd=log.parent,
                env=env,
                pass_fds=pass_fds,
                start_new_session=True,  # on Ctrl-C the rig ends its processes, in order
            )
        self.pid = self._popen.pid

    @property
    def log(self) -> str:
        """Standard output and standard error so far."""
        return self._log.read_text(errors="replace")

    def wait_for(self, what: str, look: Callable[[], T | None], seconds: float = PATIENCE) -> T:
        """Polls `look`, but gives up at once if the process ends."""

        def look_while_running() -> T | None:
            if self._popen.poll() is not None:
                raise RuntimeError(f"{self.name} ended before {what}:\n{self.log}")
            return look()

        return wait_for(what, look_while_running, seconds)

    def wait(self, seconds: float | None = PATIENCE) -> int:
        """Waits for the end and returns the status, which is then the caller's to judge."""
        self._ended = True
        try:
            status = self._popen.wait(seconds)
        except subprocess.TimeoutExpired:
            self._popen.kill()
            self._popen.wait()
            raise AssertionError(f"{self.name} did not end:\n{self.log}") from None
        assert not _SANITIZER_REPORT.search(self.log), f"{self.name}:\n{self.log}"
        return status

    def stop(self, number: int = signal.SIGTERM) -> int:
        self._popen.send_signal(number)
        return self.wait()

    def close(self) -> None:
        """Unless the caller has seen it end, it must still be running and must stop cleanly."""
        if not self._ended:
            running = self._popen.poll() is None
            status = self.stop()
            clean = running and status == 0
            assert clean or not self._checked, f"{self.name} ended with {status}:\n{self.log}"

    def udp_addresses(self) -> set[tuple[str, int]]:
        """The host and port of each IPv4 UDP socket that it has bound."""
        files = set()
        for descriptor in Path(f"/proc/{self.pid}/fd").iterdir():
            with suppress(FileNotFoundError):
                files.add(os.readlink(descriptor))
        rows = map(str.split, Path(f"/proc/{self.pid}/net/udp").read_text().splitlines()[1:])
        bound = (row[1].split(":") for row in rows if f"socket:[{row[9]}]" in files)
        return {(socket.inet_ntoa(struct.pack("=I", int(h, 16))), int(p, 16)) for h, p in bound}
