"""The server behind the page: who gets in, and what a page can do to the controller."""

import http.client
import json
import socket

import pytest
import websocket

from rig import osc
from rig.analysis import tone
from rig.cluster import HALVES, Cluster
from rig.loopback import LOOPBACK, free_port
from rig.paths import BIN
from rig.programs import Controller, Renderer, listen
from rig.room import SMALL
from rig.wait import PATIENCE

TOKEN = "a-long-secret"


def serve(stage, *flags, sources=2):
    port = free_port(kind=socket.SOCK_STREAM)
    return Controller(stage, sources=sources, flags=["--web", port, *flags]), port


def get(port, path, **headers):
    connection = http.client.HTTPConnection(LOOPBACK, port, timeout=PATIENCE)
    connection.request("GET", path, headers=headers)
    response = connection.getresponse()
    return response.status, response.read().decode(), response.headers


def open_page(stage, port, **options):
    page = websocket.create_connection(
        f"ws://{LOOPBACK}:{port}/socket", PATIENCE, http_no_proxy=[LOOPBACK], **options
    )
    stage.callback(page.shutdown)
    return page


def hear(page, *start):
    while True:
        for message in osc.decode(page.recv()):
            if message[: len(start)] == start:
                return message


def test_only_the_pages_files_are_served(stage):
    _, port = serve(stage)
    status, text, headers = get(port, "/")
    assert status == 200 and "<html" in text
    assert "default-src 'self'" in headers["Content-Security-Policy"]
    for path in ("/../main.c", "/%2e%2e/page/index.html/x", "/.eslintrc.js", "/nothing.js"):
        assert get(port, path)[0] == 404, path
    table = {row["address"]: row for row in json.loads(get(port, "/commands.json")[1])}
    assert table["/source/method"]["args"][1]["words"] == ["wfs", "dbap", "vbap", "ambisonics"]


def test_other_sites_are_refused(stage):
    _, port = serve(stage)
    assert get(port, "/", Host=f"localhost:{port}")[0] == 200
    assert get(port, "/", Host=f"localhost.example:{port}")[0] == 403
    for options in ({"origin": "http://example.org"}, {"origin": "null"}, {"host": "example.org"}):
        with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
            open_page(stage, port, **options)


def test_a_token_is_needed_off_loopback_and_is_checked(stage):
    status, log = stage.run(BIN / "cwonder", "--room", "quad", "--web", "192.0.2.1:8080")
    assert status == 2 and "--web-token" in log
    _, port = serve(stage, "--web-token", TOKEN)
    for query in ("", "?token=", f"?token={TOKEN[:-1]}", f"?token={TOKEN}x"):
        status, _, headers = get(port, "/" + query)
        assert status == 403 and "Set-Cookie" not in headers
    with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
        open_page(stage, port)
    cookie = get(port, f"/?token={TOKEN}")[2]["Set-Cookie"].split(";")[0]
    assert hear(open_page(stage, port, cookie=cookie), "/WONDER/global/maxNoSources")[1] == 2


def test_pages_and_osc_clients_hear_of_each_other(stage):
    controller, port = serve(stage, "-b")
    one, other = open_page(stage, port), open_page(stage, port)
    for page in (one, other):
        hear(page, "/WONDER/project/state")
    one.send_binary(b"no OSC")
    one.send_binary(osc.message("/source/gain", 1, 0.5))
    for page in (one, other):
        assert hear(page, "/WONDER/source/gain") == ("/WONDER/source/gain", 1, 0.5)
    assert controller.client.get("/source/gain", 1) == (0.5,)
    one.send_binary(osc.message("/source/gain", 7, 0.5))
    assert "expected 0 or 1" in hear(one, "/WONDER/reply")[3]


def test_a_message_may_come_in_fragments(stage):
    page = open_page(stage, serve(stage, "-b")[1])
    hear(page, "/WONDER/project/state")
    message, frame = osc.message("/source/gain", 1, 0.5), websocket.ABNF.create_frame
    page.send_frame(frame(message[:7], websocket.ABNF.OPCODE_BINARY, fin=0))
    page.ping()
    page.send_frame(frame(message[7:], websocket.ABNF.OPCODE_CONT))
    assert hear(page, "/WONDER/source/gain", 1) == ("/WONDER/source/gain", 1, 0.5)


def test_a_page_too_many_is_closed(stage):
    _, port = serve(stage)
    for _ in range(32):
        hear(open_page(stage, port), "/WONDER/project/state")
    assert open_page(stage, port).recv_data()[0] == websocket.ABNF.OPCODE_CLOSE


def test_a_stalled_page_holds_up_nobody(stage):
    controller, port = serve(stage, "-b", sources=256)
    open_page(stage, port, sockopt=[(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)])
    for turn in range(200):  # 14 MB, which is more than all buffers on the way hold
        controller.client.send("/source/name", -1, f"{turn:240}")
        assert controller.client.get("/source/name", 3) == (f"{turn:240}",)
    assert hear(open_page(stage, port), "/WONDER/source/name")[2].strip() == "199"


def test_projects_are_listed(stage, controller):
    client = controller.client
    assert client.do("/project/list")
    for name in ("piece 10", "piece 9"):
        client.do("/project/save", name)
    stage.write("projects/notes.txt", "")
    client.send("/project/list")
    entries = [m[1] for m in client.until(lambda m: m[:2] == ("/WONDER/reply", "/project/list"))]
    assert entries[:-1] == ["piece 9", "piece 10"]


def ask(client, address):
    client.send(address)
    return client.until(lambda message: message[:2] == ("/WONDER/reply", address))[:-1]


def test_levels_are_the_peaks_at_the_ports(stage, jack):
    cluster = Cluster(stage)
    controller = cluster.controller()
    for node in HALVES:
        cluster.renderer(node)
    controller.wait_for("both play", lambda: cluster.is_in("ok"))
    probe = cluster.listen(jack, signal=tone(1000))
    cluster.place((0.3, -1, 2))

    def agree():
        peaks = abs(probe.read(probe.now, 4800)).max(axis=1)
        levels = ask(cluster.client, "/query/levels")[-1][1:]
        return peaks.max() > 0.01 and levels == pytest.approx(peaks, rel=0.01)

    controller.wait_for("the levels agree", agree)


def test_a_controller_without_a_room_learns_it_from_its_renderers(stage, jack):
    controller = Controller(stage)
    listen([Renderer(jack, controller.port)])
    speakers = controller.process.wait_for(
        "it knows them", lambda: ask(controller.client, "/query/room")[1:]
    )
    assert [speaker[2:5] for speaker in speakers] == [pytest.approx(p) for p in SMALL.positions]
