"""Distance and the wall, live and in projects."""

import numpy as np
import pytest

from rig.analysis import tone
from rig.cluster import HALVES, Cluster
from rig.programs import Controller

SETTINGS = [
    ("/source/distance", 0, 1),
    ("/source/damping", 0, 0.25),
    ("/source/air", 0, 4000.0),
    ("/source/air/follow", 0, 1),
    ("/source/speedOfSound", 0, 100.0),
    ("/source/wall", 0, 1.0, 2.0, 3.0, 0.0, -2.0, 0.5),
    ("/source/wall/mix", 0, 0.5),
    ("/source/wall/reflection", 0, 0.75),
    ("/source/wall/lowpass", 0, 800.0),
]


def test_snapshots_are_presets_and_survive_in_a_project(stage, controller):
    client = controller.client
    for setting in SETTINGS:
        client.do(*setting)
        assert client.get(*setting[:2])[: len(setting) - 2] == setting[2:]
    far = [client.get(*setting[:2]) for setting in SETTINGS]
    client.do("/snapshot/take", 1)
    client.do("/source/wall/oscillate", 0, 0, 9, 0, 0, 1, 0, 2.5, 0.5, "table", -1, 1, 0.5)
    client.do("/project/save", "piece")
    other = Controller(stage).client
    other.do("/project/load", "piece")
    other.do("/project/save", "copy")
    assert 'kf-wall-oscillate="0 9 0 0 1 0 2.5 0.5 table -1 1 0.5"' in (
        (stage.dir / "projects/copy.xml").read_text()
    )
    other.do("/snapshot/recall", 1, 0.0)
    assert [other.get(*setting[:2]) for setting in SETTINGS] == far


def test_a_wall_needs_a_normal(controller):
    reply = controller.client.ask("/source/wall", 0, 1, 2, 3, 0, 0, 0)
    assert reply.status != 0 and "normal" in reply.text


def test_renderers_that_join_late_hear_the_echo_of_a_gliding_wall(stage, jack):
    cluster = Cluster(stage)
    controller = cluster.controller()
    cluster.place((0, 0, 2))
    for command in [
        ("/source/method", 0, "vbap"),
        ("/source/distance", 0, 1),
        ("/source/damping", 0, 0),
        ("/source/wall/mix", 0, 1),
        ("/source/wall", 0, 0, -10, 0, 0, 1, 0),
        ("/source/wall", 0, 0, -214, 0, 0, 1, 0, 120),
    ]:
        cluster.client.send(*command)
    for node in HALVES:
        cluster.renderer(node)
    controller.wait_for("both play", lambda: cluster.is_in("ok"))
    probe = cluster.listen(jack, signal=tone(1000))
    probe.until(lambda w: w.var(axis=1).sum() > 0.12, 4800, probe.now)
    heard = probe.read(probe.now, probe.rate).sum(axis=0)
    # The wall recedes at 1.7 m/s, so the path grows by 1 % of the speed of sound.
    assert np.argmax(abs(np.fft.rfft(heard))) == pytest.approx(990, abs=1)
