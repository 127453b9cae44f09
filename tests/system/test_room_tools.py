"""Presets, and klangfeld room check and plot."""

import re
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

from rig.paths import BIN, ROOT


def room(*arguments, status=0):
    command = [BIN / "klangfeld", "room", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == status, done.stderr
    return done.stderr if status else done.stdout


def positions(name):
    speakers = ElementTree.fromstring(room("import", name)).iter("speaker")
    return np.array([[float(s.get(axis, 0)) for axis in "xyz"] for s in speakers])


def test_every_listed_preset_is_sound():
    names = [re.sub(":N.*", ":24", line.split()[0]) for line in room("presets").splitlines()]
    assert len(names) == 16
    for name in names + ["octagon", "dodecahedron", "ring64", "ring-64"]:
        assert "warning" not in room("check", name), name


def test_surround_has_the_order_of_wav_files():
    x, y, _ = np.delete(positions("5.1"), 3, axis=0).T
    assert np.degrees(np.arctan2(-x, y)) == pytest.approx([30, -30, 0, 110, -110])
    assert "5 main, 1 subwoofer" in room("check", "5.1")


@pytest.mark.parametrize("name", ["dodecahedron1", "dodecahedron2"])
def test_dodecahedra_are_regular(name):
    p = positions(name) / 2
    for cosines in np.sort(p @ p.T):
        assert cosines == pytest.approx([-1] + [-(0.2**0.5)] * 5 + [0.2**0.5] * 5 + [1])


def test_lab_is_the_folder():
    def parts(name):
        words = room("import", name).split('"')
        return [float(w) if re.fullmatch(r"-?\d+(\.\d+)?(e-\d+)?", w) else w for w in words]

    assert parts("lab") == pytest.approx(parts(ROOT / "config/lab"), abs=1e-9)


def test_figures():
    report = room("check", "line:11:0.2")
    for text in ["2.000 x 0.000 x 0.000", "0.200 m", "850 Hz", f"{np.hypot(2.1, 4):.3f} m"]:
        assert text in report
    assert "wfs" in room("check", "ring:36") and "vbap" in room("check", "ring:35")


@pytest.mark.parametrize("name", ["ring:2", "ring:8:0", "ring:x", "line:5000", "line:4:1:1"])
def test_wrong_dimensions(name):
    assert "expected" in room("check", name, status=1)


def test_warnings_in_a_concave_room(tmp_path):
    corners = [(0, 0), (6, 0), (6, 2), (2, 2), (2, 6), (0, 6)]
    # The first faces away from the centre, but into the room; the second does the opposite.
    speakers = [(5, 2, -1), (4, 2, 1), (1, 0, 1), (1, 0, 1)]
    points = "".join(f'<point x="{x}" y="{y}"/>' for x, y in corners)
    row = '<speaker x="{}" y="{}" z="0" normalx="0" normaly="{}" normalz="0"/>'
    path = tmp_path / "room.xml"
    path.write_text(
        f'<room><centre x="1" y="5" z="0"/><polygon>{points}</polygon><wfs negdelay="1"/>'
        f'<node name="a">{"".join(row.format(*s) for s in speakers)}</node></room>'
    )
    report = room("check", path)
    for text in ["outwards: 2\n", "earlier one: 4\n", "less than the 2.800 m"]:
        assert text in report


def test_plot(tmp_path):
    for name, start in [("a.png", b"\x89PNG"), ("a.svg", b"<?xml")]:
        room("plot", "7.1.4", "-o", tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
    assert ".png or .svg" in room("plot", "quad", "-o", tmp_path / "a.gif", status=1)
    assert "-o FILE" in room("plot", "quad", status=2)
