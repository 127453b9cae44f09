"""What cwonder answers, and what it passes on to the render stream."""

import math
import struct
import time

import pytest

from rig import osc
from rig.osc import Double, Int64
from rig.programs import Controller
from rig.room import SMALL

POSITION = "/WONDER/source/position3D"


def scene(controller):
    return controller.subscribe()[1]


def last(messages, address, source=0):
    """The arguments after the id, in the last message of this address about a source."""
    return [message[2:] for message in messages if message[:2] == (address, source)][-1]


@pytest.mark.parametrize(
    "address, args",
    [
        ("activate", (0,)),
        ("activate", (-1,)),
        ("deactivate", (0,)),
        ("deactivate", (-1,)),
        ("position", (0, 1.0, 2.0)),
        ("position", (0, 1.0, 2.0, 0.5, 0.25)),
        ("position", (0, 1.0, 2.0, 3.0, 0.25, 0.5)),
        ("position3D", (0, 1.0, 2.0, 3.0, 0.5, 0.25)),
        ("angle", (0, 90.0, 0.5, 0.25)),
        ("type", (0, 0, 0.25)),
        ("dopplerEffect", (0, 0, 0.25)),
        ("name", (0, "violin")),
        ("color", (0, 255, 128, 0)),
        ("groupID", (0, 1)),
        ("groupId", (0, 1)),
        ("rotationDirection", (0, 1)),
        ("scalingDirection", (0, 1)),
        ("gain", (0, 0.5, 1.0)),
        ("mute", (0, 1)),
    ],
)
def test_source_message_is_accepted_with_and_without_the_prefix(controller, address, args):
    for sent in (f"/WONDER/source/{address}", f"/source/{address}"):
        controller.client.send(sent, *args)
        assert controller.client.reply()[:2] == (sent, 0)


@pytest.mark.parametrize(
    "args",
    [(0, 1, -2, 3), (0.0, 1.0, -2.0, 3.0), (Int64(0), Double(1), Int64(-2), Double(3))],
    ids=["integers", "floats", "wide"],
)
def test_numbers_of_any_type_are_converted(controller, args):
    assert controller.client.ask(POSITION, *args).status == 0
    position = last(scene(controller), POSITION)[:3]
    assert position == (1, -2, 3)
    assert all(isinstance(value, float) for value in position)


@pytest.mark.parametrize("off, on", [(0, 1), (0.0, 1.0), (False, True)], ids=["i", "f", "FT"])
def test_flags_of_any_type_are_converted(controller, off, on):
    for sent, meant in ((off, 0), (on, 1)):
        assert controller.client.ask("/WONDER/source/dopplerEffect", 0, sent).status == 0
        assert last(scene(controller), "/WONDER/source/dopplerEffect")[0] == meant


@pytest.mark.parametrize(
    "address, args",
    [
        (POSITION, (0, math.nan, 1.0, 1.0)),
        (POSITION, (0, 1.0, 1.0, math.inf)),
        (POSITION, (0, 1.0, Double(1e300), 1.0)),
        (POSITION, (0, 1.0, 1.0, 1.0, math.nan)),
        (POSITION, (0, 1.0, "left", 1.0)),
        (POSITION, (0, 1.0, b"blob", 1.0)),
        (POSITION, (0, 1.0)),
        (POSITION, (0, *[1.0] * 9)),
        (POSITION, (0.9, 1.0, 1.0, 1.0)),
        (POSITION, (math.nan, 1.0, 1.0, 1.0)),
        (POSITION, (Int64(2**32), 1.0, 1.0, 1.0)),
        ("/WONDER/source/angle", (0, -math.inf)),
        ("/WONDER/source/type", (0, 2)),
        ("/WONDER/source/activate", ()),
        ("/WONDER/source/gain", (0, math.nan)),
        ("/WONDER/master/gain", (math.inf,)),
    ],
)
def test_bad_argument_is_explained_and_changes_nothing(controller, address, args):
    watcher, before = controller.subscribe()
    reply = controller.client.ask(address, *args)
    assert reply.status != 0
    assert "expected" in reply.text
    assert watcher.drain() == []
    assert scene(controller) == before


@pytest.mark.parametrize("source", [-2, 4, 2.9, 2**31 - 1])
def test_bad_id_is_error_1_and_the_range_is_given(stage, source):
    controller = Controller(stage, sources=4)
    before = scene(controller)
    reply = controller.client.ask("/WONDER/source/activate", source)
    assert reply.status == 1
    assert "3" in reply.text
    assert scene(controller) == before


@pytest.mark.parametrize(
    "address", ["/WONDER/source/fly", "/WONDER", "/*", "/WONDER/*", "/WONDERsource/deactivate"]
)
def test_unknown_address_is_error_1_and_reaches_nothing(controller, address):
    before = scene(controller)
    assert controller.client.ask(address, 0).status == 1
    assert scene(controller) == before


