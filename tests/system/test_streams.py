"""The visual and timer streams, what all streams share, timing and queries."""

import time
import xml.etree.ElementTree as ET

import pytest

from rig import osc
from rig.loopback import LOOPBACK
from rig.programs import Controller
from rig.wait import wait_for

POSITION, DUMP = "/WONDER/source/position3D", "/WONDER/project/xmlDump"
STREAMS = ["render", "visual", "timer"]


def until(client, address):
    return client.until(lambda message: message[0] == address)[-1]


def dump_in(messages):
    (message,) = (message for message in messages if message[0] == DUMP)
    assert message[1] == 0
    return ET.fromstring(message[2])


def test_visual_client_is_greeted_with_room_project_and_clients(controller):
    controller.client.do("/snapshot/take", 3, "opening")
    renderer, _ = controller.subscribe()
    _, messages = controller.subscribe("visual")
    assert messages[0] == ("/WONDER/global/maxNoSources", 2)
    assert [message[0] for message in messages[1:3]] == ["/WONDER/global/renderPolygon", DUMP]
    assert ("/WONDER/stream/connected", LOOPBACK, str(renderer.port), "rig") in messages
    dump = dump_in(messages)
    assert [source.get("id") for source in dump.findall("scenario/source")] == ["0"]
    assert [(each.get("name"), len(each)) for each in dump.iter("snapshot")] == [("opening", 0)]


def test_visual_stream_carries_every_change_except_to_its_sender(controller):
    (sender, _), (watcher, _) = controller.subscribe("visual"), controller.subscribe("visual")
    sender.drain()
    for name, *args in [
        ("source/activate", 1),
        ("source/type", 1, 0),
        ("source/angle", 1, 45.0),
        ("source/position", 1, 1.0, 2.0),
        ("source/dopplerEffect", 1, 0),
        ("source/name", 1, "violin"),
        ("source/color", 1, 1, 2, 3),
        ("group/activate", 1),
        ("group/position", 1, 3.0, 4.0),
        ("group/color", 1, 4, 5, 6),
        ("source/groupID", 1, 1),
        ("source/rotationDirection", 1, 1),
        ("source/scalingDirection", 1, 1),
        ("group/deactivate", 1),
        ("listener/position", 0, 1.0, 2.0),
        ("snapshot/take", 1, "a"),
        ("snapshot/rename", 1, "b"),
        ("snapshot/copy", 1, 2),
        ("snapshot/delete", 1),
        ("source/deactivate", 1),
    ]:
        address = f"/WONDER/{name}"
        sender.send(address, *args)
        assert [message[:3] for message in sender.drain()] == [("/WONDER/reply", address, 0)]
        assert (address, *args) in watcher.drain()


def test_only_the_extended_stream_has_heights_durations_and_our_properties(controller):
    (extended, _), (plain, _) = controller.subscribe("visual"), controller.subscribe("visual")
    extended.send("/stream/visual/extend")
    state = [message[0] for message in extended.drain()]
    assert POSITION in state and "/WONDER/source/gain" in state and DUMP not in state
    plain.drain()
    controller.client.do(POSITION, 0, 1, 2, 3, 40)
    controller.client.do("/source/gain", 0, 0.5)
    assert plain.drain() == [("/WONDER/source/position", 0, 1, 2)]
    *_, move, gain = extended.drain()  # a glide comes with its starting point
    assert (move[:6], gain[:3]) == ((POSITION, 0, 1, 2, 3, 40), ("/WONDER/source/gain", 0, 0.5))


def test_load_and_create_send_a_new_dump_to_their_sender_too(controller):
    controller.client.do("/project/save", "piece")
    watcher, _ = controller.subscribe("visual")
    for request, sources in ((("createWithoutScore", "new"), 0), (("load", "piece"), 1)):
        watcher.send(f"/project/{request[0]}", request[1])
        assert len(dump_in([until(watcher, DUMP)]).findall("scenario/source")) == sources


def test_scene_too_large_for_a_datagram_arrives(stage):
    controller = Controller(stage, sources=512)
    controller.client.do("/source/activate", -1)
    controller.client.do("/source/name", -1, "a rather long name " * 3)
    controller.client.do("/source/position", -1, 1, 2)
    _, messages = controller.subscribe("visual")
    assert dump_in(messages).findall("scenario/source") == []
    for source in range(512):
        assert ("/WONDER/source/activate", source) in messages
        assert ("/WONDER/source/position", source, 1, 2) in messages


def test_moving_a_group_moves_no_source(controller):
    client = controller.client
    client.do("/group/activate", 1)
    client.do("/source/groupID", 0, 1)
    watcher, _ = controller.subscribe()
    client.do("/group/position", 1, 5, 6)
    assert client.get("/group/position", 1) == (5, 6)
    assert watcher.drain() == []
    assert client.ask("/group/activate", 0).status == 1


