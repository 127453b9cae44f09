"""The launch scripts on one host, and what is installed."""

import os
import signal
import socket

import pytest

from rig import law
from rig.analysis import impulse
from rig.expect import expect
from rig.jack import Jack
from rig.paths import BUILD, ROOT
from rig.probe import Probe
from rig.room import SMALL
from rig.shims import hang_once
from rig.site import HALVES, Site, reserve_servers
from rig.wait import wait_for


def site_on(jack):
    return Site(jack, [jack.stage.unique("a"), jack.stage.unique("b")])


@pytest.fixture
def site(stage):
    """No JACK server runs yet."""
    return site_on(Jack(stage, *reserve_servers(stage)))


@pytest.fixture
def prefix(stage):
    status, said = stage.run("cmake", "--install", BUILD, "--prefix", stage.dir / "usr")
    assert status == 0, said
    return stage.dir / "usr"


def test_installed_scripts_bring_up_a_room_that_sounds(site, prefix, stage):
    site.scripts = prefix / "bin"
    del stage.env["KLANGFELD_BUILD"]
    assert not any(str(ROOT) in file.read_text() for file in prefix.rglob("klangfeld-*"))
    site.do("cluster", "start")
    outputs = [
        f"{node}:speaker{n + 1}" for node, half in zip(site.nodes, HALVES) for n in range(len(half))
    ]
    last = f"system:playback_{len(SMALL)}"
    wait_for("the card is connected", lambda: site.jack.connections(last) == outputs[-1:])
    probe = Probe(stage, impulse(), [f"{node}:input1" for node in site.nodes], outputs)
    stage.client(site.port).send("/WONDER/source/position3D", 0, 0.3, -1.0, 2.0)
    expect(probe, law.point(SMALL, (0.3, -1, 2)))
    probe.process.close()
    assert site.do("cluster", "status").count("running, pid") == 3
    site.do("cluster", "stop")
    assert not site.jack.ports()
    assert site.run("cluster", "status")[0] == 3


def test_two_starts_at_once_start_everything_once(site, stage):
    starts = [stage.start(*site.command("cluster", "start")) for _ in range(2)]
    assert [start.wait() for start in starts] == [0, 0]
    assert sum(start.log.count(": started") for start in starts) == 4
    assert site.do("cluster", "stop").count(": stopped") == 4
    assert site.do("cluster", "stop") == ""


def test_jack_stops_with_its_last_node(site, stage):
    stage.env["JACK_BLOCKSIZE"] = "128"
    site.do("node", "start")
    assert site.jack.tool("jack_bufsize").split()[-1] == "128"
    site.do("node", "stop", site.nodes[0])
    assert site.jack.ports(site.nodes[1]) and not site.jack.ports(site.nodes[0])
    site.do("node", "stop", site.nodes[1])
    assert not site.jack.ports()


def test_a_tool_that_hangs_is_not_taken_for_a_dead_server(site, stage):
    site.do("node", "start", site.nodes[0])
    hang_once(stage, "jack_lsp")
    assert "JACK" not in site.do("node", "start", site.nodes[1])
    assert site.jack.ports(site.nodes[0])


def test_a_server_that_was_there_is_left_running(jack):
    site = site_on(jack)
    assert "JACK" not in site.do("node", "start") + site.do("node", "stop")
    assert jack.ports()


def test_a_reused_process_id_is_left_alone(site, stage):
    site.do("controller", "start")
    pid, rest = site.record("controller").read_text().split(" ", 1)
    os.kill(int(pid), signal.SIGKILL)
    wait_for("it has died", lambda: "died" in site.run("controller", "status")[1])
    bystander = stage.start("sleep", "infinity", checked=False)
    site.record("controller").write_text(f"{bystander.pid} {rest}")
    site.do("controller", "stop")
    assert bystander.stop(signal.SIGKILL) == -signal.SIGKILL
    assert "started" in site.do("controller", "start")


@pytest.mark.parametrize(
    "settings, cause",
    [
        ({"JACK_DRIVER": "gramophone"}, "gramophone"),
        ({"JACK_BLOCKSIZE": "large"}, "JACK_BLOCKSIZE: expected a whole number"),
        ({"TWONDER_FLAGS": "--loud"}, "--loud"),
    ],
)
def test_a_failure_names_its_cause_and_leaves_nothing(site, settings, cause):
    site.configure(**settings)
    status, said = site.run("node", "start")
    assert status == 1 and cause in said
    assert not site.jack.ports()


def test_a_taken_port_is_not_mistaken_for_the_controller(site):
    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.1", site.port))
        status, said = site.run("cluster", "start")
    assert status == 1 and "in use" in said


def test_units_are_valid(prefix, stage):
    units = sorted((prefix / "lib/systemd/system").iterdir())
    assert len(units) == 3
    status, said = stage.run("systemd-analyze", "verify", *units)
    assert status == 0 and "klangfeld" not in said, said


def test_what_the_units_run_reports_readiness(site, stage):
    stage.env["NOTIFY_SOCKET"] = str(stage.dir / "notify")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(stage.env["NOTIFY_SOCKET"])
        manager.settimeout(30)
        for words in ("node", "jack"), ("controller", "run"), ("node", "run", site.nodes[0]):
            stage.start(*site.command(*words), checked=words[1] != "jack")
            while b"READY=1" not in manager.recv(256):
                pass
    assert site.jack.ports(site.nodes[0])
