#!/usr/bin/python3
"""Keeps a controller and two renderers busy for a long time, and checks that nothing grows.

Eight sources of noise move in every way and change method, distance and walls. Snapshots and
projects are saved and recalled, a page reconnects, and one renderer is restarted. The first fifth
of the time is a warm-up; of the rest, the peaks in its second half are compared with those in its
first. Every output sample must be finite. KLANGFELD_BUILD names the build folder.
"""

import argparse
import random
import signal
import socket
import sys
import time
import urllib.request
from collections import Counter
from contextlib import closing
from pathlib import Path

import numpy as np
import websocket  # type: ignore[import]

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from rig import osc  # noqa: E402
from rig.analysis import Array  # noqa: E402
from rig.cluster import Cluster  # noqa: E402
from rig.jack import Jack  # noqa: E402
from rig.loopback import LOOPBACK, free_port  # noqa: E402
from rig.probe import Probe  # noqa: E402
from rig.process import Process  # noqa: E402
from rig.stage import Stage  # noqa: E402
from rig.wait import PATIENCE, ticks  # noqa: E402

SOURCES, HERTZ = 8, 50
METHODS = ("wfs", "dbap", "vbap", "ambisonics")
# The growth that still counts as none: the allocator's slack, and a page that is just closing.
SLACK = {"memory in kB": 256, "descriptors": 1, "threads": 1}


def usage(process: Process) -> list[int]:
    """In the order of SLACK. Mapped files are left out, since the kernel drops them at will."""
    folder = Path(f"/proc/{process.pid}")
    status = dict(line.split()[:2] for line in (folder / "status").open() if line.split()[1:])
    memory = int(status["RssAnon:"]) + int(status["VmSwap:"])
    return [memory, len(list((folder / "fd").iterdir())), int(status["Threads:"])]


def random_change(dice: random.Random) -> osc.Message:
    """Of any source but the first, whose positions are streamed."""
    source, between = dice.randrange(1, SOURCES), dice.uniform
    point = (between(-6, 6), between(-6, 9), between(0, 3))
    normal = (between(-1, 1), between(-1, 1), between(0.1, 1))
    changes: list[osc.Message] = [
        ("/source/position3D", source, *point),
        ("/source/position3D", source, *point, between(0, 3), between(0, 1)),
        ("/source/polar", source, between(-180, 180), between(-90, 90), between(0, 30), 1.0),
        ("/source/circle", source, *point, between(0, 4), between(0, 4), 0, 720, between(1, 5)),
        ("/source/orbit", source, *point, between(0, 5), between(-360, 360)),
        ("/source/walk", source, *point, 1, 5, -180, 180, -30, 60, between(0.1, 2)),
        ("/source/oscillate", source, *point, *normal, between(0, 3), "table", 0, 1, -1),
        ("/source/type", source, int(dice.random() < 0.8)),
        ("/source/angle", source, between(0, 360), between(0, 2)),
        ("/source/dopplerEffect", source, dice.randrange(2)),
        ("/source/method", source, dice.choice(METHODS)),
        ("/source/gain", source, between(0, 1), between(0, 1)),
        ("/source/spread", source, between(0, 360)),
        ("/source/blur", source, between(0, 2)),
        ("/source/weights", source, *(between(0, 1) for _ in range(dice.randrange(20)))),
        ("/source/name", source, "x" * dice.randrange(1, 200)),
        ("/source/distance", source, dice.randrange(2)),
        ("/source/air", source, between(0, 20000)),
        ("/source/wall", source, *point, *normal, between(0, 2)),
        ("/source/wall/oscillate", source, *point, *normal, between(0, 2), between(0, 2)),
        ("/source/wall/mix", source, between(0, 1), between(0, 2)),
        ("/wfs/law", dice.choice(("wonder", "wonder-2015", "delft"))),
        ("/wfs/prefilter", dice.randrange(2)),
        ("/dbap/hull", dice.randrange(2)),
        ("/ambisonics/order", dice.randint(1, 7)),
    ]
    return dice.choice(changes)


class Ear:
    """Feeds all sources of one renderer, and looks at every sample that it puts out."""

    def __init__(self, cluster: Cluster, node: str, counts: Counter[str]) -> None:
        noise = np.random.default_rng(1).uniform(-0.1, 0.1, 48000)
        inputs = [f"{cluster.names[node]}:input{n + 1}" for n in range(SOURCES)]
        self.probe = Probe(cluster.stage, noise, inputs, cluster.outputs(node))
        self.counts, self.heard = counts, 0

    def check(self) -> None:
        samples = self.probe.read(self.heard, self.probe.now - self.heard)
        self.heard += samples.shape[1]
        self.counts["samples"] += samples.size
        self.counts["samples that sound"] += np.count_nonzero(samples)
        self.counts["samples that are not finite"] += np.count_nonzero(~np.isfinite(samples))


