"""Trajectories in the running system: in projects, and for clients that know only glides."""

import math

import pytest

from rig import law
from rig.expect import expect
from rig.room import SMALL

POSITION = "/WONDER/source/position3D"


def test_circle_ends_where_it_should(system):
    probe = system.listen()
    system.send("/source/circle", 0, 0, 1, 2, 6, 3, 0, 180, 0.5)
    expect(probe, law.point(SMALL, (0, -2, 2)))


def test_plain_renderer_is_led_along_a_circle_to_its_end(controller):
    watcher, _ = controller.subscribe()
    controller.client.do("/source/circle", 0, 1, 0, 2, 3, 3, 0, 90, 1.0)
    end = pytest.approx((-2, 0, 2), abs=1e-6)
    moves = watcher.until(lambda message: message[2:5] == end)
    assert {move[0] for move in moves} == {POSITION}
    assert len(moves) > 1
    assert [math.hypot(move[2] - 1, move[3]) for move in moves] == pytest.approx([3] * len(moves))


def test_endless_motion_is_kept_in_a_project(stage, controller):
    client = controller.client
    client.do("/source/oscillate", 0, 0, -5, 2, 1, 0, 0, 0.25, "table", 0, 1, -0.5)
    client.do("/project/save", "swing")
    client.do(POSITION, 0, 7, 7, 7)
    client.do("/project/load", "swing")
    first = client.get(POSITION, 0)
    assert first[1:] == (-5, 2)
    controller.process.wait_for("it moves", lambda: client.get(POSITION, 0) != first)
    client.do(POSITION, 0, 7, 7, 7)
    client.do("/project/save")
    assert "kf-" not in (stage.dir / "projects/swing.xml").read_text()


@pytest.mark.parametrize("rest", [("table",), ("table", 1), ("sine", 0, 1), ("table", 0, 2)])
def test_table_must_fit_the_shape(controller, rest):
    reply = controller.client.ask("/source/oscillate", 0, 0, 0, 0, 1, 0, 0, 1, *rest)
    assert reply.status == 1
    assert "expected" in reply.text


def test_unknown_address_is_answered_with_the_nearest(controller):
    assert "/source/orbit" in controller.client.ask("/source/orbt", 0).text
