"""Ports on loopback that stay free until the program that they are meant for binds them.

A port that the kernel picked would not: once released, it can go to any socket on the host. So
each process of the rig locks a block of ports that the kernel does not pick from.
"""

import socket
from collections.abc import Iterator
from functools import cache
from itertools import chain, cycle, islice
from pathlib import Path

from . import locks

LOOPBACK = "127.0.0.1"

_BLOCK = 1000  # ports; more than any one test takes
_FIRST = 11000  # above those that browsers refuse, of which the last is 10080


def _blocks() -> list[range]:
    """Those outside the kernel's ephemeral range come first."""
    low, high = map(int, Path("/proc/sys/net/ipv4/ip_local_port_range").read_text().split())
    blocks = (range(first, first + _BLOCK) for first in range(_FIRST, 65536 - _BLOCK, _BLOCK))
    return sorted(blocks, key=lambda block: block[0] <= high and low <= block[-1])


@cache
def _own_ports() -> Iterator[int]:
    """In turn, so that a late packet for one test does not reach the next."""
    for block in _blocks():
        if locks.claim(f"klangfeld-ports-{block[0]}") is not None:
            return cycle(block)
    raise RuntimeError("other runs hold every block of ports")


def free_port(preferred: int = 0, kind: int = socket.SOCK_DGRAM) -> int:
    """The preferred port if nobody has it, else one of this process's own."""
    for port in chain([preferred] if preferred else [], islice(_own_ports(), _BLOCK)):
        with socket.socket(type=kind) as trial:
            try:
                trial.bind((LOOPBACK, port))
            except OSError:
                continue
        return port
    raise RuntimeError("every port of this run's block is in use")