class Soak:
    def __init__(self, stage: Stage, seed: int) -> None:
        self.dice, self.counts = random.Random(seed), Counter[str]()
        self.jack = Jack.start(stage, period=512)
        self.cluster = cluster = Cluster(stage, sources=SOURCES)
        self.client = cluster.client
        self.web = f"{LOOPBACK}:{free_port(kind=socket.SOCK_STREAM)}"
        self.watched = {"cwonder": cluster.controller("--web", self.web)}
        self.watched["twonder"], self.restarted = cluster.renderer("a"), cluster.renderer("b")
        self.ears = [Ear(cluster, node, self.counts) for node in "ab"]
        self.page = self.open_page()
        stage.callback(self.close_page)
        self.client.do("/source/activate", "all")
        self.client.do("/source/distance", "all", 1)  # takes the echoes' memory, once
        self.client.do("/snapshot/take", 1)

    def open_page(self) -> websocket.WebSocket:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with closing(direct.open(f"http://{self.web}/", timeout=PATIENCE)) as response:
            response.read()
        self.counts["pages"] += 1
        return websocket.create_connection(
            f"ws://{self.web}/socket", PATIENCE, http_no_proxy=[LOOPBACK]
        )

    def close_page(self) -> None:
        self.page.shutdown()

    def change_scene(self, t: float) -> None:
        self.cluster.move((3 * np.cos(t), 3 + 4 * np.sin(t), 1.5))
        self.client.do(*random_change(self.dice))
        self.counts["changes"] += 2

    def use_page(self) -> None:
        self.page.send_binary(osc.message("/query/levels"))
        answer = ("/WONDER/reply", "/query/levels")
        while answer not in (message[:2] for message in osc.decode(self.page.recv())):
            pass

    def reconnect_page(self) -> None:
        self.dice.choice((self.page.close, self.page.shutdown))()  # with and without a goodbye
        self.page.shutdown()
        self.page = self.open_page()

    def use_snapshots(self) -> None:
        self.client.do("/snapshot/recall", 1, self.dice.uniform(0, 2))
        self.client.do("/snapshot/take", 2, "passing")
        self.client.do("/snapshot/copy", 2, 3)
        self.client.do("/snapshot/delete", 3)
        self.counts["snapshots"] += 1

    def use_projects(self) -> None:
        name = f"soak{self.dice.randrange(3)}"
        self.client.do("/snapshot/take", 1)
        self.client.do("/project/save", name)
        self.client.do("/project/load", name)
        self.counts["projects"] += 1

    def restart_renderer(self) -> None:
        self.ears[1].check()
        self.ears.pop().probe.process.close()
        # Kills are rare, because each stalls the synchronous server for ten seconds or more.
        self.restarted.stop(signal.SIGKILL if self.dice.random() < 0.1 else signal.SIGTERM)
        name = self.cluster.names["b"]
        self.watched["twonder"].wait_for("its name is free", lambda: not self.jack.ports(name))
        self.restarted = self.cluster.renderer("b")
        self.ears.append(Ear(self.cluster, "b", self.counts))
        self.restarted.wait_for("both play", lambda: self.cluster.is_in("ok"))
        self.reconnect_page()  # it may have missed its pings meanwhile
        self.counts["restarts"] += 1

    def run(self, seconds: float) -> Array:
        """Returns the usage, by second, process and kind."""
        chores = [  # after so many ticks
            (HERTZ // 5, self.use_page),
            (2 * HERTZ, self.reconnect_page),
            (3 * HERTZ, self.use_snapshots),
            (5 * HERTZ, self.use_projects),
            (20 * HERTZ, self.restart_renderer),
        ]
        history = []
        for tick, t in enumerate(ticks(HERTZ, seconds), 1):
            self.change_scene(t)
            if tick % HERTZ == 0:
                history.append([usage(process) for process in self.watched.values()])
                for ear in self.ears:
                    ear.check()
            for interval, chore in chores:
                if tick % interval == 0:
                    chore()
        return np.array(history, "f8")


def judge(soak: Soak, history: Array) -> bool:
    """Prints the figures."""
    counts = soak.counts
    good = counts["samples that sound"] > 0 and counts["samples that are not finite"] == 0
    for what, count in counts.items():
        print(f"{what:30}{count:14,}")
    early, late = (half.max(axis=0) for half in np.array_split(history[len(history) // 5 :], 2))
    print(f"\n{'peak':30}{'first half':>14}{'second half':>14}")
    for program, befores, afters in zip(soak.watched, early, late):
        for (what, slack), before, after in zip(SLACK.items(), befores, afters):
            grows = after > before + slack
            print(f"{f'{program}, {what}':30}{before:14,.0f}{after:14,.0f}{'  grows' * int(grows)}")
            good = good and not grows
    return good


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--minutes", type=float, default=20, help="at least 0.1 (20)")
    parser.add_argument("--seed", type=int, default=1, help="of the random changes (1)")
    options = parser.parse_args()
    if options.minutes < 0.1:
        parser.error("--minutes: expected at least 0.1")
    with Stage() as stage:
        soak, start = Soak(stage, options.seed), time.monotonic()
        history = soak.run(60 * options.minutes)
        print(f"{'seconds':30}{time.monotonic() - start:14,.0f}")
        good = judge(soak, history)
    sys.exit(0 if good else "The soak has failed.")


if __name__ == "__main__":
    main()
