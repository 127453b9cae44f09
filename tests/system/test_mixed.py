"""Our renderer under other controllers, and our controller feeding other renderers."""

import numpy as np

from rig import law, osc
from rig.expect import expect
from rig.foreign import ForeignController, polygon
from rig.netns import Host, join
from rig.programs import Renderer, listen
from rig.room import SMALL

CONNECT = "/WONDER/stream/render/connect"
BEHIND, FOCUSED = (1.0, -2.0, 2.0), (2.0, 1.0, 2.0)


def greet_as_the_original(mock, peer):
    mock.send(peer, "/WONDER/global/maxNoSources", 2)
    mock.send_packet(peer, polygon(SMALL))
    mock.send(peer, "/WONDER/source/activate", 0)
    mock.send(peer, "/WONDER/source/type", 0, 1)
    mock.send(peer, "/WONDER/source/angle", 0, 0.0)
    mock.send(peer, "/WONDER/source/position3D", 0, *BEHIND)
    mock.send(peer, "/WONDER/source/dopplerEffect", 0, 1)
    mock.send(peer, "/WONDER/source/deactivate", 1)
    mock.send(peer, "/WONDER/reply", CONNECT, 0, "connected")


def greet_as_osc_kreuz(mock, peer):
    mock.send_packet(peer, polygon(SMALL))
    mock.send(peer, "/WONDER/global/maxNoSources", 2)
    for source in range(2):
        mock.send(peer, "/WONDER/source/activate", source)


def test_renderer_follows_the_original_controller(jack):
    mock = ForeignController(jack.stage)
    renderer = Renderer(jack, mock.port)
    message, peer = mock.hear(CONNECT)
    assert message[1:] == (renderer.name,)
    greet_as_the_original(mock, peer)
    probe = listen([renderer])
    expect(probe, law.point(SMALL, BEHIND))
    mock.send(peer, "/WONDER/stream/render/ping", 41)
    assert mock.hear("/WONDER/stream/render/pong")[0][1:] == (41,)
    mock.send(peer, "/WONDER/source/position", 0, *FOCUSED[:2], 0.1, 0.1)
    expect(probe, law.point(SMALL, FOCUSED))
    mock.send(peer, "/WONDER/source/position3D", 0, *BEHIND)
    mock.send(peer, "/WONDER/source/type", 0, 0)
    mock.send(peer, "/WONDER/source/angle", 0, 80.0, 0.1)
    expect(probe, law.plane(SMALL, BEHIND, 80))
    mock.send(peer, "/WONDER/source/deactivate", 0)
    expect(probe, law.silence(SMALL))


def test_renderer_follows_osc_kreuz(jack):
    mock = ForeignController(jack.stage, second_socket=True)
    renderer = Renderer(jack, mock.port)
    mock.hear(CONNECT)  # it may answer only the second
    _, peer = mock.hear(CONNECT)
    greet_as_osc_kreuz(mock, peer)
    probe = listen([renderer])
    for position in np.linspace(BEHIND, FOCUSED, 10):
        mock.send(peer, "/WONDER/source/position3D", 0, *map(float, position), 0.05)
    focused = law.point(SMALL, FOCUSED)
    assert not np.allclose(focused.gains, law.point(SMALL, FOCUSED, inside=False).gains)
    expect(probe, focused)
    greet_as_osc_kreuz(mock, peer)  # the polygon comes twice
    expect(probe, focused)


def test_renderers_on_one_host_share_a_multicast_group(jack):
    stage, group = jack.stage, ("239.77.0.1", 58400)
    desk, node = join(Host(stage), Host(stage))
    desk.route_multicast()
    node.route_multicast()
    with desk.host.entered():
        mock = ForeignController(stage, desk.address, second_socket=True)
    flags = ["--bind", node.address, "-i", desk.address, "--multicast", "%s:%d" % group]
    halves = SMALL.with_segments(SMALL.segments[:2]), SMALL.with_segments(SMALL.segments[2:])
    with node.host.entered():
        renderers = [Renderer(jack, mock.port, half, flags) for half in halves]
    greeted = set()
    while len(greeted) < 2:
        _, peer = mock.hear(CONNECT)
        greet_as_osc_kreuz(mock, peer)
        greeted.add(peer)
    probe = listen(renderers)
    for position in (BEHIND, FOCUSED):
        packet = osc.message("/WONDER/source/position3D", 0, *position, 0.05)
        mock.send_packet(group, packet)
        expect(probe, law.point(SMALL, position))


def test_original_renderer_gets_only_messages_that_it_knows(controller):
    known = {
        "activate": ["i"],
        "deactivate": ["i"],
        "type": ["ii", "iif"],
        "dopplerEffect": ["ii", "iif"],
        "angle": ["if", "iff", "ifff"],
        "position3D": ["ifff", "iffff", "ifffff"],
    }
    watcher, do = controller.subscribe()[0], controller.client.do
    do("/source/gain", 0, 0.5)
    do("/master/gain", 0.5)
    do("/source/position", "all", 1, 2, 1)
    do("/snapshot/take", 1)
    do("/project/save", "piece")
    do("/snapshot/recall", 1, 2)
    do("/project/load", "piece")
    messages = watcher.drain()
    assert messages and watcher.bundles == 0
    for address, *args in messages:
        types = "".join(type(arg).__name__[0] for arg in args)
        if address != "/WONDER/listener/position":
            assert types in known[address.removeprefix("/WONDER/source/")]


def test_original_renderer_sees_a_muted_source_as_inactive(controller):
    watcher, do = controller.subscribe()[0], controller.client.do
    do("/source/mute", 0, 1)
    assert watcher.drain() == [("/WONDER/source/deactivate", 0)]
    assert ("/WONDER/source/deactivate", 0) in controller.subscribe()[1]
    do("/source/position3D", 0, 1, 2, 3)
    watcher.drain()
    do("/source/mute", 0, 0)
    messages = [message[:5] for message in watcher.drain()]
    assert messages[0] == ("/WONDER/source/activate", 0)
    assert ("/WONDER/source/position3D", 0, 1, 2, 3) in messages
