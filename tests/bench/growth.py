#!/usr/bin/python3
"""Measures how processor time and memory grow from a usual input to one ten times as large.

Words on the command line choose among the cases.
KLANGFELD_BUILD names the build folder.
"""

import ctypes
import math
import os
import random
import subprocess
import sys
import tempfile
import time
import wave
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from rig.paths import BIN, BUILD  # noqa: E402

Point = tuple[float, float, float]
Cost = tuple[float, float]  # seconds, and MB at the peak
REPEATS = 3
SOURCE = (
    '<source id="{}" type="1" name="voice" posx="1.25" posy="-2.5" posz="2" angle="0" groupId="0" '
    'colorR="0" colorG="255" colorB="0" invRotation="0" invScaling="0" doppler="1"/>\n'
)


def ring(i: int, count: int, z: float = 0) -> Point:
    return 20 * math.cos(math.tau * i / count), 20 * math.sin(math.tau * i / count), z


def sphere(i: int, count: int) -> Point:
    z, turn = 1 - (2 * i + 1) / count, i * math.pi * (3 - 5**0.5)
    radius = 20 * (1 - z * z) ** 0.5
    return radius * math.cos(turn), radius * math.sin(turn), 20 * z


SHAPES: dict[str, Callable[[int, int], Point]] = {
    "ring": ring,
    "two rings": lambda i, n: ring(i // 2, n // 2, 6 * (i % 2)),
    "line": lambda i, n: (40 * i / n - 20, 2, 0),
    "wall": lambda i, n: (i % math.isqrt(n) / 10 - 1, 2, i // math.isqrt(n) / 10),
    "sphere": sphere,
    "dome": lambda i, n: sphere(i, 2 * n),
    "cloud": lambda i, n: (random.uniform(-9, 9), random.uniform(-9, 9), random.uniform(0, 9)),
}


def write(name: str, text: str) -> str:
    Path(name).write_text(text)
    return name


def room(shape: str, count: int) -> str:
    random.seed(1)
    points = (SHAPES[shape](i, count) for i in range(count))
    normal = ' normaly="-1"' if shape in ("line", "wall") else ""
    speakers = "".join(f'<speaker x="{x}" y="{y}" z="{z}"{normal}/>\n' for x, y, z in points)
    return write("room.xml", f'<room method="wfs"><node name="all">{speakers}</node></room>')


def run(*arguments: str) -> Cost:
    with open("log", "w") as log:
        child = subprocess.Popen([BIN / "klangfeld", *arguments], stdout=log, stderr=log)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    assert child.returncode == 0, Path("log").read_text()
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def bounce(place: str, score: str, *flags: str) -> Cost:
    """A file holds 1,024 channels at most, so there is one for each loudspeaker."""
    with tempfile.TemporaryDirectory(dir=".") as out:
        return run("bounce", place, score, "-i", "in.wav", "-o", f"{out}/x.wav", "--split", *flags)


def check_room(shape: str, count: int) -> Cost:
    return run("room", "check", room(shape, count))


def bounce_room(shape: str, count: int) -> Cost:
    return bounce(room(shape, count), write("score", "0 /source/position3D 0 3 30 1"))


def create_engine(shape: str, count: int) -> Cost:
    """Its memory is part of that of `bounce`."""
    library = ctypes.CDLL(str(BUILD / "lib/libklangfeld.so"))
    library.kf_room_load.restype = library.kf_engine_new.restype = ctypes.c_void_p
    loaded = ctypes.c_void_p(library.kf_room_load(room(shape, count).encode(), None))
    start = time.process_time()
    engine = ctypes.c_void_p(library.kf_engine_new(loaded, 1, ctypes.c_double(48000), None))
    taken = time.process_time() - start
    assert engine
    library.kf_engine_free(engine)
    library.kf_room_free(loaded)
    return taken, math.nan


def long_score(count: int) -> Cost:
    with open("long", "w") as file:  # line by line: a child's peak memory starts from ours
        for i in range(count):
            file.write(f"{i * 7919 % count / count:.6f} /source/position3D 0 {i % 9}.5 -2.25 2\n")
    return bounce("stereo", "long")


def many_snapshots(count: int) -> Cost:
    sources = "".join(map(SOURCE.format, range(64)))
    with open("project.xml", "w") as file:
        file.write("<cwonder_project><scenario/>")
        file.writelines(f'<snapshot id="{i + 1}">{sources}</snapshot>' for i in range(count))
        file.write("</cwonder_project>")
    score = write("score", "")
    return bounce("stereo", score, "--project", "project.xml", "--snapshot", str(count))


def cases() -> Iterator[tuple[str, Callable[[int], Cost], int]]:
    yield "score, lines", long_score, 1_000_000
    yield "project, snapshots of 64", many_snapshots, 1000
    for job in check_room, bounce_room, create_engine:
        for shape in SHAPES:
            yield f"{job.__name__.replace('_', ' ')}, {shape}", partial(job, shape), 4096


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        with wave.open("in.wav", "wb") as sound:
            sound.setparams((1, 2, 48000, 0, "NONE", ""))
            sound.writeframes(b"\0\x10" * 4800)
        for name, measure, large in cases():
            if not all(word in name for word in sys.argv[1:]):
                continue
            sizes = round(large / 10), large
            (t0, m0), (t1, m1) = (min(measure(n) for _ in range(REPEATS)) for n in sizes)
            memory = "" if math.isnan(m0) else f"{m0:5.0f} to {m1:4.0f} MB"
            print(f"{name:26}{sizes[0]:7} to {large:7}: {t0:6.3f} to {t1:6.3f} s {memory}")


if __name__ == "__main__":
    main()
