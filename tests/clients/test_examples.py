"""The real sclang and pd against a real controller and renderer."""

import re
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest

from rig import law, osc
from rig.analysis import gains_and_delays
from rig.client import Client
from rig.expect import LATENCY, expect
from rig.jack import Jack
from rig.loopback import free_port
from rig.paths import ROOT
from rig.process import Process
from rig.programs import Controller, System
from rig.room import SMALL
from rig.stage import Stage

EXAMPLES = ROOT / "docs/clients"
POSITION = "/WONDER/source/position3D"
L, R = -1.223, 1.223
# The messages of each movement: id, x, y, z and perhaps a duration.
MOVEMENTS: list[list[tuple[float, ...]]] = [
    [(0, L, -2, 2), (1, R, -2, 0.2)],
    [(0, R, -1, 2), (0, L, -1, 2, 38), (1, R, -1, 0.2), (1, L, -1, 0.2, 38)],
    [(0, R, -2, 0.2), (1, L, -2, 2)],
    [(0, R, -1.6, 2), (1, L, -1.6, 0.2)],
    [(0, L, -2, 2), (0, R, -2, 2, 26), (1, L, -2, 0.2), (1, R, -2, 0.2, 26)],
    [(0, L, -1.6, 0.2), (1, R, -1.6, 2)],
    [(0, L, -1.4, 2), (0, R, -1.4, 0.2, 38)],
    [(0, R, -1.5, 1.1), (0, L, -1.5, 1.1, 38)],
    [(0, R, -1.4, 0.2), (0, L, -1.4, 2, 38)],
    [(0, R, -1.5, 2), (0, L, -1.5, 0.2, 22)],
    [(0, L, -1.5, 1.1), (0, R, -1.5, 1.1, 22)],
    [(0, R, -1.5, 0.2), (0, L, -1.5, 2, 22)],
]


@pytest.fixture
def stage() -> Iterator[Stage]:
    with Stage(show_logs=True) as stage:
        stage.env.update(QT_QPA_PLATFORM="offscreen", QTWEBENGINE_DISABLE_SANDBOX="1")
        yield stage


def sclang(controller: Controller, script: Path) -> Process:
    return controller.stage.start(
        "sclang", "-D", "-u", free_port(), script, controller.port, checked=False
    )


def movement_player(controller: Controller) -> Client:
    process = sclang(controller, Path(__file__).with_name("movements.scd"))
    port = process.wait_for("it listens", lambda: re.search(r"listening on (\d+)\.", process.log))
    return controller.stage.client(int(port[1]))


def next_position(listener: Client) -> osc.Message:
    return listener.until(lambda message: message[:1] == (POSITION,))[-1][1:]


def test_supercollider_example(stage: Stage) -> None:
    system = System(Jack.start(stage), basic=False)
    probe = system.listen()
    sclang(system.controller, EXAMPLES / "example.scd")
    expect(probe, law.point(SMALL, (0, -3, 1.5)))


def test_pure_data_example(stage: Stage) -> None:
    system = System(Jack.start(stage), basic=False)
    probe = system.listen()
    listener, _ = system.controller.subscribe()
    text = (EXAMPLES / "example.pd").read_text().replace("58100", str(system.controller.port))
    pd = stage.start(
        *("pd", "-nogui", "-noaudio", "-nomidi", "-noprefs", "-nrt", "-stderr"),
        *("-send", "glide bang", stage.write("example.pd", text)),
        checked=False,
    )
    listener.until(lambda message: message == (POSITION, 0, -2, -1, 2))
    assert next_position(listener) == pytest.approx((0, 2, -1, 2, 1))
    expect(probe, law.point(SMALL, (2, -1, 2)))
    pd.wait_for("it prints a reply", lambda: f"reply {POSITION} 0" in pd.log)


def test_bundles_take_effect_at_their_time(stage: Stage) -> None:
    controller = Controller(stage, flags=["-b"])
    listener, _ = controller.subscribe()
    script = f"""
        var klangfeld = NetAddr("127.0.0.1", thisProcess.argv.first.asInteger);
        SystemClock.sched(1, {{
            [1.5, 0.5, 1].do {{ |t| klangfeld.sendBundle(t, ["{POSITION}", 0, t, -1, 2]) }};
            klangfeld.sendMsg("{POSITION}", 0, 0, -1, 2);
            nil
        }});"""
    sclang(controller, stage.write("bundles.scd", script))
    due, came = np.array([(next_position(listener)[1], time.monotonic()) for _ in range(4)]).T
    assert list(due) == [0, 0.5, 1, 1.5]
    assert came - came[0] == pytest.approx(due, abs=0.05)


def test_listening_test_reaches_a_render_client(stage: Stage) -> None:
    controller = Controller(stage, flags=["-b"])
    player = movement_player(controller)
    listener, _ = controller.subscribe()  # only now: it answers no ping while sclang starts
    for number, messages in enumerate(MOVEMENTS, 1):
        player.send("/play", number)
        for message in messages:
            assert next_position(listener) == pytest.approx(message), f"movement {number}"


def test_listening_test_sounds_right(stage: Stage) -> None:
    system = System(Jack.start(stage))
    probe = system.listen()
    player = movement_player(system.controller)
    player.send("/play", 1)
    expect(probe, law.point(SMALL, (L, -2, 2)))

    # Movement 12 is a glide of 22 s: find the point on its line that explains each impulse.
    line = np.linspace((R, -1.5, 0.2), (L, -1.5, 2), 221)
    drives = [law.point(SMALL, (x, y, z)) for x, y, z in line]
    wanted = np.array([drive.delays for drive in drives]) * probe.rate + LATENCY
    listener, _ = system.controller.subscribe()
    player.send("/play", 12)
    listener.until(lambda message: message[0] == POSITION and len(message) == 6)
    start = time.monotonic()
    for second in range(2, 22, 6):
        probe.process.wait_for("the next look", lambda: time.monotonic() > start + second)
        elapsed = time.monotonic() - start
        gains, delays = gains_and_delays(probe.next_loop(), probe.rate)
        misses = np.abs(wanted - delays)[:, gains > 0.1 * gains.max()].max(axis=1)
        assert misses.min() < 2  # frames
        assert misses.argmin() / 10 == pytest.approx(elapsed, abs=0.5)
    expect(probe, drives[-1])
