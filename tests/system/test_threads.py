"""Keeps busy the places where threads meet. scripts/test --threads looks for races in them."""

import numpy as np

from rig import wav
from rig.analysis import tone
from rig.cluster import Cluster
from rig.foreign import ForeignController, polygon
from rig.jack import Jack
from rig.paths import BIN
from rig.probe import Probe
from rig.programs import Renderer, listen
from rig.room import SMALL
from rig.wait import ticks

WALL = SMALL.with_segments(SMALL.segments[:1])


def sounds(probe):
    probe.until(np.any, 1024, probe.now)


def test_engines_are_swapped_and_inputs_come_and_go(stage, jack):
    controller = ForeignController(stage)
    renderer = Renderer(jack, controller.port, WALL)
    _, peer = controller.hear("/WONDER/stream/render/connect")
    client, probe = stage.client(peer[1]), None
    for count in (4, 1, 6, 2, 5):
        client.send("/WONDER/global/maxNoSources", count)
        client.send_packet(polygon(SMALL))
        client.send("/WONDER/source/activate", 0)
        client.send("/WONDER/source/position3D", 0, 0.0, -float(count), 2.0)
        client.send("/source/distance", 0, 1)
        ports = len(WALL) + count
        renderer.process.wait_for("its inputs", lambda: len(jack.ports(renderer.name)) == ports)
        probe = probe or listen([renderer], tone(1000))
        for t in ticks(100, 0.1):
            client.send("/WONDER/source/position3D", 0, t, -float(count), 2.0)
        sounds(probe)


def test_levels_are_read_and_the_head_turns_while_a_file_plays(stage):
    jack = Jack.start(stage, period=1024)
    cluster = Cluster(stage, {"a": WALL})
    controller, name = cluster.controller(), stage.unique("monitor")
    cluster.renderer("a")
    controller.wait_for("its inputs", lambda: f"{cluster.names['a']}:input1" in jack.ports())
    monitor = stage.start(BIN / "klangfeld", "monitor", cluster.file, "-j", name)
    monitor.wait_for("it is connected", lambda: "connected" in monitor.log)
    probe = Probe(stage, np.zeros(1), [], [f"{name}:left"])
    wav.write(stage.dir / "in.wav", tone(1000), 44100)
    score = stage.write("score", "0 /source/position3D 0 0 -3 2\n")
    flags = ("--port", cluster.port, "-i", "in.wav", "--loop", "-j", stage.unique("play"))
    stage.start(BIN / "klangfeld", "play", score, *flags)
    sounds(probe)

    def has_levels():
        for t in ticks(50, 0.5):
            cluster.client.send("/listener/orientation", 360 * t)
            cluster.client.send("/query/levels")
        return any(m[0].endswith("/levels") and any(m[1:]) for m in cluster.client.drain())

    controller.wait_for("levels", has_levels)
    jack.set_period(2048)
    sounds(probe)


def test_a_bounce_is_shared_out(stage):
    wav.write(stage.dir / "in.wav", tone(1000), 48000)
    lines = (f"{n / 10} /source/position3D 0 {n} 5 0 0.2\n" for n in range(10))
    score = stage.write("score", "0.3 /source/distance 0 1\n" + "".join(lines))
    files = (score, "-i", "in.wav", "-o", "out.wav")
    status, log = stage.run(BIN / "klangfeld", "bounce", "ring:48", *files, "-j", 3)
    assert status == 0 and "the peak is" in log, log
