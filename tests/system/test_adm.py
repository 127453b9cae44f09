"""ADM-OSC, in a room of 8 by 12 by 4 m whose centre is at 1 2 3."""

import time
from itertools import product

import pytest

from rig import osc
from rig.loopback import LOOPBACK, free_port
from rig.paths import BIN
from rig.wait import wait_for


class Desk:
    def __init__(self, stage, *flags):
        corners = product((-3, 5), (-4, 8), (1, 5))
        table = stage.write("room.txt", "".join(f"{x} {y} {z}\n" for x, y, z in corners))
        port, adm = free_port(), free_port()
        self.adm, self.replies, self.own = stage.client(adm), stage.client(0), stage.client(port)
        process = stage.start(
            *(BIN / "cwonder", "--room", table, "--centre", "1,2,3", "--sources", 4, "-o", port),
            *("--bind", LOOPBACK, "--adm", adm, "--adm-reply", self.replies.port, *flags),
        )
        process.wait_for("it listens", lambda: len(process.udp_addresses()) == 2)

    def ask(self, address):
        self.adm.send(address)
        return self.replies.until(lambda message: message[0] == address)[-1][1:]

    def tell(self, address, *args):
        self.adm.send(address, *args)
        self.ask("/adm/lis/ypr")

    def active(self):
        return [m[1] for m in self.own.query("/source/activate") if m[0].endswith("/activate")]

    def place(self, source):
        return pytest.approx(self.own.get("/source/position3D", source), abs=1e-5)


@pytest.fixture
def desk(stage):
    return Desk(stage)


def test_positions_in_both_forms(desk):
    for address, args, place in [
        ("xyz", (1.0, -0.5, 0.5), (5, -1, 4)),
        ("x", (-7.0,), (-3, -1, 4)),
        ("xy", (0, 1), (1, 8, 4)),
        ("aed", (90.0, 0.0, 0.5), (-2, 2, 3)),
        ("dist", (0.0,), (1, 2, 3)),
        ("elev", (30.0,), (1, 2, 3)),
        ("dist", (2.0,), (1 - 6 * 0.75**0.5, 2, 6)),
        ("azim", (180.0,), (1, 2 - 6 * 0.75**0.5, 6)),
        ("dmax", (20.0,), (1, 2 - 20 * 0.75**0.5, 13)),
    ]:
        desk.tell(f"/adm/obj/2/{address}", *args)
        assert desk.place(1) == place, address
    assert desk.active() == [1]


def test_queries_follow_what_others_do(desk):
    desk.tell("/adm/obj/1/xyz", 0.5, 0.5, 0.0)
    assert desk.ask("/adm/obj/1/aed") == pytest.approx((-45, 0, 0.5**0.5))
    desk.own.do("/source/position3D", 0, -1, 2, 3)
    assert desk.ask("/adm/obj/1/xyz") == (-0.5, 0, 0)
    assert desk.ask("/adm/obj/1/azim") == (90,)
    assert desk.ask("/adm/obj/3/gain") == (1,) and desk.active() == [0]


def test_settings_and_the_listener(desk):
    for name, value, own, expected in [
        ("gain", 0.25, "gain", 0.25),
        ("mute", 1, "mute", 1),
        ("name", "Flöte", "name", "Flöte"),
        ("w", 0.25, "spread", 90),
        ("w", 0.5, "blur", 0.5),
    ]:
        desk.tell(f"/adm/obj/4/{name}", value)
        assert desk.own.get(f"/source/{own}", 3) == (expected,)
        assert desk.ask(f"/adm/obj/4/{name}") == (value,)
    desk.tell("/adm/lis/xyz", 0.5, 0.5, -0.5)
    desk.tell("/adm/lis/ypr", 30.0, -10.0, 5.0)
    assert desk.own.query("/listener/position")[0][2:] == (3, 5)
    assert desk.ask("/adm/lis/xyz") == (0.5, 0.5, -0.5)
    assert desk.own.query("/listener/orientation")[0][1:] == (30, -10, 5)


def test_wildcards(desk):
    desk.tell("/adm/obj/{1,3}/gain", 0.5)
    desk.tell("/adm/obj/*/mute", 1)
    desk.tell("/adm/*", 0)
    desk.tell("/adm/obj/[3-4]/gain", 0.25)
    assert desk.active() == [0, 2, 3]
    assert [desk.own.get("/source/mute", n)[0] for n in range(4)] == [1, 0, 1, 0]
    desk.adm.send("/adm/obj/*/gain")
    answers = desk.replies.until(lambda message: message[0] == "/adm/obj/4/gain")
    assert [message[1] for message in answers] == [0.5, 0.25, 0.25]


def test_nonsense_changes_nothing(desk):
    before = desk.own.query()
    for message in [("0/x", 1.0), ("5/x", 1.0), ("1/x", float("nan")), ("1/x", "left"),
                    ("1/xyz", 1.0), ("1/colour", 1), ("1/" + "*a" * 50, 1)]:
        desk.tell(f"/adm/obj/{message[0]}", *message[1:])
    desk.tell("/adm/env/change", "no such scene")
    assert desk.own.query() == before


def test_a_scene_change_recalls_the_snapshot_of_that_name(desk):
    for number, name in ((1, "day"), (2, "night")):
        desk.tell("/adm/obj/1/gain", number / 4)
        desk.own.do("/snapshot/take", number, name)
    desk.tell("/adm/env/change", "day")
    assert desk.ask("/adm/obj/1/gain") == (0.25,)


def test_a_scale_and_a_bundle_for_later(stage):
    desk = Desk(stage, "--adm-scale", 10)
    messages = [osc.message(f"/adm/obj/1/{axis}", 0.5) for axis in "xyz"]
    desk.adm.send_packet(osc.bundle(*messages, at=time.time() + 0.2))
    wait_for("it has moved", lambda: desk.place(0) == (6, 7, 8))
