"""The habits of the clients that WONDER's sites use."""

import time

from rig import osc
from rig.programs import Controller
from rig.wait import PATIENCE, ticks, wait_for

POSITION = "/WONDER/source/position3D"


def test_ids_as_floats_and_whole_numbers_as_integers(controller):
    client = controller.client
    client.do("/WONDER/group/activate", 1.0)
    client.do("/WONDER/group/position", 1.0, 3, 4)
    client.do("/WONDER/group/color", 1.0, 1.0, 2.0, 3.0)
    client.do("/WONDER/snapshot/take", 1.0)
    client.do("/WONDER/snapshot/copy", 1.0, 2.0)
    client.do("/WONDER/snapshot/recall", 2.0, 0)
    assert client.get("/group/color", 1) == (1, 2, 3)


def test_older_clients_send_the_delay_before_the_duration(controller):
    watcher, _ = controller.subscribe()
    controller.client.do("/WONDER/source/position", 0, 1.0, 2.0, 9.0, 0.0, 500.0)
    assert [message[:6] for message in watcher.drain()] == [(POSITION, 0, 1, 2, 2, 500)]


def test_listener_position_reaches_renderers(controller):
    watcher, _ = controller.subscribe()
    controller.client.do("/WONDER/listener/position", 0, 1, 2)
    assert watcher.drain() == [("/WONDER/listener/position", 0, 1, 2)]


def test_supercollider_schedules_any_request_in_a_bundle(controller):
    client, due = controller.client, time.time() + 0.3
    requests = [("/source/activate", 1), (POSITION, 1, 1, 2, 3), ("/snapshot/take", 1)]
    client.send_packet(osc.bundle(*(osc.message(*request) for request in requests), at=due))
    assert [client.reply()[:2] for _ in requests] == [(request[0], 0) for request in requests]
    assert time.time() >= due - 0.005


def test_spaop_is_pinged_activates_twice_and_disconnects(controller):
    start = time.monotonic()
    plugin, _ = controller.subscribe("visual")
    wait_for("a ping", lambda: plugin.drain() is not None and plugin.pings)
    assert time.monotonic() - start < 3
    plugin.do("/WONDER/source/activate", 1)
    plugin.do(POSITION, 1, 1, 2, 3)
    plugin.do("/WONDER/source/activate", 1)
    assert plugin.get(POSITION, 1)[:3] == (1, 2, 3)
    for _ in range(2):
        plugin.do("/WONDER/stream/visual/disconnect")


def test_wonderosc_quark_has_its_own_addresses(controller):
    controller.client.do("/WONDER/source/groupId", 0, 1)
    assert controller.client.get("/source/groupID", 0) == (1,)
    requests = [("take", 1, "a"), ("rename", 1, "b"), ("copy", 1, 2), ("recall", 2, 0.0)]
    for name, *args in requests + [("delete", 1)]:
        controller.client.do(f"/WONDER/project/snapshot/{name}", *args)


def test_jfwonder_is_accepted_and_unused(controller):
    client = controller.client
    before = client.query()
    for name, *args in (("connect",), ("frametime", 1024), ("error", "xrun")):
        client.send(f"/WONDER/jfwonder/{name}", *args)
    assert all(message[2] == 0 for message in client.drain())
    assert client.query() == before


def test_stock_ping_rate_means_no_more_than_a_ping_a_second(stage):
    controller, start = Controller(stage, flags=["-r", 2]), time.monotonic()
    client, _ = controller.subscribe("visual")
    wait_for("two pings", lambda: client.drain() is not None and client.pings >= 2)
    assert client.pings <= time.monotonic() - start + 1.01


def test_plain_client_gets_bundles_under_heavy_load_and_the_last_position(stage):
    controller = Controller(stage, sources=256, flags=["-b"])
    watcher, _ = controller.subscribe()
    assert watcher.bundles == 0

    burst = osc.bundle(*[osc.message(POSITION, -1, 1, 2, 3)] * 4)
    for _ in ticks(25, PATIENCE):  # 25,600 positions a second
        controller.client.send_packet(burst)
        watcher.skim()
        if watcher.bundles:
            break
    assert watcher.bundles
    controller.client.send(POSITION, 255, 7, 8, 9)
    watcher.until(lambda message: message[:5] == (POSITION, 255, 7, 8, 9))
