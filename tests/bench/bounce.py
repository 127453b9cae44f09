#!/usr/bin/python3
"""Bounces a piece of 16 moving sources for the lab's 208-channel ring, with no disk to wait for.

Prints how much faster than real time that is, and fails below 10. Run it on an idle machine.
KLANGFELD_BUILD names the build folder.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from rig import wav  # noqa: E402
from rig.paths import BIN  # noqa: E402
from rig.room import RING  # noqa: E402
from rig.stage import Stage  # noqa: E402

SOURCES, RATE, GOAL = 16, 48000, 10


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=600, help="length of the piece (600)")
    seconds = parser.parse_args().seconds
    with Stage() as stage:
        (stage.dir / "room/node1").mkdir(parents=True)
        stage.write("room/cwonder_config.xml", RING.cwonder_xml(SOURCES))
        stage.write("room/twonder_config.xml", RING.twonder_xml())
        stage.write("room/node1/twonder_speakerarray.xml", RING.array_xml())
        # The orbits lie inside the room, cross its walls, and go round it.
        orbits = (
            f"0 /source/orbit {i} 0 2.85 2 {1 + i / 2} {(20 + i) * (-1) ** i} {i * 22.5}\n"
            for i in range(SOURCES)
        )
        stage.write("score", "".join(orbits))
        noise = np.random.default_rng(1).uniform(-0.02, 0.02, seconds * RATE)
        wav.write(stage.dir / "in.wav", noise, RATE)
        argv = [str(BIN / "klangfeld"), "bounce", "room", "score", "-o", os.devnull]
        start = time.monotonic()
        subprocess.run(argv + ["-i", "in.wav"] * SOURCES, cwd=stage.dir, check=True)
        taken = time.monotonic() - start
    print(f"{seconds} s in {taken:.1f} s: {seconds / taken:.1f} times real time")
    return int(seconds / taken < GOAL)


if __name__ == "__main__":
    sys.exit(main())
