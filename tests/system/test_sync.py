"""Renderers act as one. The leads here are long, so that a busy machine is never too late."""

import time

import numpy as np
import pytest

from rig import law
from rig.analysis import TONE_AMPLITUDE, amplitude, decibels, gains_and_delays, tone
from rig.cluster import Cluster
from rig.expect import LATENCY, expect
from rig.loopback import LOOPBACK, free_port
from rig.paths import BIN
from rig.relay import Relay
from rig.room import SMALL, Segment
from rig.wait import ticks, wait_for

ONE = SMALL.with_segments([Segment(1, (0, 0, 2), (0, 0, 2), (0, 1, 0))])
TWINS = {"a": ONE, "b": ONE}  # in one place, so they must play the same
NEAR, FAR = (0, -1, 2), (0, -3, 2)


def until_at(probe, position, start):
    level = pytest.approx(TONE_AMPLITUDE * law.point(ONE, position).gains[0], rel=0.002)
    return probe.until(lambda rows: all(amplitude(row) == level for row in rows), 4800, start)


def test_renderers_play_the_same_though_one_hears_later(jack):
    cluster = Cluster(jack.stage, TWINS)
    cluster.controller("--lead", 700)
    relay = Relay(jack.stage, cluster.port)
    relay.delay = 0.03
    cluster.place(NEAR)
    cluster.renderer("a")
    cluster.renderer("b", "-p", relay.port)
    probe = cluster.listen(jack, signal=tone(1000))
    until_at(probe, NEAR, probe.now)
    start = probe.now
    for t in ticks(50, 0.5):
        cluster.move((0, -1 - t, 2))
    cluster.move(FAR, 1.0)
    first, second = until_at(probe, FAR, start)
    assert decibels(np.sum((first - second) ** 2) / np.sum(first**2)) < -60


def test_lead_postpones_every_change(jack):
    cluster = Cluster(jack.stage, {"a": ONE})
    cluster.controller("--lead", 700)
    cluster.place(NEAR)
    cluster.renderer("a")
    probe = cluster.listen(jack, signal=tone(1000))
    until_at(probe, NEAR, probe.now)
    sent = time.monotonic()
    cluster.move(FAR)
    until_at(probe, FAR, probe.now)
    assert time.monotonic() - sent > 0.7


@pytest.mark.parametrize("seconds", [7, -7])
def test_clocks_that_differ_by_seconds_agree_within_a_millisecond(jack, seconds):
    other_clock = ["unshare", "--map-root-user", "--time", f"--monotonic={seconds}"]
    if jack.stage.run(*other_clock, "true")[0] != 0:
        pytest.skip("time namespaces are not permitted here")
    cluster = Cluster(jack.stage)
    cluster.controller(under=other_clock)
    for node in "ab":
        cluster.renderer(node)
    probe = cluster.listen(jack)
    cluster.place(NEAR)
    cluster.move(FAR, 0.2)
    expect(probe, law.point(SMALL, FAR))
    for node in "ab":
        wait_for("the offset", lambda: abs(cluster.report(node)[-1] + seconds) < 0.001)


def test_split_room_gives_the_signals_of_one_renderer(jack):
    cluster = Cluster(jack.stage)
    cluster.controller()
    cluster.place((0.4, 1.2, 2))
    for node in "ab":
        cluster.renderer(node)
    cluster.names["all"], cluster.nodes = jack.stage.unique("all"), {**cluster.nodes, "all": SMALL}
    jack.stage.start(
        *(BIN / "twonder", "--bind", LOOPBACK, "--room", cluster.file),
        *("-j", cluster.names["all"], "-o", free_port()),
    )
    probe, wanted = cluster.listen(jack), law.point(SMALL, (0.4, 1.2, 2))
    expect(probe, law.Drive(np.tile(wanted.gains, 2), np.tile(wanted.delays, 2)))
    split, whole = np.split(probe.next_loop(), 2)
    assert np.abs(split - whole).max() < 1e-5


def test_renderer_joins_a_glide_at_the_right_place(jack):
    def travelled(probe):
        gains, delays = gains_and_delays(probe.next_loop(), probe.rate)
        metres = (delays - LATENCY) / probe.rate * law.SOUND_SPEED - law.NEG_DELAY - 1
        return metres if gains.min() > 0.05 else np.zeros(len(gains))

    cluster = Cluster(jack.stage, TWINS)
    cluster.controller()
    cluster.place(NEAR)
    cluster.renderer("a")
    alone = cluster.listen(jack, "a")
    expect(alone, law.point(ONE, NEAR))
    sent = time.monotonic()
    cluster.move((0, -31, 2), 60.0)
    wait_for("half a metre", lambda: travelled(alone)[0] > 0.5)
    cluster.renderer("b")
    alone.process.stop()
    both = cluster.listen(jack)
    wait_for("both play", lambda: travelled(both).all())
    first, joined = travelled(both)
    # A glide counts frames, which fall behind the clock when the test's server is late.
    assert first - 0.05 < joined < 0.5 * (time.monotonic() - sent) + 0.05
