"""DBAP from outside: its files, its queries, and what bounce makes of them."""

import numpy as np
import pytest

from rig import wav
from rig.loopback import LOOPBACK, free_port
from rig.paths import BIN

TOOL = BIN / "klangfeld"
SQUARE = np.array([[-2, -2, 0], [2, -2, 0], [2, 2, 0], [-2, 2, 0]])
TABLE = "".join(f"{x} {y} {z}\n" for x, y, z in SQUARE)
SOURCES = "1 0.5 0; 0.5; 0; 0\n5 1 0; 1; 1; 0.25\n"
FILES = "-s", "sources.txt", "-w", "weights.txt"
GAINS = [1, 0.5, 1, 1] / np.linalg.norm(SQUARE - [1, 0.5, 0], axis=1) ** (6 / 20 / np.log10(2))
GAINS /= np.linalg.norm(GAINS)


def tool(stage, *words):
    status, printed = stage.run(TOOL, *words)
    assert status == 0, printed
    return printed


@pytest.fixture(autouse=True)
def files(stage):
    stage.write("room.txt", TABLE)
    stage.write("sources.txt", "// two sources\n" + SOURCES)
    stage.write("weights.txt", "1 2 0.5\n")


def bounce(stage, more=""):
    stage.write("score", tool(stage, "dbap", "score", *FILES) + more)
    wav.write(stage.dir / "in.wav", np.eye(1, 8192, 100)[0], 48000)
    tool(stage, "bounce", "room.txt", "score", "-i", "in.wav", "-o", "out.wav")
    out = wav.read(stage.dir / "out.wav")[0]
    return out if len(out) < 100 else out.T


def test_load_query_and_save(stage):
    port = free_port()
    process = stage.start(BIN / "cwonder", "--bind", LOOPBACK, "-o", port, "--room", "room.txt")
    process.wait_for("it listens", process.udp_addresses)

    def answer(*words):
        return [float(word) for word in tool(stage, "send", "--port", port, *words).split()[2:-1]]

    tool(stage, "dbap", "load", "--port", port, *FILES)
    assert answer("/query/gains", 0) == pytest.approx(GAINS, abs=1e-6)
    assert answer("/query/hull", 0) == pytest.approx([-1, 3])
    assert answer("/query/hull", 1) == pytest.approx([3, 3])
    tool(stage, "dbap", "save", "--port", port, "-s", "s.txt", "-w", "w.txt")
    assert (stage.dir / "s.txt").read_text().split("\n", 1)[1] == SOURCES
    assert np.loadtxt(stage.dir / "w.txt")[:, 2].tolist() == [1, 0.5, 1, 1, 1, 1, 1, 1]


def test_query_without_loudspeakers(controller):
    status, printed = controller.stage.run(
        TOOL, "send", "--port", controller.port, "/query/gains", 0
    )
    assert status == 1 and "no loudspeakers" in printed


def test_score(stage):
    assert bounce(stage).sum(axis=1) == pytest.approx(0.5 * GAINS, abs=1e-5)


def test_alignment(stage):
    peaks = bounce(stage, "0 /dbap/align 1\n0 /dbap/listener 1 1.5 0\n").argmax(axis=1)
    ways = np.linalg.norm(SQUARE - [1, 1.5, 0], axis=1)
    assert peaks - peaks.min() == pytest.approx((ways.max() - ways) * 48000 / 340, abs=5)


def test_subwoofer_is_left_out_and_fed(stage):
    mains = TABLE.replace("\n", " no\n")
    stage.write("room.txt", f"x y z subwoofer\n{mains}1 0.5 0 yes\n")
    out = bounce(stage)
    levels = np.linalg.norm(out[:4], axis=1)
    assert levels / np.linalg.norm(levels) == pytest.approx(GAINS, abs=1e-4)
    assert out[4].sum() > 0.1


@pytest.mark.parametrize(
    "text, expected",
    [("# row\n-1\n2.5\n", "-1 0 0\n2.5 0 0\n"), ("1 2\n3 4\n", "1 2 0\n3 4 0\n"), (TABLE, TABLE)],
)
def test_loudspeaker_files(stage, text, expected):
    stage.write("room.txt", text)
    assert tool(stage, "dbap", "speakers", "room.txt") == expected


@pytest.mark.parametrize("flag, line", [("-s", "1 2"), ("-w", "0 1 1"), ("-w", "1 1 -1")])
def test_mistakes_name_their_line(stage, flag, line):
    stage.write("bad.txt", f"# comment\n{line}\n")
    status, printed = stage.run(TOOL, "dbap", "score", flag, "bad.txt")
    assert status == 1 and "bad.txt:2" in printed
