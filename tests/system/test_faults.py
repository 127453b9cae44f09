"""The show goes on when a part of it fails."""

import math
import re
import signal
import socket
from pathlib import Path

import numpy as np
import pytest

from rig import law, osc
from rig.analysis import click, impulse, tone
from rig.cluster import HALVES, Cluster
from rig.expect import expect, mismatch
from rig.jack import Jack
from rig.loopback import LOOPBACK
from rig.relay import Relay
from rig.room import SMALL
from rig.shims import preload
from rig.wait import ticks, wait_for

HERE, THERE = (0.5, -1, 2), (-4, 1.5, 1)
POSITION = "/source/position3D"


class Show:
    """One renderer that is heard to play a source at HERE. `under` goes before its command."""

    def __init__(self, jack, relayed=False, under=()):
        self.cluster = cluster = Cluster(jack.stage, {"a": SMALL})
        self.controller = cluster.controller()
        self.relay = Relay(jack.stage, cluster.port) if relayed else None
        flags = ["-p", self.relay.port] if relayed else []
        self.renderer = cluster.renderer("a", *flags, under=under)
        self.probe = cluster.listen(jack)
        self.plays(HERE)

    def plays(self, position):
        self.cluster.place(position)
        expect(self.probe, law.point(SMALL, position))


def kill_once_saved(cluster, controller):
    """The name is the last change, so a state that has it has all the others."""
    cluster.client.do("/source/name", 0, "last-change")
    files = (cluster.stage.dir / "state/klangfeld").glob
    wait_for("the state", lambda: any("last-change" in f.read_text() for f in files("*.scene")))
    controller.stop(signal.SIGKILL)


def test_killed_controller_leaves_the_sound_and_comes_back_with_the_scene(jack):
    show = Show(jack)
    cluster, wanted = show.cluster, law.point(SMALL, HERE)
    start = show.probe.now
    kill_once_saved(cluster, show.controller)
    show.renderer.wait_for("it notices", lambda: "silent" in show.renderer.log)
    assert mismatch(show.probe, wanted) is None
    cluster.controller()
    assert cluster.client.get(POSITION, 0)[:3] == HERE
    wait_for("the renderer", lambda: cluster.is_in("ok"))
    expect(show.probe, wanted)
    length = show.probe.length
    loops = show.probe.read(start, (show.probe.now - start) // length * length)
    loops = loops.reshape(len(SMALL), -1, length)
    assert np.abs(loops - loops[:, :1]).max() < 1e-4
    show.plays(THERE)


@pytest.mark.parametrize(
    "killed, flags, restored",
    [(True, [], True), (True, ["--fresh"], False), (False, [], False), (False, ["--resume"], True)],
)
def test_what_a_controller_starts_with(stage, killed, flags, restored):
    cluster = Cluster(stage)
    controller = cluster.controller()
    cluster.place(HERE)
    if killed:
        kill_once_saved(cluster, controller)
    else:
        assert controller.stop() == 0
    cluster.controller(*flags)
    assert (cluster.client.get(POSITION, 0)[:3] == HERE) == restored


def test_unsaved_snapshots_and_plain_clients_outlive_the_controller(stage):
    cluster = Cluster(stage)
    controller, client, viewer = cluster.controller(), cluster.client, stage.client(cluster.port)
    client.do("/project/create", "piece")
    cluster.place(HERE)
    client.do("/snapshot/take", 3, "here")
    cluster.place(THERE)
    viewer.send("/WONDER/stream/render/connect", "plain")
    viewer.drain()
    kill_once_saved(cluster, controller)
    cluster.controller()
    viewer.drain()
    client.do("/snapshot/recall", 3, 0.0)
    viewer.until(lambda message: "position" in message[0] and message[1:4] == (0, *HERE[:2]))
    client.do("/project/save")


def test_renderer_may_start_first_and_be_killed(jack):
    cluster = Cluster(jack.stage)
    renderers = [cluster.renderer(node) for node in "ab"]
    wait_for("its ports", lambda: jack.ports(cluster.names["b"]))
    cluster.controller()
    probe = cluster.listen(jack, "a")
    wait_for("both", lambda: cluster.is_in("ok"))
    renderers[1].stop(signal.SIGKILL)
    cluster.place((6, 9, 3.5))
    expect(probe, law.point(HALVES["a"], (6, 9, 3.5)))
    probe.process.stop()
    wait_for("JACK to forget it", lambda: not jack.ports(cluster.names["b"]))
    cluster.renderer("b")
    wait_for("its ports", lambda: f"{cluster.names['b']}:input1" in jack.ports())
    expect(cluster.listen(jack), law.point(SMALL, (6, 9, 3.5)))


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL], ids=lambda n: n.name)
def test_renderer_waits_for_jack_and_restores_its_connections(jack, number):
    cables = '<connect from="speaker1" to="system:playback_1"/>'
    cluster = Cluster(jack.stage, {"a": SMALL}, cables)
    cluster.controller()
    cluster.place(HERE)
    cluster.renderer("a")
    outputs, source = cluster.outputs("a"), f"{cluster.names['a']}:input2"
    wait_for("its ports", lambda: source in jack.ports())
    jack.tool("jack_connect", outputs[4], "system:playback_2")
    jack.tool("jack_connect", "system:capture_1", source)
    probe = cluster.listen(jack)
    expect(probe, law.point(SMALL, HERE))
    probe.reach(probe.now + probe.rate)  # time for the renderer to note the connections
    probe.process.stop()
    jack.server.stop(number)
    wait_for("the report", lambda: cluster.is_in("no-jack"))
    cluster.place(THERE)
    jack.restart()
    wanted = {"playback_1": [outputs[0]], "playback_2": [outputs[4]], "capture_1": [source]}
    wait_for("its cables", lambda: wanted == {p: jack.connections(f"system:{p}") for p in wanted})
    expect(cluster.listen(jack), law.point(SMALL, THERE))


