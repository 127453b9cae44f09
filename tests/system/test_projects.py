"""Project files: what is written, what is read, and what happens when either fails."""

import resource
import signal
import xml.etree.ElementTree as ET

import pytest

from rig import osc
from rig.programs import Controller

POSITION = "/source/position3D"
SOURCE = '<source id="0" name="violin" type="1" posx="1.5" posy="-2" angle="0"/>'
ODD_NAME = "Flöte & <Bläser> \"à\" 'deux'\t\n ♫"


def project(scenario=SOURCE, rest=""):
    content = f"<scenario>\n{scenario}\n</scenario>{rest}"
    return f'<cwonder_project name="p">\n{content}</cwonder_project>'


@pytest.fixture
def folder(stage):
    return stage.dir / "projects"


@pytest.fixture
def client(controller):
    return controller.client


@pytest.fixture
def put(folder):
    def put(text, name="piece.xml", encoding="utf-8"):
        folder.mkdir(exist_ok=True)
        (folder / name).write_bytes(text.encode(encoding))
        return folder / name

    return put


def test_everything_comes_back_in_another_controller(stage, client):
    changes = {
        "position3D": (0.1, -1e-7, 3.3),
        "type": (0,),
        "angle": (33.3,),
        "dopplerEffect": (0,),
        "name": (ODD_NAME,),
        "color": (1, 2, 3),
        "groupID": (1,),
        "rotationDirection": (1,),
        "scalingDirection": (1,),
        "gain": (0.3,),
        "mute": (1,),
    }
    client.do("/WONDER/group/activate", 1)
    client.do("/WONDER/group/position", 1, 0.7, 5)
    client.do("/WONDER/group/color", 1, 4, 5, 6)
    client.do("/master/gain", 0.7)
    for name, args in changes.items():
        client.do(f"/WONDER/source/{name}", 0, *args)
    client.do("/WONDER/project/save", "piece")
    other = Controller(stage).client
    other.do("/source/activate", 1)
    other.do("/WONDER/project/load", "piece.xml")
    assert other.query() == client.query()
    assert other.get("/source/name", 0) == (ODD_NAME,)


def test_create_writes_the_file_empties_the_scene_and_never_overwrites(client, folder):
    client.do("/WONDER/project/createWithoutScore", "piece")
    assert ET.parse(folder / "piece.xml").find("scenario/source") is None
    assert client.ask(POSITION, 0, 1, 2, 3).status == 1
    client.do("/source/activate", 1)
    client.do("/WONDER/project/save")
    saved = (folder / "piece.xml").read_bytes()
    assert b"<source" in saved
    assert client.ask("/WONDER/project/createWithoutScore", "piece").status == 1
    assert (folder / "piece.xml").read_bytes() == saved
    client.do(POSITION, 1, 1, 2, 3)


def test_save_as_changes_where_later_saves_go(client, folder):
    client.do("/project/save", "first")
    first = (folder / "first.xml").read_bytes()
    client.do("/project/save", "Stück & <2>")
    client.do("/source/name", 0, "later")
    client.do("/project/save")
    assert (folder / "first.xml").read_bytes() == first
    assert ET.parse(folder / "Stück & <2>.xml").find(".//source").get("name") == "later"


def test_project_without_a_name_takes_the_first_free_one(stage, client, folder):
    for each in (client, client, Controller(stage).client):
        each.do("/project/save")
    assert {path.name for path in folder.iterdir()} == {"untitled.xml", "untitled-2.xml"}


def test_plain_project_has_only_wonders_attributes(client, folder):
    common = {"id", "posx", "posy", "colorR", "colorG", "colorB"}
    required = {"id", "name", "type", "posx", "posy", "angle"}
    allowed = {
        "cwonder_project": {"name"},
        "scenario": set(),
        "snapshot": {"id", "name"},
        "group": common,
        "source": common | required | {"posz", "groupId", "invRotation", "invScaling", "doppler"},
    }
    client.do("/group/activate", 1)
    client.do("/source/gain", 0, 0.5)
    client.do("/project/save", "piece")
    assert ET.parse(folder / "piece.xml").find(".//source").get("kf-gain") == "0.5"
    client.do("/project/load", "piece")
    client.do("/source/gain", 0, 1)
    client.do("/snapshot/take", 1)
    client.do("/project/save")
    tree = ET.parse(folder / "piece.xml")
    assert {element.tag for element in tree.iter()} == set(allowed)
    assert all(set(element.attrib) <= allowed[element.tag] for element in tree.iter())
    assert all(required <= set(source.attrib) for source in tree.iter("source"))


