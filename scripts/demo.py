"""Plays the score of config/demo in the lab of config/lab, for headphones."""

import argparse
import os
import signal
import socket
import sys
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain
from pathlib import Path

import numpy as np

from rig import wav
from rig.analysis import Array
from rig.jack import Jack
from rig.loopback import LOOPBACK, free_port
from rig.paths import BIN, BUILD
from rig.probe import Probe
from rig.process import Process
from rig.room import LAB_FOLDER
from rig.stage import Stage

SECONDS = 24
RATE = 48000
SCORE = LAB_FOLDER.parent / "demo/demo.score"
SCENES = {0.0: "height", 4.0: "a circle", 9.0: "a fly-by", 16.0: "an echo", 19.0: "a nearer wall"}
WALLS = {"right": 14, "front": 12, "left": 14, "back": 12, "low": 1}  # columns of 4 loudspeakers
SHADES = " .:-=+*#"  # 5 dB a step, from -55 dB


def write_sounds(folder: Path) -> list[Path]:
    """A plucked arpeggio, a motor and a bell, each of which can be looped."""
    t = np.arange(SECONDS * RATE) / RATE

    def struck(hertz: Array | float, partials: Iterable[float], every: float) -> Array:
        age = t % every
        envelope = np.minimum(age / 0.003, 1) * np.maximum(1 - age / 0.25, 0) ** 3
        return np.array(envelope * sum(np.sin(2 * np.pi * hertz * p * age) / p for p in partials))

    notes = np.array([220, 275, 330, 440, 550, 440, 330, 275])[(t // 0.25).astype(int) % 8]
    motor = sum(np.sin(2 * np.pi * 110 * n * t + n * n) / n for n in range(1, 60))
    sounds = {
        "arpeggio": 0.2 * struck(notes, range(1, 24), 0.25),  # height is heard above 5 kHz
        "motor": 0.2 * motor * (1 + 0.3 * np.sin(2 * np.pi * 22 * t)),
        "bell": 0.3 * struck(880, [1, 2.76, 5.4], 1),
    }
    fade = np.minimum(np.minimum(t, SECONDS - t) / 0.02, 1)
    return [wav.write(folder / f"{name}.wav", fade * sound) for name, sound in sounds.items()]


def each(flag: str, values: Iterable[object]) -> list[object]:
    return [word for value in values for word in (flag, value)]


def finish(program: Process) -> None:
    """Waits for as long as a slow or busy machine needs."""
    if program.wait(seconds=None) != 0:
        raise SystemExit(program.log)


def meter(heard: Array) -> str:
    """The level along each wall."""
    power = (heard**2).mean(axis=1).reshape(-1, 4).max(axis=1)
    steps = np.clip((10 * np.log10(power + 1e-12) + 55) / 5, 0, len(SHADES) - 1).astype(int)
    walls = np.split(steps, np.cumsum(list(WALLS.values()))[:-1])
    return "|" + "|".join("".join(SHADES[step] for step in wall) for wall in walls) + "|"


def start_jack(stage: Stage) -> Jack:
    """The server that is running, or one on the sound card, or one that is not heard."""
    jack = Jack(stage, os.environ.get("JACK_DEFAULT_SERVER", "default"))
    if jack.ports():
        print("JACK      the server that is running")
        return jack
    if any(Path("/dev/snd").glob("pcmC*p")):
        jack = Jack(stage, "klangfeld-demo")
        server = stage.start(
            *("jackd", "-n", "klangfeld-demo", "-d", "alsa", "-P", "-r", RATE, "-p", 1024),
            checked=False,
        )
        with suppress(Exception):  # the card may be busy, or refuse these settings
            server.wait_for("the server is up", jack.ports)
            print("JACK      on the sound card: put on headphones")
            return jack
    jack = Jack.start(stage, period=512)
    print(f"JACK      no sound card; JACK_DEFAULT_SERVER={stage.env['JACK_DEFAULT_SERVER']}")
    return jack


def start_lab(jack: Jack, port: int, web: int) -> tuple[list[str], Probe]:
    """Returns the renderers' names, and a probe on all loudspeakers."""
    stage, room = jack.stage, ("--room", LAB_FOLDER, "--bind", LOOPBACK)
    stage.env["HOME"] = str(BUILD)  # so that projects saved on the page outlast the demo
    stage.start(BIN / "cwonder", *room, "--sources", 8, "-o", port, "--web", web)
    print(f"cwonder   OSC on {LOOPBACK}:{port}")
    names, speakers = [], []
    for node in sorted(LAB_FOLDER.glob("node*")):
        name = stage.unique(node.name)
        flags = "--node", node.name, "-j", name, "-i", LOOPBACK, "-p", port, "-o", free_port()
        renderer = stage.start(BIN / "twonder", *room, *flags)
        renderer.wait_for("it has its ports", lambda: f"{name}:input8" in jack.ports())
        outputs = [port for port in jack.ports(name) if ":speaker" in port]
        print(f"twonder   {node.name}, {len(outputs)} loudspeakers")
        names.append(name)
        speakers += outputs
    stage.start(BIN / "klangfeld", "monitor", LAB_FOLDER, "--port", port, *each("--from", names))
    print("monitor   from those loudspeakers to two ears")
    return names, Probe(stage, np.zeros(1), [], speakers)


def perform(player: Process, probe: Probe) -> None:
    print("\n" + " " * 8 + " ".join(name.center(columns) for name, columns in WALLS.items()))
    windows = probe.windows(probe.rate // 20)
    first = player.wait_for("the first sound", lambda: [w for w in [next(windows)] if w.any()])
    for step, heard in zip(range(SECONDS * 20), chain(first, windows)):
        if step % 10 == 1:
            time = step // 10 / 2
            print(f"{time:4.1f} s {meter(heard)} {SCENES.get(time, '')}", flush=True)
    finish(player)


def stay(port: int, web: int, probe: Probe) -> None:
    print("\nThe sources are yours now; Ctrl-C ends. Drag them on the page, or send OSC:")
    print(f"  http://{LOOPBACK}:{web}/")
    print(f"  {BIN}/klangfeld send --port {port} /source/position3D 0 -4 3 2 5", flush=True)
    while True:
        heard = probe.read(probe.now, probe.rate // 4)
        if sys.stdout.isatty():
            print(f"\r       {meter(heard)}", end="", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    parser.add_argument("--stay", action="store_true", help="keep running, with the page and OSC")
    parser.add_argument("--silent", action="store_true", help="leave the sound card alone")
    arguments = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with Stage() as stage, suppress(KeyboardInterrupt):
        inputs, recording = each("-i", write_sounds(stage.dir)), BUILD / "demo.wav"
        bounce = "bounce", LAB_FOLDER, SCORE, *inputs, "--format", "binaural", "-o", recording
        finish(stage.start(BIN / "klangfeld", *bounce))
        print(f"score     {SCORE}")
        port, web = free_port(58100), free_port(8080, socket.SOCK_STREAM)
        jack = Jack.start(stage, period=512) if arguments.silent else start_jack(stage)
        names, probe = start_lab(jack, port, web)
        # The server may be the user's, with other renderers that must stay silent.
        play = BIN / "klangfeld", "play", *inputs, "--port", port, *each("--to", names)
        perform(stage.start(*play, SCORE), probe)
        print(f"\nThe same for headphones: {recording}")
        if arguments.stay:
            stage.start(*play, stage.write("empty.score", ""), "--loop")
            stay(port, web, probe)


if __name__ == "__main__":
    main()
