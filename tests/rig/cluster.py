"""A controller and renderers that are started from one room.xml."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from . import osc
from .analysis import Array, impulse
from .jack import Jack
from .law import NEG_DELAY
from .loopback import LOOPBACK, free_port
from .paths import BIN
from .probe import Probe
from .process import Process
from .room import SMALL, Room
from .stage import Stage

HALVES = {
    "a": SMALL.with_segments(SMALL.segments[:2]),
    "b": SMALL.with_segments(SMALL.segments[2:]),
}


class Cluster:
    """Writes the room and starts nothing. `extra` is further XML for each node."""

    def __init__(
        self, stage: Stage, nodes: Mapping[str, Room] = HALVES, extra: str = "", sources: int = 2
    ) -> None:
        self.stage, self.nodes, self.port = stage, nodes, free_port()
        self.names = {node: stage.unique(node) for node in nodes}
        self.client = stage.client(self.port)
        corners = "".join(f'<point x="{x}" y="{y}" z="{z}"/>' for x, y, z in SMALL.polygon)
        parts = "".join(
            f'<node name="{self.names[node]}" host="{LOOPBACK}" port="{free_port()}">'
            f'<array file="{stage.write(f"{node}.xml", room.array_xml()).name}"/>{extra}</node>\n'
            for node, room in nodes.items()
        )
        self.file = stage.write(
            "room.xml",
            f'<room name="small">\n<controller host="{LOOPBACK}" port="{self.port}" '
            f'sources="{sources}" projects="projects"/>\n<polygon>{corners}</polygon>\n'
            f'<wfs law="wonder" negdelay="{NEG_DELAY}" limit="{SMALL.limit}" '
            f'margin="{SMALL.margin}" distance="{SMALL.distance}" reference="{SMALL.reference}"/>\n'
            f"{parts}</room>\n",
        )

    def controller(self, *flags: object, under: Sequence[object] = ()) -> Process:
        argv = (BIN / "cwonder", "--bind", LOOPBACK, "--room", self.file, *flags)
        process = self.stage.start(*under, *argv)
        process.wait_for("it listens", process.udp_addresses)
        return process

    def renderer(
        self, node: str, *flags: object, under: Sequence[object] = (), room: Path | None = None
    ) -> Process:
        argv = (BIN / "twonder", "--bind", LOOPBACK, "--room", room or self.file)
        return self.stage.start(*under, *argv, "--node", self.names[node], *flags)

    def outputs(self, node: str) -> list[str]:
        return [f"{self.names[node]}:speaker{n + 1}" for n in range(len(self.nodes[node]))]

    def listen(self, jack: Jack, nodes: Iterable[str] = (), signal: Array | None = None) -> Probe:
        """Feeds the first source, by default with impulses, and records these nodes, or all."""
        nodes = list(nodes or self.nodes)
        inputs = [f"{self.names[node]}:input1" for node in nodes]
        outputs = [port for node in nodes for port in self.outputs(node)]
        return Probe(self.stage, impulse() if signal is None else signal, inputs, outputs)

    def move(self, position: Iterable[float], *timing: float) -> None:
        self.client.send("/source/position3D", 0, *map(float, position), *timing)

    def place(self, position: Iterable[float]) -> None:
        """Activates the first source there, and waits until the controller has that."""
        self.client.do("/source/activate", 0)
        self.move(position)
        self.client.drain()

    def report(self, node: str) -> osc.Message:
        """Host, port, state, first, count, load, xruns and offset; empty for an unknown node."""
        self.client.send("/status")
        for address, *args in self.client.drain():
            if re.fullmatch("(/WONDER)?/status/renderer", address) and args[0] == self.names[node]:
                return tuple(args[1:])
        return ()

    def is_in(self, state: str, *nodes: str) -> bool:
        return all(self.report(node)[2:3] == (state,) for node in nodes or self.nodes)
