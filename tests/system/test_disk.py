"""Saving is durable, and a disk that takes its time holds nothing up."""

from pathlib import Path

import pytest

from rig.cluster import Cluster
from rig.shims import preload
from rig.wait import wait_for


@pytest.fixture
def cluster(stage):
    stage.write("synced", "")
    cluster = Cluster(stage)
    cluster.controller(under=preload("slow_disk"))
    cluster.place((1, 2, 3))
    return cluster


def synced(stage):
    return [Path(line) for line in (stage.dir / "synced").read_text().splitlines()]


def test_save_syncs_the_file_and_then_its_folder(stage, cluster):
    cluster.client.do("/project/save", "piece")
    folder = (stage.dir / "projects").resolve()
    *_, file, last = (path for path in synced(stage) if path.is_relative_to(folder))
    assert (file.parent, last) == (folder, folder)


def test_slow_disk_does_not_hold_up_positions(stage, cluster):
    viewer, saver = stage.client(cluster.port), stage.client(cluster.port)
    viewer.send("/WONDER/stream/render/connect", "plain")
    viewer.drain()
    before, busy = len(synced(stage)), stage.write("disk-busy", "")
    try:
        saver.send("/project/save", "piece")
        wait_for("a write that hangs", lambda: len(synced(stage)) > before)
        cluster.move((4, 5, 6))
        viewer.until(lambda message: "position" in message[0] and message[1:4] == (0, 4, 5))
        assert saver.drain() == []
    finally:
        busy.unlink()
    assert saver.reply().status == 0
