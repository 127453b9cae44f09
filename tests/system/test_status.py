"""klangfeld status, as a table and as JSON."""

import json
import signal

from rig.cluster import HALVES, Cluster
from rig.loopback import LOOPBACK, free_port
from rig.paths import BIN
from rig.room import SMALL
from rig.wait import PATIENCE, wait_for

A, ALL = len(HALVES["a"]), len(SMALL)


def status(cluster, *flags):
    code, output = cluster.stage.run(
        BIN / "klangfeld", "status", "--port", cluster.port, "--timeout", PATIENCE, *flags
    )
    assert code == 0, output
    return json.loads(output) if flags else output


def test_renderers_and_gaps_are_shown_as_they_come_and_go(jack):
    cluster = Cluster(jack.stage)
    cluster.controller()
    assert f"No renderer is connected.\nNobody serves loudspeakers 1-{ALL}." in status(cluster)
    cluster.renderer("a")
    second = cluster.renderer("b")
    wait_for("both", lambda: cluster.is_in("ok"))
    report = status(cluster, "--json")
    assert (report["room"], report["loudspeakers"], report["sources"]) == ("small", ALL, 2)
    assert report["unserved"] == []
    rows = sorted(report["renderers"], key=lambda row: row["name"])
    assert [(row["first"], row["count"]) for row in rows] == [(1, A), (A + 1, ALL - A)]
    for row in rows:
        assert (row["host"], row["clock_offset"]) == (LOOPBACK, 0)
        assert row["dsp_load"] >= 0 and row["xruns"] >= 0
    table = status(cluster).splitlines()[1:4]
    assert len(set(map(len, table))) == 1, table

    second.stop(signal.SIGKILL)
    wait_for("the loss", lambda: cluster.is_in("lost", "b"))
    assert f"{cluster.names['b']} is lost" in status(cluster)
    assert status(cluster, "--json")["unserved"] == [{"from": A + 1, "to": ALL}]


def test_plain_renderer_is_listed(stage):
    cluster = Cluster(stage)
    cluster.controller()
    cluster.client.send("/WONDER/stream/render/connect", "flöte")
    cluster.client.drain()
    (row,) = status(cluster, "--json")["renderers"]
    assert (row["name"], row["state"]) == ("flöte", "plain")


def test_no_controller_is_a_failure(stage):
    silent = stage.client(free_port())
    code, output = stage.run(BIN / "klangfeld", "status", "--port", silent.port, "--timeout", 0.1)
    assert code == 1
    assert "is cwonder running" in output