def test_old_project_gets_the_default_height_and_keeps_its_numbers(client, put):
    source = '<source angle="0" posy="0.1" posx="1.2345678901234" type="1" name="" id="1"/>'
    path = put('<!DOCTYPE cwonder_project SYSTEM "missing.dtd">' + project(source))
    client.do("/project/load", "piece")
    assert client.get(POSITION, 1)[:3] == pytest.approx((1.2345679, 0.1, 2))
    assert client.get("/source/color", 1) == (0, 255, 0)
    client.do("/project/save")
    saved = ET.parse(path).find(".//source")
    assert [float(saved.get(f"pos{axis}")) for axis in "xyz"] == [1.2345678901234, 0.1, 2]


@pytest.mark.parametrize("encoding", ["ISO-8859-1", "windows-1252", "UTF-16", "UTF-8"])
def test_declared_encoding_is_read(client, put, encoding):
    head = f'<?xml version="1.0" encoding="{encoding}"?>'
    path = put(head + project(SOURCE.replace("violin", "Flöte")), encoding=encoding)
    client.do("/project/load", "piece")
    assert client.get("/source/name", 0) == ("Flöte",)
    client.do("/source/name", 0, ODD_NAME)
    client.do("/project/save")
    assert ET.parse(path).find(".//source").get("name") == ODD_NAME


@pytest.mark.parametrize("name", [b"Fl\xf6te", b"a\x01b", b"\xef\xbf\xbf", b"\xed\xa0\x80"])
def test_name_that_xml_cannot_hold_does_not_spoil_the_file(client, folder, name):
    packet = osc.message("/source/name", 0, "?" * len(name))
    client.send_packet(packet.replace(b"?" * len(name), name))
    client.do("/project/save", "piece")
    ET.parse(folder / "piece.xml")
    client.do("/project/load", "piece")


def test_unknown_elements_and_attributes_survive(client, put):
    source = SOURCE.replace("/>", ' mood="calm"><note>solo</note></source>')
    snapshot = f'<snapshot id="1" name="a" cue="7">{source}</snapshot>'
    text = project(source + '<light on="1"/>', snapshot + '<score file="s.mid"/>')
    path = put(text.replace('name="p"', 'name="p" by="me"').replace("<scenario", '<scenario x="y"'))
    client.do("/project/load", "piece")
    client.do(POSITION, 0, 1, 2, 3)
    client.do("/project/save")
    root = ET.parse(path).getroot()
    assert root.get("by") == "me"
    for wanted in ("scenario[@x='y']/light[@on='1']", "score[@file]", "snapshot[@cue='7']"):
        assert len(root.findall(wanted)) == 1
    assert len(root.findall("*/source[@mood='calm'][note='solo']")) == 2


def test_sources_beyond_the_limit_are_reported_and_kept(client, put):
    path = put(project(SOURCE + SOURCE.replace('id="0"', 'id="700"')))
    assert "source" in client.do("/project/load", "piece").text
    client.do("/project/save")
    assert [source.get("id") for source in ET.parse(path).iter("source")] == ["0", "700"]


def test_load_changes_the_master_gain_only_if_the_file_has_one(client, put):
    put(project(), "plain.xml")
    put(project().replace("<scenario", '<scenario kf-master-gain="0.25"'))
    client.do("/master/gain", 0.5)
    for name, gain in (("plain", 0.5), ("piece", 0.25)):
        client.do("/project/load", name)
        assert client.query("/master/gain")[0][1] == gain


def test_save_stores_where_a_glide_is_heading(client, folder):
    client.do(POSITION, 0, 7, 8, 9, 1000)
    client.do("/project/save", "piece")
    assert float(ET.parse(folder / "piece.xml").find(".//source").get("posx")) == 7


