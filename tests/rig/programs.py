"""Starts cwonder and twonder as a lab does, but bound to loopback and on free ports."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from . import osc
from .analysis import Array, impulse
from .client import Client
from .jack import Jack
from .law import NEG_DELAY
from .loopback import LOOPBACK, free_port
from .paths import BIN
from .probe import Probe
from .room import SMALL, Room, read_array
from .stage import Stage


class Controller:
    """A cwonder that is listening. `config` replaces the file made from `room` and `sources`."""

    def __init__(
        self,
        stage: Stage,
        room: Room = SMALL,
        sources: int = 2,
        flags: Sequence[object] = (),
        port: int | None = None,
        config: Path | None = None,
    ) -> None:
        self.stage, self.port = stage, port or free_port()
        config = config or stage.write(stage.unique("cwonder") + ".xml", room.cwonder_xml(sources))
        self.process = stage.start(
            BIN / "cwonder", "--bind", LOOPBACK, "-c", config, "-o", self.port, *flags
        )
        self.process.wait_for("it listens", self.process.udp_addresses)
        self.client = stage.client(self.port)

    def subscribe(self, stream: str = "render") -> tuple[Client, list[osc.Message]]:
        """A new client of a stream, and what it was sent on connecting, without replies."""
        client = self.stage.client(self.port)
        client.send(f"/WONDER/stream/{stream}/connect", "rig")
        return client, [message for message in client.drain() if message[0] != "/WONDER/reply"]


class Renderer:
    """A twonder for a controller's port. `arrays` and `config` replace files made from `room`."""

    def __init__(
        self,
        jack: Jack,
        controller_port: int,
        room: Room = SMALL,
        flags: Sequence[object] = (),
        arrays: Sequence[Path] = (),
        config: Path | None = None,
    ) -> None:
        stage = jack.stage
        self.jack, self.name, self.port = jack, stage.unique("twonder"), free_port()
        config = config or stage.write(f"{self.name}.xml", room.twonder_xml())
        arrays = arrays or [stage.write(f"{self.name}-array.xml", room.array_xml())]
        self.process = stage.start(
            *(BIN / "twonder", "--bind", LOOPBACK, "-c", config, "-o", self.port),
            *(word for array in arrays for word in ("-s", array)),
            *("-i", LOOPBACK, "-p", controller_port, "-j", self.name, "-n", self.name),
            *("--negdelay", NEG_DELAY, *flags),
        )
        speakers = sum(segment.count for array in arrays for segment in read_array(array))
        self.outputs = [f"{self.name}:speaker{number + 1}" for number in range(speakers)]

    def input(self, source: int) -> str:
        return f"{self.name}:input{source + 1}"

    def wait_until_ready(self, sources: int) -> None:
        """Returns once it has all its ports, for which it needs the controller."""
        ports = {*self.outputs, *map(self.input, range(sources))}
        self.process.wait_for("it has its ports", lambda: ports <= set(self.jack.ports()))


def listen(
    renderers: Sequence[Renderer], signal: Array | None = None, sources: Iterable[int] = (0,)
) -> Probe:
    """Feeds the sources, by default with impulses, and records all loudspeakers in order."""
    sources = list(sources)
    for renderer in renderers:
        renderer.wait_until_ready(max(sources) + 1)
    return Probe(
        renderers[0].jack.stage,
        impulse() if signal is None else signal,
        [renderer.input(source) for renderer in renderers for source in sources],
        [port for renderer in renderers for port in renderer.outputs],
    )


class System:
    """A controller and one renderer of the whole room; `flags` are the renderer's."""

    def __init__(
        self,
        jack: Jack,
        room: Room = SMALL,
        sources: int = 2,
        basic: bool = True,
        flags: Sequence[object] = (),
    ) -> None:
        self.controller = Controller(jack.stage, room, sources, ["-b"] if basic else [])
        self.renderer = Renderer(jack, self.controller.port, room, flags)
        self.renderer.wait_until_ready(sources)
        self.send = self.controller.client.send

    def move(self, source: int, position: Iterable[float], *timing: float) -> None:
        """`timing` is a duration, and then a delay."""
        self.send("/WONDER/source/position3D", source, *map(float, position), *timing)

    def listen(self, signal: Array | None = None, sources: Iterable[int] = (0,)) -> Probe:
        return listen([self.renderer], signal, sources)
