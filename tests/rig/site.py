"""A room of two nodes on disk, and the launch scripts that run it."""

from pathlib import Path

from . import orphans
from .jack import Jack, claim_name
from .law import NEG_DELAY
from .loopback import LOOPBACK, free_port
from .paths import BUILD, ROOT
from .room import SMALL
from .stage import Stage

HALVES = SMALL.with_segments(SMALL.segments[:2]), SMALL.with_segments(SMALL.segments[2:])


def reserve_servers(stage: Stage, count: int = 1) -> list[str]:
    """Names for JACK servers that the scripts will start."""
    names = [claim_name(stage)[0] for _ in range(count)]
    # To JACK, a killed server keeps its name for as long as its process id exists.
    stage.enter_context(orphans.collected("jackd"))
    return names


class Site:
    """A WONDER folder, whose nodes are named as their hosts. It is stopped with the stage."""

    def __init__(
        self, jack: Jack, nodes: list[str], controller: str = LOOPBACK, local: bool = True
    ) -> None:
        self.stage = stage = jack.stage
        self.jack, self.nodes, self.port = jack, nodes, free_port()
        self.scripts = ROOT / "scripts"
        self.flags = ["--local"] if local else []
        self.folder = stage.dir / "the room"
        for node, half in zip(nodes, HALVES):
            (self.folder / node).mkdir(parents=True)
            (self.folder / node / "twonder_speakerarray1.xml").write_text(half.array_xml())
        (self.folder / "cwonder_config.xml").write_text(SMALL.cwonder_xml(2))
        (self.folder / "twonder_config.xml").write_text(SMALL.twonder_xml())
        self.configure(CWONDER_IP=controller, CWONDER_PORT=self.port, NEG_DELAY=NEG_DELAY)
        self.configure(CWONDER_PING=2, CWONDER_FLAGS="-b", NUM_SOURCES=2)
        self.configure(JACK_DRIVER="dummy", JACK_FLAGS="-r -S -t 1000", JACK_BLOCKSIZE=256)
        stage.env.update(KLANGFELD_BUILD=str(BUILD), KLANGFELD_RUN=str(stage.dir / "run"))
        if local:
            stage.callback(self.run, "cluster", "stop")

    def configure(self, **settings: object) -> None:
        with open(self.folder / "cluster.conf", "a") as file:
            file.writelines(f"{key}='{value}';\n" for key, value in settings.items())

    def command(self, script: str, action: str, *nodes: str) -> list[object]:
        return [self.scripts / f"klangfeld-{script}", *self.flags, action, self.folder, *nodes]

    def run(self, script: str, action: str, *nodes: str) -> tuple[int, str]:
        return self.stage.run(*self.command(script, action, *nodes))

    def do(self, script: str, action: str, *nodes: str) -> str:
        status, said = self.run(script, action, *nodes)
        assert status == 0, said
        return said

    def record(self, name: str) -> Path:
        """The file in which the scripts note a process."""
        (path,) = (self.stage.dir / "run").glob(f"*{name}.pid")
        return path
