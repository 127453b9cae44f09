"""The programs with PipeWire's JACK library, from the package pipewire-jack.

These run only on request, since PipeWire loses cycles on a busy machine.
"""

import os
import signal

import numpy as np
import pytest

from rig import law, pipewire
from rig.analysis import TONE_AMPLITUDE, amplitude, decibels, tone
from rig.cluster import Cluster
from rig.expect import mismatch
from rig.loopback import free_port
from rig.paths import BIN
from rig.probe import Probe
from rig.room import SMALL, Segment
from rig.wait import ticks, wait_for

pytestmark = pytest.mark.skipif("KLANGFELD_PIPEWIRE" not in os.environ, reason="on request")

ONE = SMALL.with_segments([Segment(1, (0, 0, 2), (0, 0, 2), (0, 1, 0))])
NEAR, FAR = (0, -1, 2), (0, -3, 2)


@pytest.fixture
def jack(stage):
    return pipewire.PipeWire(stage)


def playing(jack, nodes, *flags, extra=""):
    cluster = Cluster(jack.stage, nodes, extra)
    cluster.controller(*flags)
    cluster.place(NEAR)
    for node in nodes:
        cluster.renderer(node)
    return cluster


def settles(jack, cluster, wanted, nodes=()):
    """A lost cycle shifts a probe for good, so each try gets a new one."""

    def is_right():
        probe = cluster.listen(jack, nodes)
        right = not all(mismatch(probe, wanted) for _ in range(3))
        probe.process.close()
        return right

    wait_for("the right sound", is_right)


def test_it_follows_the_law_at_any_quantum_and_rate(jack):
    cluster = playing(jack, {"a": SMALL})
    settles(jack, cluster, law.point(SMALL, NEAR))
    for quantum, position in [(4096, FAR), (256, NEAR)]:
        jack.force("quantum", quantum)
        wait_for("the quantum", lambda: jack.tool("jack_bufsize").split()[-1:] == [str(quantum)])
        cluster.move(position)
        settles(jack, cluster, law.point(SMALL, position))
    jack.force("rate", 44100)
    wait_for("the rate", lambda: jack.tool("jack_samplerate").strip() == "44100")
    settles(jack, cluster, law.point(SMALL, NEAR))


@pytest.mark.parametrize("quantum", [1024, 2048])
def test_renderers_are_in_step(jack, quantum):
    cluster = playing(jack, {"a": ONE, "b": ONE}, "--lead", 300)
    probe = cluster.listen(jack, signal=tone(1000))
    jack.force("quantum", quantum)

    def until_at(position, start):
        level = pytest.approx(TONE_AMPLITUDE * law.point(ONE, position).gains[0], rel=0.002)
        return probe.until(lambda rows: all(amplitude(row) == level for row in rows), 4800, start)

    until_at(NEAR, probe.now + probe.rate // 2)
    start = probe.now
    for t in ticks(50, 0.5):
        cluster.move((0, -1 - t, 2))
    cluster.move(FAR, 1.0)
    first, second = until_at(FAR, start)
    assert decibels(np.sum((first - second) ** 2) / np.sum(first**2)) < -60


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL], ids=lambda n: n.name)
def test_renderer_waits_for_the_daemon_and_restores_its_connections(jack, number):
    cluster = playing(jack, {"a": ONE, "b": ONE})
    (output,), target = cluster.outputs("a"), f"{cluster.names['b']}:input2"
    probe = cluster.listen(jack)
    jack.tool("jack_connect", output, target)
    probe.reach(probe.now + probe.rate)  # time for the renderer to note the connection
    probe.process.stop()
    jack.server.stop(number)
    wait_for("the report", lambda: cluster.is_in("no-jack"))
    jack.restart()
    wait_for("its cable", lambda: target in jack.ports() and jack.connections(target) == [output])
    settles(jack, cluster, law.point(ONE, NEAR), "a")


def test_a_name_that_is_taken_is_refused(jack):
    cluster = playing(jack, {"a": ONE})
    wait_for("its ports", lambda: jack.ports(cluster.names["a"]))
    twin = cluster.renderer("a", "-o", free_port())
    assert twin.wait() == 1 and "-j" in twin.log


def test_the_monitor_hears_the_side_at_any_quantum_and_ends_with_a_new_rate(stage, jack):
    jack.force("rate", 96000)
    cluster = playing(jack, {"a": SMALL})
    monitor = stage.start(BIN / "klangfeld", "monitor", cluster.file, "-j", "ears", "--no-connect")
    probe = Probe(stage, tone(1500), [f"{cluster.names['a']}:input1"], ["ears:left", "ears:right"])
    cluster.client.do("/source/method", 0, "vbap")
    for quantum, side in [(4096, 0), (256, 1)]:
        jack.force("quantum", quantum)
        cluster.client.do("/source/polar", 0, 90 - 180 * side, 0, 5)
        probe.until(lambda ears: ears[side].std() > 1.5 * ears[1 - side].std() > 0, 4800, probe.now)
    jack.force("rate", 44100)
    assert monitor.wait() == 1 and "sample rate" in monitor.log
