"""Network namespaces: hosts of a test's own, from which no packet reaches a real network.

    desk, node = Host(stage), Host(stage)
    here, there = join(desk, node)
    with node.entered():
        renderer = Renderer(jack, port, flags=["--bind", there.address, "-i", here.address])

Making one takes root. Where that fails, the test is skipped.
"""

import ctypes
import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from unittest import SkipTest

from .stage import Stage
from .wait import PATIENCE, wait_for

_CLONE_NEWNET = 0x40000000
_CURRENT = "/proc/thread-self/ns/net"
_libc = ctypes.CDLL(None, use_errno=True)
_cables = count()


def _switch_to(descriptor: int) -> None:
    if _libc.setns(descriptor, _CLONE_NEWNET) != 0:
        raise OSError(ctypes.get_errno(), "cannot enter a network namespace")


@contextmanager
def _excursion() -> Iterator[None]:
    with open(_CURRENT, "rb") as home:
        try:
            yield
        finally:
            if not os.path.samestat(os.fstat(home.fileno()), os.stat(_CURRENT)):
                _switch_to(home.fileno())


class Host:
    """A namespace with a loopback interface. It has no name, and goes when the stage does."""

    def __init__(self, stage: Stage) -> None:
        if not shutil.which("ip"):
            raise SkipTest("network namespaces need the program ip (Debian: iproute2)")
        with _excursion():
            if _libc.unshare(_CLONE_NEWNET) != 0:
                cause = os.strerror(ctypes.get_errno())
                raise SkipTest(f"cannot make a network namespace, which takes root: {cause}")
            self._descriptor = os.open(_CURRENT, os.O_RDONLY)
        stage.callback(os.close, self._descriptor)
        self.path = f"/proc/{os.getpid()}/fd/{self._descriptor}"
        self.run("ip", "link", "set", "lo", "up")

    @contextmanager
    def entered(self) -> Iterator[None]:
        """Sockets and processes that this thread makes in the block are on this host for good."""
        with _excursion():
            _switch_to(self._descriptor)
            yield

    def run(self, *argv: object) -> str:
        """The output of a tool, such as ip or tc, which must succeed."""
        with self.entered():
            done = subprocess.run(
                list(map(str, argv)), capture_output=True, text=True, timeout=PATIENCE
            )
        assert done.returncode == 0, f"{argv}: {done.stderr}"
        return done.stdout


@dataclass(frozen=True)
class Interface:
    host: Host
    name: str
    address: str

    def set_up(self, up: bool) -> None:
        self.host.run("ip", "link", "set", self.name, "up" if up else "down")

    def is_up(self) -> bool:
        return "state UP" in self.host.run("ip", "link", "show", self.name)

    def route_multicast(self) -> None:
        """Makes it the interface on which its host sends to groups, and joins them."""
        self.host.run("ip", "route", "replace", "224.0.0.0/4", "dev", self.name)


def join(first: Host, second: Host) -> tuple[Interface, Interface]:
    """Lays a cable, a veth pair with a subnet of its own, and returns its two ends."""
    cable = next(_cables) % 256
    one = Interface(first, f"cable{cable}a", f"10.77.{cable}.1")
    other = Interface(second, f"cable{cable}b", f"10.77.{cable}.2")
    first.run(
        *("ip", "link", "add", "name", one.name, "type", "veth"),
        *("peer", "name", other.name, "netns", second.path),
    )
    for end in (one, other):
        end.host.run("ip", "address", "add", f"{end.address}/24", "dev", end.name)
        end.set_up(True)
    wait_for("the cable is up", lambda: one.is_up() and other.is_up())
    return one, other
