"""The four methods side by side: live, offline and in projects."""

import numpy as np

from rig import wav
from rig.analysis import click, decibels, impulse, tone
from rig.cluster import HALVES, Cluster
from rig.paths import BIN
from rig.probe import Probe
from rig.programs import Controller
from rig.room import LAB, LAB_FOLDER

METHODS = ["wfs", "dbap", "vbap", "ambisonics"]
PLACES = [(0.3, -1.0, 2.0), (1.0, 1.0, 2.0), (-2.0, 3.0, 2.0), (0.5, 5.0, 2.0)]
WINDOW = 4800


def bounce(stage, room, commands, sound, *flags):
    score = stage.write("score", "".join(f"0 {' '.join(map(str, c))}\n" for c in commands))
    argv = room, score, "-i", wav.write(stage.dir / "in.wav", sound), "-o", "out.wav", *flags
    status, log = stage.run(BIN / "klangfeld", "bounce", *argv)
    assert status == 0, log
    return wav.read(stage.dir / "out.wav")[0]


def test_four_sources_on_two_renderers_change_methods_without_a_click(stage, jack):
    cluster, sound = Cluster(stage), tone(1000) / 4
    cluster.file.write_text(cluster.file.read_text().replace('sources="2"', 'sources="4"'))
    placing = [("/source/position3D", n, *place) for n, place in enumerate(PLACES)]
    turns = [[("/source/method", n, METHODS[(n + t) % 4]) for n in range(4)] for t in range(4)]
    offline = [bounce(stage, cluster.file, placing + t, np.tile(sound, (4, 1))) for t in turns]
    controller = cluster.controller()
    for node in HALVES:
        cluster.renderer(node)
    controller.wait_for("both play", lambda: cluster.is_in("ok"))
    inputs = [f"{name}:input{n + 1}" for name in cluster.names.values() for n in range(4)]
    probe = Probe(stage, sound, inputs, cluster.outputs("a") + cluster.outputs("b"))
    for command in [("/source/activate", n) for n in range(4)] + placing:
        cluster.client.send(*command)
    ends = []
    for turn, out in zip(turns, offline):
        wanted, start = out[:, 24000:][:, :WINDOW].std(axis=1), probe.now
        for command in turn:
            cluster.client.send(*command)
        heard = probe.until(lambda w: np.allclose(w.std(axis=1), wanted, atol=1e-4), WINDOW, start)
        ends.append(start + heard.shape[1])
    heard = probe.read(ends[0], ends[-1] - ends[0])
    assert max(click(row, 1000, probe.rate) for row in heard if row.any()) < -55


def test_all_methods_agree_on_direction_and_the_panning_ones_on_level(stage):
    centre = np.array([*(LAB.positions.min(axis=0) + LAB.positions.max(axis=0))[:2] / 2, 2])
    units = LAB.positions - centre
    units /= np.linalg.norm(units, axis=1, keepdims=True)
    place, flags = centre + (-3, 0, 0), ("--centre", ",".join(map(str, centre)))
    levels = {}
    for method in METHODS:
        commands = [("/source/position3D", 0, *place), ("/source/method", 0, method)]
        energy = np.sum(bounce(stage, LAB_FOLDER, commands, impulse(), *flags) ** 2, axis=1)
        x, y, _ = energy @ units
        assert abs(np.degrees(np.arctan2(y, -x))) < 10, method
        levels[method] = decibels(energy.sum())
    assert np.ptp([levels[method] for method in METHODS[1:]]) < 3


def test_methods_and_their_settings_survive_in_a_project(stage, controller):
    settings = [
        ("/source/method", 0, "dbap"),
        ("/source/blur", 0, 0.5),
        ("/source/spread", 0, 0.25),
        ("/source/weights", 0, 1.0, 0.5),
        ("/dbap/rolloff", 4.5),
        ("/dbap/hull", 1),
        ("/vbap/vbip", 1),
        ("/ambisonics/order", 2),
        ("/ambisonics/weights", "in-phase"),
        ("/ambisonics/dominance", 3.0),
        ("/panning/compensate", 1),
    ]
    client = controller.client
    for setting in settings:
        before = client.query()
        client.send(*setting)
        assert client.query() != before, setting
    client.do("/project/save", "piece")
    other = Controller(stage).client
    other.do("/project/load", "piece")
    assert other.query() == client.query()


def test_doubled_loudspeakers_play_and_both_daemons_warn(stage, jack):
    cluster = Cluster(stage, {"a": HALVES["a"], "b": HALVES["a"]})
    daemons = cluster.controller(), cluster.renderer("a"), cluster.renderer("b")
    for daemon in daemons:
        daemon.wait_for("it warns", lambda: "stand in one place" in daemon.log)
    daemons[0].wait_for("both play", lambda: cluster.is_in("ok"))
    probe = cluster.listen(jack, signal=tone(1000))
    cluster.place(PLACES[0])
    for method in METHODS[1:]:
        cluster.client.send("/source/method", 0, method)
        # The tone's power is 1/8, and a panning method keeps it.
        heard = probe.until(lambda w: 1 / 16 < w.var(axis=1).sum() < 1 / 4, WINDOW, probe.now)
        assert np.isfinite(heard).all()
