"""klangfeld record."""

import signal

import pytest

from rig.loopback import free_port
from rig.paths import BIN


def record(controller, path):
    process = controller.stage.start(
        BIN / "klangfeld", "record", "-o", path, "--port", controller.port
    )
    process.wait_for("the state", lambda: path.exists() and "/source/mute" in path.read_text())
    return process


def cues(path):
    rows = [line.split(None, 1) for line in path.read_text().splitlines() if line[0] != "#"]
    return [(float(time), command) for time, command in rows]


def test_a_killed_take_has_state_and_changes_and_plays(stage, controller):
    client, path = controller.client, stage.dir / "take.score"
    client.do("/source/name", 0, "a bell")
    client.do("/snapshot/take", 1)
    recorder = record(controller, path)
    client.do("/source/orbit", 0, 0, 0, 1, 2, 90, 10)
    client.do("/source/gain", 0, 0.5, 0.25, 0.2)
    recorder.wait_for("the fade", lambda: "/source/gain 0 0.5" in path.read_text())
    client.do("/snapshot/recall", 1, 0.125)
    recorder.wait_for("the recall", lambda: "/source/gain 0 1 0.125" in path.read_text())
    recorder.stop(signal.SIGKILL)
    assert (0, '/source/name 0 "a bell"') in cues(path)
    orbit, fade, back, _ = (cue for cue in cues(path) if cue[0] > 0)
    assert orbit[1] == "/source/orbit 0 0 0 1 2 90 10"
    assert fade[1] == "/source/gain 0 0.5 0.25" and fade[0] >= orbit[0] + 0.2
    assert back[1].startswith("/source/position3D 0")
    assert stage.run(BIN / "klangfeld", "play", path, "--port", controller.port) == (0, "")


def test_a_circle_under_way_goes_on_from_where_it_is(stage, controller):
    controller.client.do("/source/circle", 0, 0, 0, 1, 2, 2, 0, 100, 100)
    path = stage.dir / "take.score"
    assert record(controller, path).stop() == 0
    (circle,) = (command for _, command in cues(path) if "circle" in command)
    azimuth, _, duration = map(float, circle.split()[-3:])
    assert azimuth > 0 and azimuth + duration == pytest.approx(100)


def test_only_force_and_an_answer_overwrite(stage, controller):
    path = stage.write("take.score", "precious")
    command = (BIN / "klangfeld", "record", "-o", path, "--seconds", 0.05, "--port")
    assert stage.run(*command, controller.port)[0] == 1
    assert stage.run(*command, free_port(), "--force", "--timeout", 0.05)[0] == 1
    assert path.read_text() == "precious"
    assert stage.run(*command, controller.port, "--force")[0] == 0
    assert (0, "/source/activate 0") in cues(path)
