"""klangfeld field, against sums of monopoles and the findings of Geitner's chapter 4."""

import numpy as np
import pytest

from rig import law
from rig.paths import BIN
from rig.room import LAB

C = law.SOUND_SPEED
CENTRE = np.array([0, 5.7125 / 2, 2])
# The lab's wall at y = 0: 48 loudspeakers at a height of 2 m, and 4 at 0.2 m.
WALL = LAB.with_segments(LAB.segments[20:])


def field(stage, room, *flags, sets=(), source=None):
    """The points, and the value at each."""
    flags += tuple(word for line in sets for word in ("--set", line))
    if source is not None:
        flags += ("--source", ",".join(map(str, source)))
    argv = ("field", room, "--resolution", 40, *flags, "-o", "field.csv")
    status, log = stage.run(BIN / "klangfeld", *argv)
    assert status == 0, log
    rows = np.loadtxt(stage.dir / "field.csv", delimiter=",", skiprows=1, ndmin=2)
    return rows[:, :3], rows[:, 3] + 1j * rows[:, 4] if rows.shape[1] == 5 else rows[:, 3]


def distances(points, others):
    return np.linalg.norm(np.atleast_2d(points)[:, None] - np.atleast_2d(others), axis=2)


def monopoles(points, positions, drive, frequency):
    """Equation 4.7."""
    r = distances(points, positions)
    return (drive.gains / r * np.exp(-2j * np.pi * frequency * (drive.delays + r / C))).sum(axis=1)


def ricker(frequency, time):
    u = (np.pi * frequency * time) ** 2
    return (1 - 2 * u) * np.exp(-u)


def misfit(values, expected):
    return np.linalg.norm(values - expected) / np.linalg.norm(expected)


def aligned(points, drive, frequency, path):
    """The lab's field, with the phase at the centre of a wave that has come so far."""
    centre = monopoles(CENTRE, LAB.positions, drive, frequency)[0]
    turn = np.exp(-2j * np.pi * frequency * path / C - 1j * np.angle(centre))
    return monopoles(points, LAB.positions, drive, frequency) * turn, abs(centre)


@pytest.mark.parametrize(
    "source, frequency, plane",
    [((1, -1.5, 2), 500, "xy"), ((0.5, 1, 2), 1200, "xz"), ((-4, 3, 1), 6000, "yz")],
)
def test_pressure_is_the_sum_of_the_loudspeakers(stage, source, frequency, plane):
    flags = ("-f", frequency, "--plane", plane, "--offset", 1.5)
    points, values = field(stage, "lab", *flags, source=source)
    assert (points[:, ["yz", "xz", "xy"].index(plane)] == 1.5).all()
    path = np.linalg.norm(CENTRE - source)
    assert misfit(values, aligned(points, law.point(LAB, source), frequency, path)[0]) < 0.01


@pytest.mark.parametrize("plane_wave", [False, True])
def test_the_error_is_relative_to_the_ideal_source(stage, plane_wave):
    source = (0, -1, 2)
    sets = ["/source/type 0 0", "/source/angle 0 90"] if plane_wave else []
    flags = ("--show", "error", "--extent", "-2,2,1,5")
    points, values = field(stage, "lab", *flags, sets=sets, source=source)
    paths = points[:, 1] + 1 if plane_wave else distances(points, source)[:, 0]
    drive = law.plane(LAB, source, 90) if plane_wave else law.point(LAB, source)
    pressure, centre = aligned(points, drive, 500, CENTRE[1] + 1)
    ideal = centre * np.exp(-2j * np.pi * 500 * paths / C)
    if not plane_wave:
        ideal *= (CENTRE[1] + 1) / paths
    assert 10 ** (values / 20) == pytest.approx(abs(pressure / ideal - 1), abs=0.01)


def test_a_pulse_from_one_loudspeaker_is_a_spherical_shell(stage):
    source = (0, 2, 0)
    points, values = field(stage, "pentagon", "--time", 0.006, "-f", 400, source=source)
    r = distances(points, source)[:, 0]
    assert misfit(values, ricker(400, 0.006 - r / C) / r) < 0.01