def test_messages_right_behind_a_load_act_on_the_loaded_scene(client, put, folder):
    put(project(SOURCE.replace('id="0"', 'id="1"')))
    requests = [("/project/load", "piece"), (POSITION, 1, 4, 5, 6), ("/project/save", "copy")]
    client.send_packet(osc.bundle(*(osc.message(*request) for request in requests)))
    assert [client.reply().status for _ in requests] == [0, 0, 0]
    assert client.get(POSITION, 1)[:3] == (4, 5, 6)
    saved = ET.parse(folder / "copy.xml").find(".//source")
    assert (saved.get("name"), float(saved.get("posx"))) == ("violin", 4)


@pytest.mark.parametrize(
    "good, bad, cause",
    [
        ('"1.5"', '"left"', "posx"),
        ('"1.5"', '"nan"', "posx"),
        ('posy="-2"', "", "posy"),
        ('type="1"', 'type="5"', "type"),
        ('id="0"', 'id="-3"', "id"),
        ('id="0"', 'id="1024"', "id"),
        ("/>", "/>" + SOURCE, "id 0 already"),
        ("violin", "a < b", "<"),
    ],
)
def test_failed_load_names_file_line_and_cause_and_changes_nothing(client, put, good, bad, cause):
    path = put(project(SOURCE.replace(good, bad)))
    before, text = client.query(), path.read_bytes()
    reply = client.ask("/project/load", "piece")
    assert reply.status == 1
    assert "piece.xml:3" in reply.text and cause in reply.text
    assert client.query() == before
    client.do("/project/save")
    assert path.read_bytes() == text


@pytest.mark.parametrize("text", [None, "", "<speakerarray/>", project()[:-9]])
def test_file_that_is_missing_or_no_project_is_named(client, put, text):
    if text is not None:
        put(text)
    reply = client.ask("/project/load", "piece")
    assert reply.status == 1 and "piece.xml" in reply.text


def test_paths_stay_inside_the_project_folder(stage, client, put, folder):
    put(project())
    outside = stage.write("outside.xml", project())
    (folder / "link.xml").symlink_to(outside)
    (folder / "up").symlink_to(stage.dir)
    for name in ("../outside", "up/outside", "link", str(outside)):
        assert client.ask("/project/load", name).status == 1, name
        client.ask("/project/save", name)
    for name in ("../new", "up/new", "up/../new", str(stage.dir / "new"), ""):
        assert client.ask("/project/createWithoutScore", name).status == 1, name
    assert outside.read_text() == project()
    assert not (stage.dir / "new.xml").exists()


def test_full_disk_leaves_the_old_file_whole(controller, client, put, folder):
    path = put(project(rest="<note>padding</note>" * 1000))
    old = path.read_bytes()
    client.do("/project/load", "piece")
    _, hard = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.prlimit(controller.process.pid, resource.RLIMIT_FSIZE, (4096, hard))
    reply = client.ask("/project/save")
    assert reply.status == 1 and "piece.xml" in reply.text
    assert path.read_bytes() == old
    assert list(folder.iterdir()) == [path]
    resource.prlimit(controller.process.pid, resource.RLIMIT_FSIZE, (hard, hard))
    client.do("/project/save")


def test_kill_during_a_save_leaves_a_whole_file(controller, client, put, folder):
    path = put(project(rest=f"<note>{'padding ' * 100}</note>" * 2000))
    client.do("/project/load", "piece")
    untouched = path.stat().st_mtime_ns
    client.send("/project/save")

    def is_writing():  # polled in bursts, since the moment is short
        looks = (len(list(folder.iterdir())) > 1 for _ in range(2000))
        return any(looks) or path.stat().st_mtime_ns != untouched

    controller.process.wait_for("the save has begun", is_writing)
    controller.process.stop(signal.SIGKILL)
    assert len(ET.parse(path).findall("note")) == 2000
    successor = Controller(controller.stage).client
    successor.do("/project/load", "piece")
    successor.do("/project/save")


def test_basic_mode_has_no_projects(stage, put):
    put(project())
    client = Controller(stage, flags=["-b"]).client
    for request in (("load", "piece"), ("save", "new"), ("createWithoutScore", "new")):
        assert client.ask(f"/project/{request[0]}", request[1]).status == 1
