"""klangfeld play."""

import wave

import numpy as np
import pytest

from rig.loopback import free_port
from rig.paths import BIN
from rig.probe import Probe

RATE = 48000


def play(stage, port, score, *flags):
    path = stage.write("piece.score", score)
    return stage.start(BIN / "klangfeld", "play", path, "--port", port, *flags)


def steady(stage, seconds):
    path = stage.dir / "steady.wav"
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(np.full(round(seconds * RATE), 16384, "<i2").tobytes())
    return path


def test_a_score_alone_needs_no_jack(stage, controller):
    score = "0 /source/name 1 bell\n0.1 /source/position3D 1 1 2 3 0.1\n"
    assert play(stage, controller.port, score).wait() == 0
    assert controller.client.get("/source/position3D", 1)[:3] == (1, 2, 3)


@pytest.mark.parametrize("line", ["/source/gain 0 1", "/snapshot/recall 9", "/source/gain 7 1"])
def test_a_refusal_names_its_line(stage, controller, line):
    score = f"0 /source/gain 0 1\n0 /source/deactivate 0\n0 {line}\n0 /source/gain 1 1\n"
    player = play(stage, controller.port, score)
    assert player.wait() == 1
    assert "piece.score:3:" in player.log and len(player.log.splitlines()) == 1


def test_no_controller(stage):
    player = play(stage, free_port(), "", "--timeout", 0.05)
    assert player.wait() == 1 and "is cwonder running" in player.log


def test_commands_are_in_step_with_the_sound(stage, system):
    probe = Probe(stage, np.zeros(1), [], system.renderer.outputs)
    start = probe.now
    score = "0 /source/position 0 0 -9\n0 /source/gain 0 0.5\n0.4 /source/mute 0 1\n"
    assert play(stage, system.controller.port, score, "-i", steady(stage, 1)).wait() == 0
    level = np.abs(probe.read(start, probe.now - start)).sum(axis=0)
    sounding = np.flatnonzero(level > 0.05 * level.max())
    assert (sounding[-1] - sounding[0]) / RATE == pytest.approx(0.4, abs=0.1)


def test_a_loop_has_no_gap_and_fades_out(stage, system):
    flags = ("-i", steady(stage, 0.05), "--loop", "-j", name := stage.unique("play"))
    player = play(stage, system.controller.port, "0 /source/gain 0 1\n", *flags)
    port, target = f"{name}:output1", system.renderer.input(0)
    player.wait_for("it connects", lambda: port in system.renderer.jack.connections(target))
    probe = Probe(stage, np.zeros(1), [], [port])
    probe.until(np.any, 256, probe.now)
    start = probe.now
    assert (probe.read(start, RATE // 4) == 0.5).all()
    assert player.stop() == 0
    (heard,) = probe.until(lambda window: not window.any(), 256, start)
    assert np.abs(np.diff(heard)).max() < 0.001
