"""Snapshots: take, recall, delete, rename and copy."""

import xml.etree.ElementTree as ET

import pytest

from rig.programs import Controller

POSITION = "/WONDER/source/position3D"


@pytest.fixture
def client(controller):
    """Snapshot 1 has source 0 at (1, 2, 3); the source has moved on since."""
    controller.client.do(POSITION, 0, 1, 2, 3)
    controller.client.do("/WONDER/snapshot/take", 1, "opening")
    controller.client.do(POSITION, 0, 4, 5, 6)
    return controller.client


def saved_names(stage, client):
    client.do("/project/save", "piece")
    snapshots = ET.parse(stage.dir / "projects/piece.xml").iter("snapshot")
    return {int(snapshot.get("id")): snapshot.get("name") for snapshot in snapshots}


def test_recall_restores_sources_and_groups(client):
    client.do("/group/activate", 1)
    client.do("/snapshot/take", 2)
    before = client.query()
    for request in (("gain", 0, 0.5), ("name", 0, "x"), ("deactivate", 0), ("activate", 1)):
        client.do(f"/source/{request[0]}", *request[1:])
    client.do("/group/deactivate", 1)
    client.do("/group/activate", 2)
    client.do("/WONDER/snapshot/recall", 2, 0.0)
    assert client.query() == before


def test_recall_glides(controller, client):
    watcher, _ = controller.subscribe()
    client.do("/WONDER/snapshot/recall", 1, 50.0)
    moves = [message[1:6] for message in watcher.drain() if message[0] == POSITION]
    assert moves[-1] == pytest.approx((0, 1, 2, 3, 50))


def test_recall_leaves_the_master_alone(client):
    client.do("/master/gain", 0.25)
    client.do("/master/mute", 1)
    client.do("/snapshot/recall", 1, 0)
    assert client.query("/master/gain")[0][1] == 0.25
    assert client.query("/master/mute")[0][1] == 1


def test_copy_is_independent_and_take_replaces(client):
    client.do("/WONDER/snapshot/copy", 1, 2)
    client.do("/WONDER/snapshot/take", 1)
    for snapshot, position in ((2, (1, 2, 3)), (1, (4, 5, 6))):
        client.do("/snapshot/recall", snapshot, 0)
        assert client.get(POSITION, 0)[:3] == position


def test_rename_and_delete(stage, client):
    client.do("/snapshot/take", 7, "end")
    client.do("/WONDER/snapshot/rename", 1, "Début & <fin>")
    assert saved_names(stage, client) == {1: "Début & <fin>", 7: "end"}
    client.do("/WONDER/snapshot/delete", 1)
    assert saved_names(stage, client) == {7: "end"}
    assert client.ask("/snapshot/recall", 1, 0).status == 1


def test_snapshots_belong_to_their_project(client):
    client.do("/project/save", "piece")
    client.do("/project/createWithoutScore", "other")
    assert client.ask("/snapshot/recall", 1, 0).status == 1
    client.do("/project/load", "piece")
    client.do("/snapshot/recall", 1, 0)
    assert client.get(POSITION, 0)[:3] == (1, 2, 3)


def test_bad_requests_are_errors_and_change_nothing(stage, client):
    before = client.query()
    requests = [("take", 0), ("take", -1), ("recall", 2, 0), ("recall", 1, -1), ("delete", 2)]
    for name, *args in requests + [("rename", 2, "x"), ("copy", 2, 1), ("copy", 1, 0)]:
        assert client.ask(f"/snapshot/{name}", *args).status == 1, (name, args)
    client.ask("/snapshot/copy", 1, 1)
    assert client.query() == before
    assert saved_names(stage, client) == {1: "opening"}


def test_basic_mode_has_snapshots(stage):
    client = Controller(stage, flags=["-b"]).client
    client.send(POSITION, 1, 1, 2, 3)
    client.do("/snapshot/take", 1)
    client.send(POSITION, 1, 4, 5, 6)
    client.do("/snapshot/recall", 1, 0)
    assert client.get(POSITION, 1)[:3] == (1, 2, 3)
