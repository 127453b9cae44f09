"""A controller and two nodes on hosts of their own, started over ssh and fed over NetJACK2."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from rig import law
from rig.analysis import impulse
from rig.jack import Jack
from rig.netns import Host, join
from rig.paths import BUILD
from rig.probe import Probe
from rig.room import SMALL
from rig.shims import shim_environment
from rig.site import HALVES, Site, reserve_servers

SSHD = shutil.which("sshd", path="/usr/sbin:/usr/bin")
POSITION = (0.3, -1.0, 2.0)


def serve_ssh(stage, end, key, server):
    """The hosts share their files, so each gets its own JACK server name and runtime folder."""
    own = dict(JACK_DEFAULT_SERVER=server, KLANGFELD_RUN=stage.dir / server, KLANGFELD_BUILD=BUILD)
    own |= shim_environment()
    config = stage.write(
        f"sshd-{server}",
        f"ListenAddress {end.address}\nHostKey {key}\nAuthorizedKeysFile {key}.pub\n"
        "StrictModes no\nPidFile none\nUsePAM yes\nPasswordAuthentication no\n"
        "SetEnv " + " ".join(f'"{name}={value}"' for name, value in own.items()),
    )
    Path("/run/sshd").mkdir(exist_ok=True)
    with end.host.entered():
        sshd = stage.start(SSHD, "-D", "-e", "-f", config, checked=False)
    sshd.wait_for("it listens", lambda: "Server listening" in sshd.log)


@pytest.mark.skipif(not SSHD, reason="needs sshd (Debian: openssh-server)")
def test_audio_reaches_two_nodes_and_returns_in_step(stage):
    desk = Host(stage)
    cables = [join(desk, Host(stage)) for _ in HALVES]
    master = cables[0][0].address
    cables[1][1].host.run("ip", "route", "add", master, "via", cables[1][0].address)
    servers = reserve_servers(stage, 3)
    key = stage.dir / "key"
    assert stage.run("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key)[0] == 0
    for (_, end), server in zip(cables, servers[1:]):
        serve_ssh(stage, end, key, server)

    hosts = [end.address for _, end in cables]
    site = Site(Jack(stage, servers[0]), hosts, master, local=False)
    known = stage.write("known_hosts", "* " + key.with_suffix(".pub").read_text())
    site.configure(SSH_FLAGS=f"-F {os.devnull} -i {key} -o UserKnownHostsFile={known}")
    site.configure(NETJACK="yes", USER_NAME="root")

    def stop():
        with desk.entered():
            return site.do("cluster", "stop")

    stage.callback(stop)
    with desk.entered():
        site.do("cluster", "start")
        assert site.do("cluster", "status").count("running, pid") == 3
        stage.client(site.port).send("/WONDER/source/position3D", 0, *POSITION)
    feeds = [f"net-{host}:to_slave_1" for host in hosts]
    returns = [
        f"net-{host}:from_slave_{n + 1}"
        for host, half in zip(hosts, HALVES)
        for n in range(len(half))
    ]
    assert sorted(site.jack.connections("system:capture_1")) == feeds
    assert site.jack.connections(f"system:playback_{len(SMALL)}") == returns[-1:]

    wanted = law.point(SMALL, POSITION)
    sounding = wanted.gains > 1e-3
    assert sounding[: len(HALVES[0])].any() and sounding[len(HALVES[0]) :].any()
    probe = Probe(stage, impulse(), feeds, returns)

    def is_the_wavefront():
        """The network adds a latency, which must be the same for both nodes."""
        heard = probe.next_loop()
        lags = (heard.argmax(axis=1) - wanted.delays * probe.rate)[sounding] % probe.length
        return np.allclose(heard.sum(axis=1), wanted.gains, atol=0.01) and np.ptp(lags) < 1.5

    probe.process.wait_for("the wavefront returns", is_the_wavefront)
    probe.process.close()
    assert stop().count("JACK: stopped") == 3
