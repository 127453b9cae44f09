"""Plays the score of config/demo through a controller and two renderers, in config/lab."""

import argparse
import os
import signal
import wave
from contextlib import suppress
from itertools import chain
from pathlib import Path

import numpy as np

from rig.analysis import Array
from rig.client import LOOPBACK, free_port
from rig.jack import Jack
from rig.law import SOUND_SPEED
from rig.paths import BIN, BUILD
from rig.probe import Probe
from rig.process import Process
from rig.programs import Controller, Renderer
from rig.room import LAB, LAB_FOLDER
from rig.stage import Stage

SECONDS = 16
STEPS_PER_SECOND = 20
RATE = 48000  # of the sound files
SCORE = LAB_FOLDER.parent / "demo/demo.score"
CENTRE = np.mean(LAB.polygon, axis=0)
MICROPHONES = CENTRE + [(-0.3, 0, 0), (0.3, 0, 0)]
WALLS = {"right": 14, "front": 12, "left": 14, "back": 12, "low": 1}  # columns of 4 loudspeakers
SHADES = " .:-=+*#"  # 5 dB a step, from -55 dB


def sounds(rate: int) -> Array:
    """A loop of two seconds for each source: a plucked arpeggio, a bell and a low drone."""
    t = np.arange(2 * rate) / rate

    def struck(hertz: Array | float, partials: list[float], interval: float) -> Array:
        age = t % interval
        envelope = np.minimum(age / 0.005, 1) * (1 - age / interval) ** 3
        return np.array(envelope * sum(np.sin(2 * np.pi * hertz * p * age) / p for p in partials))

    notes = np.array([220, 275, 330, 440, 550, 440, 330, 275])[(t // 0.25).astype(int)]
    drone = sum(np.sin(2 * np.pi * 110 * n * t) / n for n in range(1, 6))
    arpeggio, bell = struck(notes, [1, 2, 3], 0.25), struck(660, [1, 2.76], 1)
    return np.array([0.3 * arpeggio, 0.1 * bell, 0.03 * drone])


def write_wav(path: Path, tracks: Array, rate: int) -> None:
    with wave.open(str(path), "wb") as file:
        file.setparams((len(tracks), 2, rate, 0, "NONE", ""))
        file.writeframes((tracks.T * 32767).astype("<i2").tobytes())


def play(controller: Controller, score: Path, *flags: str) -> Process:
    stage = controller.stage
    inputs: list[object] = []
    for name, sound in zip(("arpeggio", "bell", "drone"), sounds(RATE)):
        path = stage.dir / f"{name}.wav"
        write_wav(path, np.tile(sound, (1, SECONDS // 2)), RATE)
        inputs += ["-i", path]
    return stage.start(BIN / "klangfeld", "play", score, *inputs, "--port", controller.port, *flags)


def meter(heard: Array) -> str:
    """The level along each wall."""
    power = (heard**2).mean(axis=1).reshape(-1, 4).max(axis=1)
    steps = np.clip((10 * np.log10(power + 1e-12) + 55) / 5, 0, len(SHADES) - 1).astype(int)
    walls = np.split(steps, np.cumsum(list(WALLS.values()))[:-1])
    return "|" + "|".join("".join(SHADES[step] for step in wall) for wall in walls) + "|"


class Microphones:
    """What two microphones in the middle of the lab would pick up, if it had no echo."""

    def __init__(self, rate: int) -> None:
        self._rate = rate
        self._distances = np.linalg.norm(MICROPHONES[:, None] - LAB.positions, axis=2)
        self._tracks = np.zeros((len(MICROPHONES), (SECONDS + 1) * rate))
        self._frames = 0

    def hear(self, speakers: Array) -> None:
        for track, distances in zip(self._tracks, self._distances):
            for speaker, metres in zip(speakers, distances):
                start = self._frames + round(metres / SOUND_SPEED * self._rate)
                track[start : start + len(speaker)] += speaker / metres
        self._frames += speakers.shape[1]

    def save(self, path: Path) -> None:
        peak = np.abs(self._tracks).max()
        if peak == 0:
            raise SystemExit("demo: the loudspeakers were silent")
        write_wav(path, self._tracks * 0.9 / peak, self._rate)


def start(stage: Stage) -> tuple[Controller, Probe, list[str]]:
    jack = Jack(stage, os.environ.get("JACK_DEFAULT_SERVER", "default"))
    if jack.ports():
        print("JACK      the server that is running; nothing is connected to its sound card")
    else:
        jack = Jack.start(stage, period=512)
        print(f"JACK      dummy driver, JACK_DEFAULT_SERVER={stage.env['JACK_DEFAULT_SERVER']}")
    config = LAB_FOLDER / "cwonder_config.xml"
    controller = Controller(stage, flags=["-b"], port=free_port(58100), config=config)
    print(f"cwonder   OSC on {LOOPBACK}:{controller.port}")
    renderers = []
    config = LAB_FOLDER / "twonder_config.xml"
    for node in sorted(LAB_FOLDER.glob("node*")):
        renderer = Renderer(jack, controller.port, arrays=sorted(node.glob("*.xml")), config=config)
        print(f"twonder   {node.name}, {len(renderer.outputs)} loudspeakers, as {renderer.name}")
        renderers.append(renderer)
    for renderer in renderers:
        renderer.wait_until_ready(3)
    speakers = [port for renderer in renderers for port in renderer.outputs]
    # The server may be the user's, with other renderers that must stay silent.
    targets = [word for renderer in renderers for word in ("--to", renderer.name)]
    return controller, Probe(stage, np.zeros(1), [], speakers), targets


def perform(player: Process, probe: Probe, recording: Path) -> None:
    print(f"score     {SCORE}, played by klangfeld play")
    print("source 0  an arpeggio that orbits the room")
    print("source 1  a bell that glides up from the floor and into the room, then spirals out")
    print("source 2  a drone: a plane wave that turns, then a point on a random walk\n")
    print(" " * 8 + " ".join(name.center(columns) for name, columns in WALLS.items()))
    microphones = Microphones(probe.rate)
    windows = probe.windows(probe.rate // STEPS_PER_SECOND)
    first = player.wait_for("the first sound", lambda: [w for w in [next(windows)] if w.any()])
    for step, heard in zip(range(SECONDS * STEPS_PER_SECOND), chain(first, windows)):
        microphones.hear(heard)
        if step % (STEPS_PER_SECOND // 2) == 1:
            print(f"{step // (STEPS_PER_SECOND // 2) / 2:4.1f} s {meter(heard)}", flush=True)
    if player.wait() != 0:
        raise SystemExit(player.log)
    microphones.save(recording)
    print(f"\nWhat two microphones in the middle of the room heard: {recording}")


def stay(port: int, probe: Probe) -> None:
    print("The sources are yours now; Ctrl-C ends. With liblo-tools, for example:")
    print(f"  oscsend {LOOPBACK} {port} /WONDER/source/position3D iffff 0 -4 3 2 5")
    while True:
        print(f"\r       {meter(probe.read(probe.now, probe.rate // 4))}", end="", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    parser.add_argument("--stay", action="store_true", help="keep running, for your own OSC")
    arguments = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with Stage() as stage, suppress(KeyboardInterrupt):
        controller, probe, targets = start(stage)
        perform(play(controller, SCORE, *targets), probe, BUILD / "demo.wav")
        if arguments.stay:
            play(controller, stage.write("empty.score", ""), "--loop", *targets)
            stay(controller.port, probe)


if __name__ == "__main__":
    main()
