"""Input beyond the limits of docs/limits.md is refused quickly and clearly; at them it works."""

import os
import subprocess

import pytest

from rig import osc, wav
from rig.paths import BIN
from rig.programs import Controller

MIB = 1 << 20
SECONDS, MEGABYTES = 10, 512  # of processor time, which a busy machine does not stretch
SPEAKER = '<speaker x="1" y="2" z="3"/>'
SEGMENT = (
    '<segment numspeak="{}" startx="-20" starty="2" startz="0" endx="20" endy="2" endz="0" '
    'normalx="0" normaly="-1" normalz="0"/>'
)


def run(folder, *arguments):
    """Sanitizers reserve terabytes of addresses, so they must watch the memory themselves."""
    program = BIN / "klangfeld"
    caps = [f"--cpu={SECONDS}"]
    if b"san_init" not in program.read_bytes():
        caps.append(f"--as={MEGABYTES * MIB}")
    env = dict(os.environ)
    env["ASAN_OPTIONS"] += f":hard_rss_limit_mb={2 * MEGABYTES}"
    argv = ["prlimit", *caps, program, *arguments]
    return subprocess.run(argv, cwd=folder, env=env, capture_output=True, timeout=60)


def refusal(folder, *arguments):
    result = run(folder, *arguments)
    assert result.returncode == 1 and result.stderr.count(b"\n") == 1, result.stderr[:2000]
    return result.stderr.decode(errors="replace")


def bounce(folder, score, *flags):
    wav.write(folder / "in.wav", [0.0])
    (folder / "score").write_text(score)
    return refusal(folder, "bounce", "stereo", "score", "-i", "in.wav", "-o", "out.wav", *flags)


def repeat(form, count):
    return "".join(map(form.format, range(1, count + 1)))


def node(content):
    return f'<room><node name="a">{content}</node></room>'


LAUGHS = '<!ENTITY a0 "ha">' + "".join(f'<!ENTITY a{i + 1} "{f"&a{i};" * 10}">' for i in range(12))
ROOMS = {
    "speakers": (lambda: node(SPEAKER * 4097), "limit of 4096 loudspeakers"),
    "segments": (lambda: node(SEGMENT.format(4096) * 999), "limit of 4096 loudspeakers"),
    "one segment": (lambda: node(SEGMENT.format(2**31)), "from 0 to 4096"),
    "rows": (lambda: "1 2 3\n" * 500_000, "limit of 4096 loudspeakers"),
    "output": (lambda: '{"Loudspeakers":[{"Azimuth":0,"Elevation":0,"Channel":1e9}]}', "to 4096"),
    "skip": (lambda: '<asdf><reproduction_setup><skip number="1e9"/></reproduction_setup></asdf>',
             "to 4096"),
    "nodes": (lambda: "<room>" + repeat('<node name="n{}"/>', 257) + "</room>", "256 nodes"),
    "corners": (lambda: "<room><polygon>" + '<point x="1" y="1"/>' * 1025 + "</polygon></room>",
                "at most 1024"),
    "sources": (lambda: '<room><controller sources="1025"/></room>', "from 1 to 1024"),
    "name": (lambda: f'<room name="{"n" * 256}"/>', "at most 255 bytes"),
    "line": (lambda: "1 " * MIB, "less than 4096 bytes"),
    "size": (lambda: "{" + " " * 4 * MIB, "limit of 4 MiB"),
    "nesting": (lambda: "<a>" * 100_000, "limit of 64"),
    "JSON nesting": (lambda: '{"a":' * 100_000, "depth"),
    "attributes": (lambda: "<room" + repeat(' a{}=""', 90_000) + "/>", "limit of 256 attributes"),
    "tag": (lambda: f'<room name="{"n" * MIB}"/>', "limit of 1 MiB"),
    "names": (lambda: "<room>" + repeat("<a{}/>", 400_000), "65536 different names"),
    "DTD": (lambda: f"<!DOCTYPE room [<!ATTLIST a b (x{repeat('|x{}', 99_999)})", "64 KiB"),
    "errors": (lambda: "<room>" + "&;<a/>" * 500_000, ":1: "),
    "entities": (lambda: f'<!DOCTYPE room [{LAUGHS}]><room name="&a12;"/>', "entity declarations"),
    "defaults": (
        lambda: f'<!DOCTYPE a [<!ATTLIST a xmlns:b CDATA "{"c" * 50_000}">]><a>{"<a/>" * 99_999}',
        "defaults",
    ),
}


