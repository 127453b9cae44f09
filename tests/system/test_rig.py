"""Tests that run side by side must not disturb each other, or trip over JACK's own faults."""

import os
import signal
import socket
import sys
from pathlib import Path

import pytest

from rig.jack import Jack
from rig.loopback import LOOPBACK, free_port
from rig.shims import hang_once
from rig.site import Site, reserve_servers
from rig.stage import Stage


def test_the_kernel_gives_a_free_port_to_nobody_else():
    low, high = map(int, Path("/proc/sys/net/ipv4/ip_local_port_range").read_text().split())
    if low < 20000:
        pytest.skip("this host's ephemeral range leaves too few ports")
    ports = [free_port() for _ in range(200)]
    assert len(set(ports)) == len(ports)
    assert not [port for port in ports if low <= port <= high]


def test_two_runs_share_no_port(stage):
    ours = {free_port() for _ in range(3000)}
    stage.env["PYTHONPATH"] = str(Path(__file__).parents[1])
    script = "from rig.loopback import free_port; print(*(free_port() for _ in range(3000)))"
    status, said = stage.run(sys.executable, "-c", script)
    assert status == 0, said
    assert ours.isdisjoint(map(int, said.split()))


@pytest.mark.parametrize("kind", [socket.SOCK_DGRAM, socket.SOCK_STREAM])
def test_a_port_in_use_is_passed_over(kind):
    port = free_port(kind=kind)
    assert free_port(port, kind) == port
    with socket.socket(type=kind) as holder:
        holder.bind((LOOPBACK, port))
        assert port not in {free_port(port, kind) for _ in range(3000)}


def test_neither_server_nor_client_opens_the_database(jack):
    client = jack.stage.start("jack_metro", "-b", 60, "-n", jack.stage.unique("m"), checked=False)
    client.wait_for("it has its port", lambda: any("_bpm" in port for port in jack.ports()))
    for process in jack.server, client:
        files = Path(f"/proc/{process.pid}/maps").read_text()
        assert "/dev/shm/jack" in files
        assert "/jack_db" not in files


def test_a_tool_that_hangs_is_run_again(jack):
    hang_once(jack.stage, "jack_samplerate")
    assert jack.tool("jack_samplerate").split() == ["48000"]


def test_a_killed_server_is_gone_before_its_name_is_free():
    with Stage() as stage:
        site = Site(Jack(stage, *reserve_servers(stage)), [stage.unique("a")])
        site.do("node", "start")
        pid = int(site.record("jack-klangfeld-?").read_text().split()[0])
        os.kill(pid, signal.SIGKILL)
    assert not Path(f"/proc/{pid}").exists()