def test_timer_stream_counts_frames(controller):
    client = controller.stage.client(controller.port)
    client.send("/WONDER/stream/timer/connect")
    first, second = (until(client, "/WONDER/frametime")[1] for _ in range(2))
    assert isinstance(first, int) and first != second


@pytest.mark.parametrize("stream", STREAMS)
def test_connect_send_and_disconnect(controller, stream):
    prefix, passed = f"/WONDER/stream/{stream}", ("/my/cue", 1, 2.5, "go", b"blob")
    watcher, _ = controller.subscribe("visual")
    unnamed, remote = (controller.stage.client(controller.port) for _ in range(2))
    unnamed.do(f"{prefix}/connect")
    controller.client.do(f"{prefix}/connect", LOOPBACK, str(remote.port))
    for client in (unnamed, remote):
        assert until(watcher, "/WONDER/stream/connected")[1:3] == (LOOPBACK, str(client.port))
    unnamed.send(f"{prefix}/send", *passed)
    assert until(unnamed, passed[0]) == until(remote, passed[0]) == passed
    assert (passed in watcher.drain()) == (stream == "visual")
    unnamed.do(f"{prefix}/disconnect")
    assert until(watcher, "/WONDER/stream/disconnected")[2] == str(unnamed.port)
    controller.client.do(f"{prefix}/send", *passed)
    assert unnamed.drain() == []
    assert controller.client.ask(f"{prefix}/send", 5).status == 1


def test_only_clients_that_answered_pings_and_stopped_are_dropped(controller):
    clients = {(s, kind): controller.subscribe(s)[0] for s in STREAMS for kind in ("good", "gone")}
    mute = controller.stage.client(controller.port)
    mute.answers_pings = False
    mute.do("/stream/render/connect")
    for client in clients.values():
        wait_for("a ping", lambda: client.drain() is not None and client.pings)
    left = set()

    def three_have_left():
        for stream in STREAMS:
            messages = clients[stream, "good"].drain()
            left.update(int(m[2]) for m in messages if m[0] == "/WONDER/stream/disconnected")
        return len(left) >= 3

    wait_for("the silent clients are dropped", three_have_left)
    assert left == {clients[stream, "gone"].port for stream in STREAMS}
    controller.client.do(POSITION, 0, 1, 2, 3)
    assert POSITION in [message[0] for message in mute.drain()]


def test_delayed_messages_take_effect_in_the_order_of_their_times(controller):
    watcher, start = controller.subscribe("visual")[0], time.monotonic()
    moves = [osc.message(POSITION, 0, delay, 0, 0, 0, delay) for delay in (0.5, 0.25, 1000)]
    controller.client.send_packet(osc.bundle(*moves))
    for delay in (0.25, 0.5):
        assert until(watcher, "/WONDER/source/position")[2] == delay
        assert time.monotonic() - start >= delay - 0.005
    assert watcher.drain() == []


def test_queue_is_bounded_and_a_full_one_holds_up_nothing(stage):
    client = Controller(stage, flags=["-b"]).client
    later = osc.bundle(*[osc.message(POSITION, 0, 9, 9, 9)] * 512, at=time.time() + 1000)
    for _ in range(32768 // 512):
        client.send_packet(later)
        assert client.drain() == []
    reply = client.ask(POSITION, 0, 9, 9, 9, 0, 1000)
    assert reply.status == 1 and "32768" in reply.text
    client.send(POSITION, 0, 1, 2, 3)
    assert client.get(POSITION, 0)[:3] == (1, 2, 3)


@pytest.mark.parametrize("everyone", ["all", -1, -1.0])
def test_all_reaches_the_active_sources(stage, everyone):
    client = Controller(stage, sources=3).client
    for source in (0, 2):
        client.do("/source/activate", source)
    client.do(POSITION, everyone, 7, 8, 9)
    client.do("/source/activate", everyone)
    moved = [message[1] for message in client.query(POSITION, everyone) if message[2] == 7]
    assert moved == [0, 2]


def test_answer_to_a_query_sets_the_same_state_elsewhere(stage, controller):
    client, other = controller.client, Controller(stage).client
    client.do(POSITION, 0, 1, 2, 3)
    client.do("/source/gain", 0, 0.5)
    client.do("/group/activate", 2)
    client.do("/master/mute", 1)
    for message in client.query():
        other.send(*message)
    assert other.query() == client.query()
    assert other.get("/source/gain", 0)[0] == 0.5


def test_bad_query_is_an_error(controller):
    for args in (("/source/fly", 0), (POSITION, 2), ("/project/load",), (5,)):
        assert controller.client.ask("/query", *args).status == 1, args