@pytest.mark.parametrize("case", ROOMS)
def test_rooms_beyond_a_limit(tmp_path, case):
    text, cause = ROOMS[case]
    (tmp_path / "hall").write_text(text())
    assert cause in refusal(tmp_path, "room", "check", "hall")


def test_a_room_at_the_limits_is_exported_and_read_again(tmp_path):
    text = node(SEGMENT.format(4096)).replace("<node", '<controller sources="1024"/><node')
    (tmp_path / "hall").write_text(text)
    assert run(tmp_path, "room", "import", "hall", "-o", "again.xml").returncode == 0
    assert b"row        4096 loudspeakers" in run(tmp_path, "room", "check", "again.xml").stdout


@pytest.mark.parametrize(
    "doctype, cause",
    [
        ('SYSTEM "pipe"', None),
        ('[<!ENTITY e SYSTEM "pipe">]', "entity declarations"),
        ('[<!ENTITY % e SYSTEM "pipe"> %e;]', "entity declarations"),
    ],
)
def test_xml_opens_no_other_file(tmp_path, doctype, cause):
    os.mkfifo(tmp_path / "pipe")  # opening it would hang
    text = node(SPEAKER + ("&e;" if cause else ""))
    (tmp_path / "hall").write_text(f"<!DOCTYPE room {doctype}>{text}")
    result = run(tmp_path, "room", "check", "hall")
    assert cause.encode() in result.stderr if cause else result.returncode == 0


def test_a_huge_file_is_not_read_to_its_end(tmp_path):
    with open(tmp_path / "huge", "wb") as file:
        file.truncate(1 << 34)
    assert "limit of 4 MiB" in refusal(tmp_path, "room", "check", "huge")
    assert "limit of 64 MiB" in bounce(tmp_path, "", "--project", "huge")


@pytest.mark.parametrize(
    "content, cause",
    [
        (lambda: repeat('<snapshot id="{}"/>', 4097), "limit of 4096 snapshots"),
        (lambda: "<a/>" * 4 * MIB, "elements and attributes"),
        (lambda: '<snapshot id="1"><source id="1024"/></snapshot>', "from 0 to 1023"),
    ],
    ids=["snapshots", "elements", "sources"],
)
def test_projects_beyond_a_limit(tmp_path, content, cause):
    (tmp_path / "piece").write_text(f"<cwonder_project><scenario/>{content()}</cwonder_project>")
    assert cause in bounce(tmp_path, "", "--project", "piece")


def test_scores_beyond_a_limit(tmp_path):
    assert "limit of 4096 values" in bounce(tmp_path, "0 /source/weights 0" + " 1" * MIB)
    assert "from 0 to 1023" in bounce(tmp_path, "0 /source/mute 1024 1")
    assert "at most 255 bytes" in bounce(tmp_path, "0 /source/name 0 " + "n" * 256)


def test_snapshots_stop_where_the_project_could_not_be_loaded_again(stage):
    controller = Controller(stage)
    client = controller.client
    client.do("/project/create", "piece")
    (path,) = stage.dir.rglob("piece.xml")
    snapshot = '<snapshot id="1">' + f"<note>{'n' * 4096}</note>" * 8192 + "</snapshot>"
    path.write_text(f"<cwonder_project><scenario/>{snapshot}</cwonder_project>")
    client.do("/project/load", "piece")
    assert "limit of 64 MiB" in client.ask("/snapshot/copy", 1, 2).text
    client.do("/snapshot/delete", 1)
    client.do("/snapshot/take", 2)


def test_waiting_messages(stage):
    client = Controller(stage, flags=["-b"]).client
    late = ("/source/mute", 0, 1, 1000.0)
    element = osc.message(*late)
    bundle = b"#bundle\0" + bytes(8) + (len(element).to_bytes(4, "big") + element) * 1024
    for _ in range(32):
        client.send_packet(bundle)
        assert client.drain() == []
    assert "the limit is 32768" in client.ask(*late).text
    client.do("/master/mute", 1)


def test_clients(stage):
    controller = Controller(stage)
    for _ in range(256):
        stage.client(controller.port).do("/WONDER/stream/timer/connect")
    assert "256 clients" in controller.client.ask("/WONDER/stream/timer/connect").text