def test_trims_are_heard(stage):
    (stage.dir / "room.xml").write_text(
        '<room method="dbap"><node name="a"><speaker x="-1" y="2" z="0"/>'
        '<speaker x="1" y="2" z="0" gain="-6" delay="0.2003"/></node></room>'
    )
    flags = ("--show", "level", "--extent", "-2,2,-2,1")
    points, levels = field(stage, "room.xml", *flags, source=(0, 2, 0))
    drive = law.Drive(np.array([1, 10 ** (-6 / 20)]) / np.sqrt(2), np.array([0, 0.2003]))
    expected = abs(monopoles(points, [(-1, 2, 0), (1, 2, 0)], drive, 500))
    # The delay trim is rounded to a frame.
    assert misfit(10 ** (levels / 20), expected) < 0.02


def test_with_equal_weights_the_nearest_loudspeaker_dominates(stage):
    points, zones = field(stage, "pentagon", "--show", "zones")
    angles = np.radians(72 * np.arange(5))
    r = distances(points, 2 * np.c_[-np.sin(angles), np.cos(angles), np.zeros(5)])
    assert r[np.arange(len(r)), zones.astype(int) - 1] == pytest.approx(r.min(axis=1), abs=1e-3)


def test_a_weight_of_zero_leaves_no_zone(stage):
    _, zones = field(stage, "quad", "--show", "zones", sets=["/source/weights 0 1 0 1 1"])
    assert set(zones) == {1, 3, 4}


def listing(source):
    """The law of the paper's listing, for a source behind the wall."""
    r, depth = distances(source, WALL.positions)[0], -source[1]
    near, reference = 1.5 * WALL.distance, WALL.reference
    ends = [np.sqrt(reference / (reference + d) / near) for d in (-near, near)]
    far = np.sqrt(reference / (reference + depth) / r) * depth / r
    return law.Drive(np.where(r > near, far, np.interp(r, [-near, near], ends)), r / C)


@pytest.mark.parametrize(
    "height, frequency, smooth",
    [(2, 500, True), (2, 1750, False), (1.1, 80, True), (1.1, 700, False)],
)
def test_the_findings_of_the_paper(stage, height, frequency, smooth):
    source = (0, -0.1, height)
    flags = ("--show", "level", "-f", frequency, "--offset", height, "--extent", "-2.4,2.4,0.1,3")
    points, levels = field(
        stage, "lab", *flags, "--resolution", 96, sets=["/wfs/law wonder-2015"], source=source
    )
    expected = abs(monopoles(points, WALL.positions, listing(source), frequency))
    assert misfit(10 ** (levels / 20), expected) < 0.01
    # Fringes bend the level along the wall by 0.03 dB or more per cell; spreading hardly does.
    bend = np.median(abs(np.diff(levels.reshape(-1, 96), 2)))
    assert bend < 0.01 if smooth else bend > 0.03


@pytest.mark.parametrize("show", ["pressure", "level", "error", "zones"])
@pytest.mark.parametrize("name, mark", [("map.png", b"PNG"), ("map.svg", b"<svg")])
def test_pictures(stage, show, name, mark):
    argv = ("field", "5.1", "--show", show, "--resolution", 20, "-o", name)
    assert stage.run(BIN / "klangfeld", *argv)[0] == 0
    assert mark in (stage.dir / name).read_bytes()[:200]


@pytest.mark.parametrize(
    "flag, value, complaint",
    [
        ("--plane", "zx", "--plane"),
        ("--show", "phase", "--show"),
        ("--source", "1,nan,0", "--source"),
        ("--extent", "1,0,0,1", "--extent"),
        ("--extent", "0,1,0", "--extent"),
        ("--extent", "0,1,0,1,2", "--extent"),
        ("--resolution", "0", "resolution"),
        ("--frequency", "0", "frequency"),
        ("--set", "/source/mute 0 1", "no loudspeaker plays"),
        ("--set", "/source/orbit 0 0 0 0 2 0 90", "at rest"),
        ("--set", "/project/save", "--set"),
        ("-o", "map.jpg", ".csv, .png or .svg"),
        ("-o", "nowhere/map.csv", "nowhere"),
    ],
)
def test_bad_input_is_named(stage, flag, value, complaint):
    status, log = stage.run(BIN / "klangfeld", "field", "quad", "--resolution", 4, flag, value)
    assert status in (1, 2) and complaint in log
