"""A scratch folder and all that is started in it."""

import os
import sys
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from itertools import count
from pathlib import Path

from .client import Client
from .loopback import LOOPBACK
from .process import Process

SANITIZER_OPTIONS = {
    "LSAN_OPTIONS": f"suppressions='{Path(__file__).with_name('leaks.supp')}':print_suppressions=0",
    "TSAN_OPTIONS": "atexit_sleep_ms=0",
    "UBSAN_OPTIONS": "print_stacktrace=1",
}


class Stage(ExitStack):
    """On leaving its `with` block, ends its processes, newest first, and checks how they ended."""

    def __init__(self, show_logs: bool = False) -> None:
        super().__init__()
        self.dir = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="klangfeld-")))
        self.env = dict(
            os.environ,
            HOME=str(self.dir),
            XDG_STATE_HOME=str(self.dir / "state"),
            JACK_DEFAULT_SERVER=self.dir.name,  # none, until a Jack is put on the stage
            JACK_NO_START_SERVER="1",
            JACK_NO_AUDIO_RESERVATION="1",
            **SANITIZER_OPTIONS,
        )
        self._show_logs = show_logs
        self._serial = count(1)

    def unique(self, word: str) -> str:
        """A name that is unique on the host, where even separate JACK servers share their names."""
        return f"{word}-{self.dir.name.removeprefix('klangfeld-')}-{next(self._serial)}"

    def write(self, name: str, text: str) -> Path:
        path = self.dir / name
        path.write_text(text)
        return path

    def start(self, *argv: object, checked: bool = True, pass_fds: Sequence[int] = ()) -> Process:
        process = Process(argv, self.dir / self.unique("log"), self.env, checked, pass_fds)
        if self._show_logs:
            self.callback(lambda: print(f"{process.name}:\n{process.log[-3000:]}", file=sys.stderr))
        self.callback(process.close)
        return process

    def run(self, *argv: object) -> tuple[int, str]:
        """Runs a program to its end; returns its status and all that it printed."""
        process = self.start(*argv)
        return process.wait(), process.log

    def client(self, port: int, host: str = LOOPBACK, bind: str = LOOPBACK) -> Client:
        client = Client(port, host, bind)
        self.callback(client.close)
        return client
