"""Files as people save them give the same result, or a message that names the cause."""

import shutil

import numpy as np
import pytest

from rig import wav
from rig.paths import BIN, ROOT
from rig.programs import Controller

ROOM = '<room name="Bühne">\n<node name="a">\n<speaker x="1.5" y="2" z="0"/></node></room>\n'


@pytest.fixture
def run(stage):
    def run_on(content, *arguments):
        data = content if isinstance(content, bytes) else content.encode()
        (stage.dir / "file").write_bytes(data)
        return stage.run(BIN / "klangfeld", *arguments)

    return run_on


def declaration(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n'


@pytest.mark.parametrize(
    "content",
    [
        ROOM.encode("latin-1"),
        (declaration("UTF-8") + ROOM).encode("utf-16"),
        (declaration("UTF-8") + ROOM).encode("cp1252"),
        (declaration("UTF-16") + ROOM).encode(),
        (declaration("ISO-8859-1") + ROOM).encode("utf-8-sig"),
        (declaration("macintosh") + ROOM.replace("\n", "\r")).encode("mac-roman"),
        ("\n  " + declaration("UTF-8") + ROOM + "\x1a").encode(),
        ROOM.encode() + b"<!-- caf\xe9 -->",
    ],
    ids=range(8),
)
def test_xml_in_any_encoding(run, content):
    status, text = run(content, "room", "import", "file")
    assert status == 0 and 'name="Bühne"' in text and '<speaker x="1.5" y="2"' in text


@pytest.mark.parametrize("number, cause", [("1,5", "decimal point"), ("\u22121.5", "ASCII")])
def test_a_number_is_never_read_in_part(run, number, cause):
    content = "\n" + declaration("UTF-8") + ROOM.replace("1.5", number)
    status, text = run(content, "room", "import", "file")
    assert status == 1 and "file:5: x: " in text and cause in text


@pytest.mark.parametrize(
    "line, result",
    [
        ("export\tNEG_DELAY=3.5", 'negdelay="3.5"'),
        ("NEG_DELAY= # none", 'negdelay="20"'),
        ("NEG_DELAY = 3.5", "no spaces around ="),
        ("NEG_DELAY= 3.5", "no spaces around ="),
        ("NEG_DELAY=3,5", "decimal point"),
    ],
)
def test_cluster_conf(stage, line, result):
    shutil.copytree(ROOT / "config/lab", stage.dir / "lab")
    stage.write("lab/cluster.conf", line)
    assert result in stage.run(BIN / "klangfeld", "room", "import", "lab")[1]


@pytest.mark.parametrize(
    "line, result",
    [
        ('"1 2 3";"1";"0";"0.5"', "position3D 0 1 2 3"),
        ("1;2;3;1;0;0.5;;", "position3D 0 1 2 3"),
        ("1 2 3; 1; 0", "expected x y z; gain; mute; blur"),
        ("1;2;3;1;;0.5", "value 5 is missing"),
        ("1,5 2 3; 1; 0; 0", "decimal point"),
        ("#REF!;2;3;1;0;0", "#REF!"),
        ("", "is empty"),
    ],
)
def test_dbap_sources(run, line, result):
    assert result in run(line, "dbap", "score", "-s", "file")[1]


def test_an_open_quote_and_a_repeated_snapshot(stage, run):
    wav.write(stage.dir / "in.wav", [0.0])
    stage.write("empty", "")
    bounce = "bounce", "-i", "in.wav", "-o", "out.wav", "stereo"
    assert "file:1: expected a closing quote" in run('0 /source/name 0 "a', *bounce, "file")[1]
    project = '<cwonder_project><scenario/><snapshot id="1"/><snapshot id="1"/></cwonder_project>'
    assert "id 1 already" in run(project, *bounce, "empty", "--project", "file")[1]


@pytest.mark.parametrize(
    "content, result",
    [
        ("x [cm];y [cm];z [cm];file\n150;-25,5;0;in.wav", "\n1.5,-0.255,0,"),
        ("x [yd];y;z;file\n1;2;0;in.wav", "file:1: expected the heading x"),
        ("1 2 0 in.wav\n" * 16385, "limit of 16384 points"),
    ],
    ids=["centimetres", "yards", "too many"],
)
def test_measured_points(stage, run, content, result):
    wav.write(stage.dir / "in.wav", np.random.default_rng(1).normal(0, 0.1, 24000))
    field = "measure", "field", "stereo", "in.wav", "file", "--source", "0,2,0", "--csv"
    assert result in run(content, *field)[1]


def test_a_damaged_state_gives_what_it_can(stage):
    config = ROOT / "config/lab/cwonder_config.xml"
    first = Controller(stage, config=config)
    first.client.do("/master/gain", 0.5)
    first.process.stop()
    (path,) = stage.dir.rglob("*.scene")
    text = path.read_text() + "0 /master/gain 0,7\n"
    path.write_text(text, encoding="utf-8-sig", newline="\r\n")
    second = Controller(stage, config=config, port=first.port, flags=["--resume"])
    assert second.client.query("/master/gain")[0][1] == 0.5
    assert "decimal point" in second.process.log
