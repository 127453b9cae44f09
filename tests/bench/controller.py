#!/usr/bin/python3
"""Measures cwonder while 256 sources move at 100 Hz, a datagram each, and 8 renderers listen.

twonder  Eight of our renderers with one loudspeaker each. The last positions must be heard.
plain    Eight clients of WONDER's render stream. Each must have got the last positions.

Prints cwonder's share of one core, and fails if the final state is wrong. Run it on an idle
machine. KLANGFELD_BUILD names the build folder.
"""

import argparse
import socket
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from rig import law, osc  # noqa: E402
from rig.expect import expect  # noqa: E402
from rig.jack import Jack  # noqa: E402
from rig.loopback import LOOPBACK  # noqa: E402
from rig.programs import Controller, Renderer, listen  # noqa: E402
from rig.room import SMALL, Point, Segment  # noqa: E402
from rig.stage import Stage  # noqa: E402
from rig.wait import ticks, wait_for  # noqa: E402

SOURCES, HERTZ, RENDERERS, SECONDS = 256, 100, 8, 5
POSITION = "/WONDER/source/position3D"
ROOM = SMALL.with_segments(
    Segment(1, (i / 4, 0, 2), (i / 4, 0, 2), (0, 1, 0)) for i in range(RENDERERS)
)


def place(source: int, tick: int) -> Point:
    """Binary fractions, which floats hold exactly."""
    return source / 64 - 2, -1 - tick / 256, 2.0


FINAL = {source: place(source, HERTZ * SECONDS - 1) for source in range(SOURCES)}


def positions(messages: list[osc.Message]) -> dict[int, osc.Message]:
    return {message[1]: message[2:5] for message in messages if message[0] == POSITION}


def cpu_seconds(controller: Controller) -> float:
    tasks = Path(f"/proc/{controller.process.pid}/task").iterdir()
    return sum(int((task / "schedstat").read_text().split()[0]) for task in tasks) / 1e9


def stream(controller: Controller, between: Callable[[], object] = lambda: None) -> str:
    """The figures count per second of the stream, so a late sender does not flatter them."""
    rounds = [
        [osc.message(POSITION, source, *place(source, tick)) for source in range(SOURCES)]
        for tick in range(HERTZ * SECONDS)
    ]
    start, before = time.monotonic(), cpu_seconds(controller)
    for _, packets in zip(ticks(HERTZ, SECONDS), rounds):
        for packet in packets:
            controller.client.send_packet(packet)
        between()
    controller.client.drain()
    share = (cpu_seconds(controller) - before) / SECONDS
    rate = SOURCES * len(rounds) / (time.monotonic() - start)
    assert positions(controller.subscribe()[1]) == FINAL, "the controller's state is wrong"
    return f"{100 * share:.1f} % of one core at {rate:.0f} messages a second"


def twonder(stage: Stage) -> str:
    jack = Jack.start(stage, period=1024, ports=4096)
    controller = Controller(stage, ROOM, SOURCES, ["-b"])
    renderers = []
    for segment in ROOM.segments:
        renderers.append(Renderer(jack, controller.port, ROOM.with_segments([segment])))
        renderers[-1].wait_until_ready(SOURCES)
    figures = stream(controller)
    for source in np.linspace(0, SOURCES - 1, 4, dtype=int):
        probe = listen(renderers, sources=[source])
        expect(probe, law.point(ROOM, FINAL[source]))
        probe.process.close()
    return figures


class Listener:
    """Keeps packets undecoded while the stream runs: Python could not parse them as fast."""

    def __init__(self, controller: Controller) -> None:
        self.socket = controller.stage.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        self.socket.bind((LOOPBACK, 0))
        self.socket.setblocking(False)
        self.socket.sendto(
            osc.message("/WONDER/stream/render/connect"), (LOOPBACK, controller.port)
        )
        self.packets: list[bytes] = []

    def read(self) -> None:
        try:
            while True:
                self.packets.append(self.socket.recv(2048))
        except BlockingIOError:
            pass

    def is_up_to_date(self) -> bool:
        self.read()
        last = self.packets[-4 * SOURCES :]
        return positions([message for packet in last for message in osc.decode(packet)]) == FINAL


def plain(stage: Stage) -> str:
    controller = Controller(stage, ROOM, SOURCES, ["-b"])
    listeners = [Listener(controller) for _ in range(RENDERERS)]

    def read_all() -> None:
        for listener in listeners:
            listener.read()

    figures = stream(controller, read_all)
    for listener in listeners:
        wait_for("the last positions", listener.is_up_to_date)
    return figures


def main() -> None:
    argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    ).parse_args()
    for workload in (twonder, plain):
        with Stage() as stage:
            print(f"{workload.__name__:8} {workload(stage)}; the final state is right", flush=True)


if __name__ == "__main__":
    main()
