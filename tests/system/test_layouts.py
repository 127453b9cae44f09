"""Tables and other programs' layouts come out with the right axes, outputs and trims."""

import json
import subprocess
from xml.etree import ElementTree

import pytest

from rig.paths import BIN


@pytest.fixture
def run(tmp_path):
    def run_import(text, encoding="utf-8"):
        path = tmp_path / "hall.dat"
        path.write_bytes(text.encode(encoding))
        command = [BIN / "klangfeld", "room", "import", path]
        return subprocess.run(command, capture_output=True, text=True, timeout=20)

    return run_import


def room_of(result):
    assert result.returncode == 0, result.stderr
    return ElementTree.fromstring(result.stdout)


def values(room, names="x y z"):
    found = [float(s.get(name, 0)) for s in room.iter("speaker") for name in names.split()]
    return pytest.approx(found, abs=1e-4)


def roles(room):
    return [s.get("role", "main") for s in room.iter("speaker")]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
@pytest.mark.parametrize(
    "text",
    [
        "# Bühne\n0 2.5 0 // centre\n\n1\t0  0\n",
        "0,0 2,5 0,0\r1,0 0,0 0,0\r",
        "0, 2.5, 0\n1, 0, 0",
        "Bühne;;\r\nZ;Y;X\r\n0;2,5;0\r\n;;\r\n0;0;1\r\n",
        '#,name,"x [mm]",y (cm),z\n2,"R, low",1000,0,0\n1,C,0,250,0',
        "id\tazimuth [°]\tdist\n0\t0\t2.5\n1\t-90\t1",
        "az [rad] el [rad] r\n0 0 2.5\n-1.570796 0 1",
        "azimuth (clockwise),radius\n0,2.5\n90,1",
        "# +x is front, +y is left, in cm\n250 0 0\n0 -100 0",
        "x front, y left\nx,y,z\n2.5,0,0\n0,-1,0",
        "# y x z\n2.5 0 0\n0 1 0",
        "front,left,up\n2.5,0,0\n0,-1,0",
        "IEM CUBE\nx,y,z\n2.5,0,0\n0,1,0",
        "IEM CUBE\nx,y,z\n0,2.5,0\n1,0,0",
    ],
)
def test_one_table_in_many_forms(run, text, encoding):
    assert values(room_of(run(text, encoding))) == [0, 2.5, 0, 1, 0, 0]


def test_table_with_trims_and_a_gap(run):
    room = room_of(run("ch,x,y,gain [linear],delay [ms],sub\n3,0,1,0.1,2,yes\n1,1,1,,,"))
    assert roles(room) == ["main", "unused", "subwoofer"]
    assert values(room, "gain delay") == [0, 0, 0, 0, -20, 0.002]
    assert (room.get("name"), room.get("method")) == ("hall", "vbap")


def test_ssr(run):
    first = '<first><position x="2" y="0"/><orientation azimuth="180"/></first>'
    room = room_of(
        run(
            f'<asdf><reproduction_setup><linear_array number="3">{first}'
            '<last><position x="2" y="0.5"/></last></linear_array><skip/>'
            f'<circular_array number="2">{first}<last><angle azimuth="90"/></last>'
            "</circular_array></reproduction_setup></asdf>"
        )
    )
    assert values(room, "x y") == [0, 2, -0.25, 2, -0.5, 2, 0, 0, 0, 2, -2, 0]
    assert values(room, "normalx normaly") == [0, -1, 0, -1, 0, -1, 0, 0, 0, -1, 1, 0]
    assert (roles(room)[3], room.get("method")) == ("unused", "wfs")


def test_iem(run):
    real = {"Azimuth": 90, "Elevation": 30, "Radius": 2, "Channel": 2, "Gain": 10}
    layout = {"Name": "Dome", "Loudspeakers": [real, {**real, "IsImaginary": True}]}
    room = room_of(run(json.dumps({"LoudspeakerLayout": layout})))
    assert values(room, "x y z gain") == [0, 0, 0, 0, -(3**0.5), 0, 1, 20]
    assert room.get("name") == "Dome"


@pytest.mark.parametrize(
    "body",
    [
        '<SPEAKER_2 GAIN="-3"><POSITION X="1" Y="2" Z="3"/></SPEAKER_2>',
        '<SPEAKER_GROUP CARTESIAN_POSITION="(1, 1, 1)"><SPEAKER SPEAKER_PATCH_ID="2" GAIN="-3" '
        'CARTESIAN_POSITION="(0, 1, 2)"/></SPEAKER_GROUP>',
    ],
)
def test_spatgris(run, body):
    room = room_of(run(f"<SPEAKER_SETUP>{body}</SPEAKER_SETUP>"))
    assert values(room, "x y z gain") == [0, 0, 0, 0, 1, 2, 3, -3]


@pytest.mark.parametrize(
    "text, cause",
    [
        ("1 2 3 4", ":1: expected 3 values"),
        ("1 2 3\n1 nan 3", ":2: "),
        ("x,y\n1,2\n#REF!,2", "#REF!"),
        ("", "is empty"),
        ("1 2 1e9", "within 10000 m"),
        ("a,b,c\n1,2,3", ":1: expected a header"),
        ("x [yd],y\n1,2", "unknown unit"),
        ("x;y\n1,5;2.5", "mixes decimal"),
        ("x [mm];y [mm]\n1.250;0", "thousands"),
        ("x,y,gain\n1,2,1", "gain has no unit"),
        ("x,y,delay\n1,2,0.2", "delay has no unit"),
        ("ch,x,y\n1,1,2\n1,2,2", ":3: output 1 has"),
        ("# x front\n1 2 3", "axes are unclear"),
        ("x,y,sub\n1,2,1", "no loudspeakers but subwoofers"),
        pytest.param("1 2 3\n" * 4097, "limit of 4096", id="too many"),
        ("<SPEAKER_SETUP/>", "no loudspeakers"),
        ("<cwonder_project/>", "is a project"),
        ("{}", "expected an IEM layout"),
    ],
)
def test_refusals_name_the_cause(run, text, cause):
    result = run(text)
    assert result.returncode > 0 and "hall.dat" in result.stderr and cause in result.stderr
