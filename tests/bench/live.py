#!/usr/bin/python3
"""Measures the running programs from outside, and SSR beside them where it is installed.

All run at 48 kHz and 128 frames, the first two on the lab's 208 channels. Use an idle machine,
with the right to real-time priority. KLANGFELD_BUILD names the build folder.

cost    64 sources, a quarter focused, at rest and circling at 2 m/s with positions at 50 Hz:
        CPU time of the audio threads and of the whole renderer, in percent of one core.
motion  A tone recedes at 2 m/s, by positions at 60 Hz and as one glide: the power further than
        25 Hz from it, in dB.
vbap    As cost, but by VBAP on a ring of 64.

--room takes another WONDER folder for cost, such as a larger hall's, and leaves SSR out.
"""

import argparse
import os
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from rig import ssr  # noqa: E402
from rig.analysis import Array, spurious, tone  # noqa: E402
from rig.jack import Jack  # noqa: E402
from rig.probe import Probe  # noqa: E402
from rig.process import Process  # noqa: E402
from rig.programs import System  # noqa: E402
from rig.room import RING, Room, Segment  # noqa: E402
from rig.stage import Stage  # noqa: E402
from rig.wait import ticks  # noqa: E402

RATE, PERIOD, SECONDS = 48000, 128, 3


class Klangfeld(System):
    """With the interface of `ssr.Ssr`."""

    def __init__(self, jack: Jack, room: Room, sources: int, method: str) -> None:
        super().__init__(jack, room, sources)
        for source in range(sources):
            self.send("/WONDER/source/method", source, method)
        self.process, self.outputs = self.renderer.process, self.renderer.outputs
        self.inputs = [self.renderer.input(source) for source in range(sources)]


def circle(count: int, radius: float = 2) -> Room:
    """Around the middle of the lab's polygon, from where VBAP sees the room."""
    x, y, z = (np.min(RING.polygon, axis=0) + np.max(RING.polygon, axis=0)) / 2
    segments = []
    for angle in 2 * np.pi * np.arange(count) / count:
        point = (x + radius * np.cos(angle), y + radius * np.sin(angle), z)
        segments.append(Segment(1, point, point, (-np.cos(angle), -np.sin(angle), 0)))
    return RING.with_segments(segments)


def launch(
    stage: Stage, name: str, sources: int, room: Room = RING, method: str = "wfs"
) -> Klangfeld | ssr.Ssr:
    jack = Jack.start(stage, RATE, PERIOD, realtime=True, ports=4000)
    if name == "ssr":
        return ssr.Ssr(jack, room, sources, method)
    return Klangfeld(jack, room, sources, method)


def cpu_seconds(process: Process) -> Array:
    """So far: of its real-time threads, and of all its threads."""
    spent = np.zeros(2)
    for task in Path(f"/proc/{process.pid}/task").iterdir():
        real_time = os.sched_getscheduler(int(task.name)) != os.SCHED_OTHER
        spent += np.array([real_time, 1]) * int((task / "schedstat").read_text().split()[0]) / 1e9
    if spent[0] == 0:
        raise SystemExit("the audio thread is known by its real-time priority, and it has none")
    return spent


def cost(name: str, sources: int = 64, room: Room = RING, method: str = "wfs") -> dict[str, float]:
    centre = room.positions.mean(axis=0)
    size = max(1, np.ptp(room.positions, axis=0).max() / np.ptp(RING.positions, axis=0).max())
    noise = np.random.default_rng(1).uniform(-0.1, 0.1, RATE)
    figures = {}
    with Stage() as stage:
        target = launch(stage, name, sources, room, method)

        def move_all(t: float) -> None:
            for source in range(sources):
                radius = size * (1.5 if source % 4 == 0 else 5 + source % 3)
                angle = 2 * np.pi * source / sources + 2 * t / radius
                target.move(source, centre + radius * np.array([np.cos(angle), np.sin(angle), 0]))

        move_all(0)
        probe = Probe(stage, noise, target.inputs, target.outputs, keep=False)
        probe.reach(RATE // 2)
        for way, moving_seconds in (("static", 0), ("moving", SECONDS)):
            start, before = probe.now, cpu_seconds(target.process)
            for t in ticks(50, moving_seconds):
                move_all(t)
            probe.reach(start + SECONDS * RATE)
            percent = 100 * (cpu_seconds(target.process) - before) * RATE / (probe.now - start)
            figures[f"{way}_audio_%"], figures[f"{way}_process_%"] = percent
        probe.process.close()
        heard = Probe(stage, noise, target.inputs, target.outputs).read(0, RATE * 3 // 10)
        figures["sounding_speakers"] = (np.abs(heard).max(axis=1) > 1e-3).sum()
    return figures


def motion(name: str, speaker: int = 180) -> dict[str, float]:
    start_at = RING.positions[speaker] - 2 * RING.normals[speaker]
    velocity = -2 * RING.normals[speaker]
    figures = {}
    with Stage() as stage:
        target = launch(stage, name, 1)
        for way in ("streamed", "glide") if isinstance(target, Klangfeld) else ("streamed",):
            for hertz in (1000, 10000):
                target.move(0, start_at)
                probe = Probe(stage, tone(hertz), target.inputs, [target.outputs[speaker]])
                probe.reach(RATE // 2)
                start = probe.now
                if isinstance(target, Klangfeld) and way == "glide":
                    target.move(0, start_at + SECONDS * velocity, SECONDS)
                else:
                    for t in ticks(60, SECONDS):
                        target.move(0, start_at + t * velocity)
                heard = probe.read(start, SECONDS * RATE)[0, RATE // 2 : -RATE // 4]
                figures[f"{way}_{hertz // 1000}kHz_dB"] = spurious(heard, RATE)
                probe.process.close()
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("workload", choices=["cost", "motion", "vbap"])
    parser.add_argument("--room", type=Path, metavar="FOLDER")
    arguments = parser.parse_args()
    workload = arguments.workload
    folder: Path | None = arguments.room
    workloads: dict[str, Callable[[str], dict[str, float]]] = {
        "cost": lambda name: cost(name, room=Room.read(folder) if folder else RING),
        "motion": motion,
        "vbap": lambda name: cost(name, room=circle(64), method="vbap"),
    }
    names = ["klangfeld", "ssr"] if ssr.is_installed() and not folder else ["klangfeld"]
    results = {name: workloads[workload](name) for name in names}
    print(" " * 20 + "".join(f"{name:>12}" for name in names))
    for key in results["klangfeld"]:
        print(f"{key:20}" + "".join(f"{r[key]:12.2f}" for r in results.values() if key in r))
    if workload != "motion" and "ssr" in results:
        for key in (key for key in results["klangfeld"] if key.endswith("%")):
            ratio = results["ssr"][key.replace("process", "audio")] / results["klangfeld"][key]
            print(f"{key.removesuffix('_%')}: {ratio:.1f} times less than SSR's audio thread")


if __name__ == "__main__":
    main()
