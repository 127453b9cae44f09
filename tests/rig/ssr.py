"""The SoundScape Renderer's WFS and VBAP (Debian: soundscaperenderer-nox), to compare with."""

import shutil
import socket
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from .jack import Jack
from .loopback import LOOPBACK, free_port
from .room import Room

PROGRAM = "ssr-{}.nox"
PREFILTER = "/usr/share/ssr/impulse_responses/wfs_prefilters/wfs_prefilter_100_1800_48000.wav"


def is_installed() -> bool:
    return shutil.which(PROGRAM.format("wfs")) is not None


class Ssr:
    """With one audio thread, at 48 kHz."""

    def __init__(self, jack: Jack, room: Room, sources: int, method: str = "wfs") -> None:
        stage, name, port = jack.stage, jack.stage.unique("ssr"), free_port(kind=socket.SOCK_STREAM)
        self._centre = room.positions.mean(axis=0)  # SSR's reference point is the origin
        rows = "".join(
            f'<loudspeaker><position x="{p[0]:f}" y="{p[1]:f}"/>'
            f'<orientation azimuth="{np.degrees(np.arctan2(n[1], n[0])):f}"/></loudspeaker>'
            for p, n in zip(room.positions - self._centre, room.normals)
        )
        setup = f"<asdf><reproduction_setup>{rows}</reproduction_setup></asdf>"
        self.process = stage.start(
            PROGRAM.format(method),
            *("-n", name, "--threads=1", f"--ip-server={port}", "--output-prefix="),
            *(f"--prefilter={PREFILTER}", "-s", stage.write("setup.asd", setup)),
            checked=False,
        )
        self.inputs = [f"{name}:in_{number + 1}" for number in range(sources)]
        self.outputs = [f"{name}:out_{number + 1}" for number in range(len(room))]
        self._socket = stage.enter_context(socket.socket())
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.process.wait_for("it listens", lambda: self._socket.connect_ex((LOOPBACK, port)) == 0)
        for source in range(sources):
            self._request(
                f'<source new="true" name="s{source}" model="point" port="1">'
                '<position x="0" y="9"/></source>'
            )
        ports = {*self.inputs, *self.outputs}
        self.process.wait_for("it has its ports", lambda: ports <= set(jack.ports()))

        def takes_connections() -> list[str]:  # it has its ports before it is active
            jack.tool("jack_connect", self.outputs[0], "system:playback_1")
            return jack.connections(self.outputs[0])

        self.process.wait_for("it is active", takes_connections)

    def move(self, source: int, position: Iterable[float]) -> None:
        x, y, _ = np.array(position) - self._centre
        # SSR turns its loudspeaker setup by a quarter turn within the scene.
        self._request(f'<source id="{source + 1}"><position x="{-y}" y="{x}"/></source>')

    def _request(self, xml: str) -> None:
        self._socket.sendall(f"<request>{xml}</request>\0".encode())
        with suppress(BlockingIOError):
            self._socket.recv(1 << 20, socket.MSG_DONTWAIT)  # its updates must not pile up