def test_broken_packets_change_nothing(controller):
    before = scene(controller)
    good = osc.message(POSITION, 0, 1.0, 2.0, 3.0)
    packets = [good[:size] for size in range(len(good))]
    packets += [osc.bundle(good)[:size] for size in range(len(osc.bundle(good)))]
    packets += [osc.bundle() + struct.pack(">i", size) + good for size in (-4, 2**31 - 1)]
    for packet in packets:
        controller.client.send_packet(packet)
        controller.client.drain()
    assert scene(controller) == before


def test_bundle_is_applied_in_order_and_each_message_is_answered(controller):
    activate = osc.message("/source/activate", 1)
    moves = [osc.message(POSITION, 1, x, 0.0, 2.0) for x in (1.0, math.nan, 3.0)]
    controller.client.send_packet(osc.bundle(activate, osc.bundle(*moves)))
    assert [controller.client.reply().status == 0 for _ in range(4)] == [True, True, False, True]
    assert last(scene(controller), POSITION, 1)[:3] == (3, 0, 2)


@pytest.mark.parametrize("seconds", [-10, 0.5], ids=["past", "future"])
def test_bundle_takes_effect_and_not_before_its_time(controller, seconds):
    watcher, _ = controller.subscribe()
    due = time.time() + seconds
    controller.client.send_packet(osc.bundle(osc.message(POSITION, 0, 1.0, 2.0, 3.0), at=due))
    message = watcher.until(lambda message: message[0] == POSITION)[-1]
    assert message[1:5] == (0, 1, 2, 3)
    assert time.time() + sum(message[6:]) >= due - 0.005  # held back, or sent with a delay
    assert controller.client.reply()[:2] == (POSITION, 0)


def test_normal_mode_refuses_messages_to_an_inactive_source(controller):
    assert controller.client.ask(POSITION, 1, 1.0, 2.0, 3.0).status != 0
    assert controller.client.ask("/WONDER/source/activate", -1).status == 0
    assert last(scene(controller), POSITION, 1)[:3] != (1, 2, 3)
    assert controller.client.ask(POSITION, 1, 1.0, 2.0, 3.0).status == 0


def test_basic_mode_has_all_sources_active_and_answers_only_errors(stage):
    controller = Controller(stage, flags=["-b"])
    controller.client.send(POSITION, 1, 1.0, 2.0, 3.0)
    assert controller.client.drain() == []
    assert controller.client.ask(POSITION, 2, 1.0, 2.0, 3.0).status == 1
    state = scene(controller)
    assert {("/WONDER/source/activate", 0), ("/WONDER/source/activate", 1)} <= set(state)
    assert last(state, POSITION, 1)[:3] == (1, 2, 3)


def test_plain_client_gets_the_whole_state_in_wonders_own_messages(controller):
    changes = {"type": (0,), "angle": (45,), "position3D": (1, 2, 3), "dopplerEffect": (0,)}
    for name, args in (changes | {"gain": (0.5,), "name": ("violin",)}).items():
        assert controller.client.ask(f"/WONDER/source/{name}", 0, *args).status == 0
    count, polygon, activate, *properties, deactivate = scene(controller)
    assert count == ("/WONDER/global/maxNoSources", 2)
    assert polygon[:3] == ("/WONDER/global/renderpolygon", SMALL.name, 4)
    assert polygon[3:] == pytest.approx(sum(SMALL.polygon, ()))
    assert activate == ("/WONDER/source/activate", 0)
    assert len(properties) == len(changes)
    for name, args in changes.items():
        assert last(properties, f"/WONDER/source/{name}")[: len(args)] == args
    assert deactivate == ("/WONDER/source/deactivate", 1)


def test_state_of_many_sources_arrives_whole(stage):
    state = scene(Controller(stage, sources=256, flags=["-b"]))
    assert [message[1] for message in state if message[0] == POSITION] == list(range(256))


def test_every_render_client_gets_what_affects_sound_with_its_duration(controller):
    watchers = [controller.subscribe()[0] for _ in range(3)]
    controller.client.send("/source/name", 0, "violin")
    controller.client.send("/source/gain", 0, 0.5)
    controller.client.send("/source/position", 0, 1, -1, 4.5)
    for watcher in watchers:
        (message,) = watcher.until(lambda message: message[0] == POSITION)
        assert message[:6] == (POSITION, 0, 1, -1, 2, 4.5)


def test_connecting_twice_does_not_double_the_stream(controller):
    watcher, _ = controller.subscribe()
    watcher.send("/WONDER/stream/render/connect")
    watcher.drain()
    assert controller.client.ask(POSITION, 0, 1.0, 2.0, 3.0).status == 0
    assert [message[0] for message in watcher.drain()] == [POSITION]