def test_period_may_change(jack):
    show = Show(jack)
    for period, position in [(4096, THERE), (128, HERE)]:
        jack.set_period(period)
        show.plays(position)


def test_running_out_of_ports_names_the_cure(stage):
    Jack.start(stage, ports=16)
    cluster = Cluster(stage, {"a": SMALL})
    cluster.controller()
    renderer = cluster.renderer("a")
    assert renderer.wait() == 1
    assert "jackd -p" in renderer.log


def test_server_that_returns_with_too_few_ports_is_reported(jack):
    cluster = Cluster(jack.stage, {"a": SMALL})
    cluster.controller()
    renderer = cluster.renderer("a")
    wait_for("its ports", lambda: f"{cluster.names['a']}:input2" in jack.ports())
    jack.server.stop()
    name = jack.stage.env["JACK_DEFAULT_SERVER"]
    jack.stage.start("jackd", "-n", name, "-r", "-S", "-p", 16, "-d", "dummy", checked=False)
    renderer.wait_for("the advice", lambda: "jackd -p" in renderer.log)


def test_frame_counter_may_wrap(jack):
    show = Show(jack, under=preload("frame_wrap"))
    probe = show.cluster.listen(jack, signal=tone(1000))
    show.probe.process.stop()
    start = probe.now + probe.rate // 4
    probe.reach(start)
    jack.stage.write("wrap", "")
    heard = probe.read(start, probe.now - start + probe.rate // 2)
    assert click(heard[0], 1000, probe.rate) < -60
    probe.process.stop()
    show.probe = show.cluster.listen(jack)
    show.plays(THERE)


@pytest.mark.parametrize("fault, amount", [("loss", 0.2), ("jitter", 0.05), ("loss", 1)])
def test_state_is_right_after_a_bad_link(jack, fault, amount):
    show = Show(jack, relayed=True)
    setattr(show.relay, fault, amount)
    for t in ticks(100, 0.5):
        show.cluster.move((-3 - t, 1, 1))
        show.cluster.client.send("/source/gain", 0, t)
    show.cluster.client.send("/source/gain", 0, 0.75)
    show.cluster.place(THERE)
    if amount == 1:
        wait_for("the loss", lambda: show.cluster.is_in("lost"))
        show.relay.loss = 0
    expect(show.probe, law.point(SMALL, THERE) * 0.75)


def test_outputs_stay_finite(jack):
    show = Show(jack)
    start, poison = show.probe.now, impulse()
    poison[1:5] = math.nan, math.inf, -math.inf, 3e38
    feeder = show.cluster.listen(jack, signal=poison)
    for bad in (math.nan, math.inf, -math.inf, 1e30):
        show.cluster.move((bad, 1, 2))
        show.cluster.move((1, -bad, 2), 0.01)
        show.cluster.client.send("/source/angle", 0, bad)
        if not math.isfinite(bad):
            show.cluster.client.send("/source/gain", 0, bad)
        feeder.reach(feeder.now + feeder.length)
    feeder.process.stop()
    show.plays(THERE)
    assert np.isfinite(show.probe.read(start, show.probe.now - start)).all()


def test_flood_leaves_memory_bounded_and_the_last_position_wins(jack, small_pages):
    def kilobytes():
        reports = (Path(f"/proc/{p.pid}/status") for p in (show.controller, show.renderer))
        return np.array([int(re.search(r"RssAnon:\s*(\d+)", r.read_text())[1]) for r in reports])

    def flood(rounds):
        for _ in range(rounds):
            show.cluster.client.send_packet(packet)
            show.cluster.client.drain()

    # The sanitizer would otherwise hold freed memory back.
    jack.stage.env["ASAN_OPTIONS"] += ":quarantine_size_mb=0"
    show = Show(jack)
    packet = osc.bundle(*(osc.message(POSITION, 0, n / 100, -2.0, 2.0) for n in range(100)))
    flood(50)
    before = kilobytes()
    flood(300)
    show.plays(THERE)
    assert (kilobytes() - before).max() < 8192


def test_allow_restricts_who_may_send_and_be_sent_to(stage):
    cluster = Cluster(stage)
    cluster.controller("--allow", f"{LOOPBACK},127.0.1.0/24")
    cluster.place(HERE)
    stage.client(cluster.port, bind="127.0.1.9").do("/source/activate", 1)
    stranger = stage.enter_context(socket.socket(type=socket.SOCK_DGRAM))
    stranger.bind(("127.0.2.9", 0))
    for message in [(POSITION, 0, 9.0, 9.0, 9.0), ("/status",), ("/stream/render/connect",)]:
        stranger.sendto(osc.message(*message), (LOOPBACK, cluster.port))
    host, port = stranger.getsockname()
    cluster.client.send("/WONDER/stream/render/connect", host, str(port))
    assert cluster.client.get(POSITION, 0)[:3] == HERE
    with pytest.raises(BlockingIOError):
        stranger.recv(65536, socket.MSG_DONTWAIT)


def test_renderer_ignores_those_who_are_not_allowed(jack):
    cluster = Cluster(jack.stage, {"a": SMALL})
    cluster.controller()
    cluster.renderer("a", "--allow", LOOPBACK)
    probe = cluster.listen(jack)
    cluster.place(HERE)
    expect(probe, law.point(SMALL, HERE))
    jack.stage.client(cluster.report("a")[1], bind="127.0.2.9").send("/source/mute", 0, 1)
    cluster.move(THERE)
    expect(probe, law.point(SMALL, THERE))
