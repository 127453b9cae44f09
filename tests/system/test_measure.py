"""klangfeld measure, on recordings that NumPy makes up from monopoles, echoes and noise."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

from rig import wav
from rig.paths import BIN

RATE, SPEED = 48000, 340
ANGLES = np.arange(8) * np.pi / 4
PLACES = np.c_[3 * np.cos(ANGLES), 2 * np.sin(ANGLES), np.full(8, 1.5)]
GAINS = np.array([0, 2.5, -3, 0.7, -1.2, 0, 4, -6])  # dB
DELAYS = np.array([0, 0.31, -0.52, 2.07, 0, 7.5, -1.13, 0.05])  # ms
MICROPHONE = np.array([0.9, -0.4, 1.2])
TRIMS = "trims", "room.xml", "take.wav", "--microphone", "0.9,-0.4,1.2", "--step", "0.25"
FIELD = "field", "room.xml", "noise.wav", "takes/points.txt", "--source", "3,0,1.5"


def measure(stage, *words, status=0):
    got, log = stage.run(BIN / "klangfeld", "measure", *words)
    assert got == status, log
    return log


def write_room(stage, places=PLACES, roles=("main",) * 8):
    speakers = "".join(f'<speaker x="{x}" y="{y}" z="{z}" role="{role}"/>'
                       for (x, y, z), role in zip(places, roles))
    (stage.dir / "room.xml").write_text(
        f'<room><centre x="0" y="0" z="1.5"/><node name="a">{speakers}</node></room>')


def signal(stage, *room):
    write_room(stage, *room)
    measure(stage, "signal", "room.xml", "-o", "sweeps.wav", "--step", "0.25")
    return wav.read(stage.dir / "sweeps.wav")[0]


def mix(rows, gains, seconds, rate=RATE):
    """The sum of the rows, scaled, delayed exactly and resampled."""
    size = RATE * (rows.shape[1] // RATE + 2)
    turn = -2j * np.pi * np.fft.rfftfreq(size, 1 / RATE)
    spectrum = sum(np.fft.rfft(row, size) * gain * np.exp(turn * time)
                   for row, gain, time in zip(rows, gains, seconds))
    return np.fft.irfft(spectrum, round(size * rate / RATE))


def record(stage, rows, factors=1, noise=1e-3, rate=RATE, drift=0, places=PLACES):
    distances = np.linalg.norm(places - MICROPHONE, axis=1)
    gains = factors * 10 ** (GAINS / 20) / distances
    seconds = 0.6137 + DELAYS / 1000 + distances / SPEED
    floor = np.linalg.norm(places * [1, 1, -1] - MICROPHONE, axis=1)
    take = mix(np.r_[rows, rows], np.r_[gains, 0.8 * gains * distances / floor],
               np.r_[seconds, seconds + (floor - distances) / SPEED], rate * (1 + drift))
    take += noise * np.random.default_rng(1).standard_normal(len(take))
    wav.write(stage.dir / "take.wav", take, rate)
    return take


def table(log):
    rows = [line.split() for line in log.splitlines() if re.match(r" +\d+ ", line)]
    numbers = np.array([[np.nan if cell == "-" else float(cell) for cell in row[1:3]]
                        for row in rows])
    return numbers[:, 0], numbers[:, 1], [row[4] for row in rows]


def centred(values, among):
    return values[among] - np.median(values[among])


def test_the_signal_is_quiet_smooth_and_in_turn(stage):
    rows = signal(stage, PLACES, ["main", "unused", "subwoofer"] + ["main"] * 5)
    assert len(rows) == 8 and not rows[1].any()
    assert abs(rows).max() == pytest.approx(0.1, rel=1e-3)
    assert np.count_nonzero(rows, axis=0).max() == 1
    assert all(abs(row[row != 0][[0, -1]]).max() < 1e-5 for row in rows if row.any())
    power, hertz = abs(np.fft.rfft(rows)) ** 2, np.fft.rfftfreq(rows.shape[1], 1 / RATE)
    assert power[2, hertz > 300].sum() < 1e-4 * power[2].sum()
    assert power[0, hertz < 60].sum() < 1e-3 * power[0].sum()


@pytest.mark.parametrize("rate, drift", [(48000, 0), (44100, 1e-4), (96000, -2e-4)])
def test_known_errors_are_found_and_undone(stage, rate, drift):
    record(stage, signal(stage), rate=rate, drift=drift)
    log = measure(stage, *TRIMS, "-o", "trimmed.xml")
    gains, delays, states = table(log)
    assert states == ["ok"] * 8
    assert gains == pytest.approx(GAINS - np.median(GAINS), abs=0.15)
    assert delays == pytest.approx(DELAYS - np.median(DELAYS), abs=0.01)
    assert float(re.search(r"(\S+) ppm", log)[1]) == pytest.approx(1e6 * drift, abs=5)
    trims = np.array([[float(speaker.get(key, 0)) for key in ("gain", "delay")] for speaker
                      in ElementTree.parse(stage.dir / "trimmed.xml").iter("speaker")])
    assert np.ptp(trims[:, 0] + GAINS) < 0.3
    assert 1000 * trims[:, 1] + DELAYS == pytest.approx(DELAYS.max(), abs=0.01)
    measure(stage, *TRIMS, "-o", "trimmed.xml", status=1)


@pytest.mark.parametrize("dead, noise, sign", [(0, 1e-3, 1), (7, 1e-3, -1), (0, 0, 1)])
def test_faults_are_named(stage, dead, noise, sign):
    factors = np.full(8, float(sign))
    factors[[dead, 3, 5]] *= [0, -1, 0.03 if noise else 1]
    record(stage, signal(stage), factors, noise)
    gains, delays, states = table(measure(stage, *TRIMS))
    expected = ["ok"] * 8
    expected[dead], expected[3], expected[5] = "silent", "inverted", "noisy" if noise else "ok"
    assert states == expected
    heard = np.isin(states, ["ok", "inverted"])
    assert np.isnan(gains[~heard]).all()
    assert delays[heard] == pytest.approx(centred(DELAYS, heard), abs=0.01)


def test_a_subwoofer_on_the_floor_and_an_unused_output(stage):
    places = PLACES.copy()
    places[3, 2] = 0
    roles = ["main", "unused", "main", "subwoofer"] + ["main"] * 4
    record(stage, signal(stage, places, roles), places=places)
    gains, delays, states = table(measure(stage, *TRIMS))
    assert states == ["ok", "unused"] + ["ok"] * 6
    assert gains[3] - gains[0] == pytest.approx(GAINS[3] + 20 * np.log10(1.8), abs=0.2)
    assert delays[3] - delays[0] == pytest.approx(DELAYS[3], abs=0.2)


@pytest.mark.parametrize("spoil, cause", [
    (lambda take: 0 * take, "silent"),
    (lambda take: take + np.random.default_rng(2).normal(0, 0.04, len(take)), "signal-to-noise"),
    (lambda take: np.clip(100 * take, -1, 1), "turn the microphone down"),
    (lambda take: take[:3 * RATE], "lacks the end"),
    (lambda take: take[RATE:], "lacks the start"),
    (lambda take: np.delete(take, np.s_[2 * RATE:2 * RATE + 256]), "dropout"),
    (lambda take: np.array([take, take]), "2 channels"),
    (lambda take: take[:0], "empty"),
])
def test_a_bad_recording_gives_no_trims(stage, spoil, cause):
    wav.write(stage.dir / "take.wav", spoil(record(stage, signal(stage))))
    assert cause in measure(stage, *TRIMS, "-o", "trimmed.xml", status=1)
    assert not (stage.dir / "trimmed.xml").exists()


def test_a_wrong_step_is_noticed(stage):
    record(stage, signal(stage))
    measure(stage, *TRIMS[:-2], status=1)


def record_field(stage, points, line="{} {} {} {}\n", encoding="utf-8"):
    """VBAP plays a source on a loudspeaker from that one alone: a monopole."""
    write_room(stage)
    random = np.random.default_rng(3)
    noise = np.convolve(random.normal(0, 0.05, RATE // 2), [1, 0.7])
    wav.write(stage.dir / "noise.wav", noise)
    (stage.dir / "takes").mkdir()
    distances = np.linalg.norm(points - PLACES[0], axis=1)
    lines = line.format("x", "y", "z", "file")
    for i, distance in enumerate(distances):
        start = 0.01 * (i + 1)
        take = mix(np.array([noise, noise]), [0.5 / distance, 0.1], [start, start + 0.2])
        wav.write(stage.dir / f"takes/{i}.wav", take + random.normal(0, 1e-3, len(take)))
        lines += line.format(*points[i], f"{i}.wav")
    (stage.dir / "takes/points.txt").write_bytes(lines.encode(encoding))
    return distances


POINTS = np.array([[2, 0, 1.5], [1, 0.5, 1.5], [-1, -1, 1.5], [-2.5, 0, 1.5]])


@pytest.mark.parametrize("line, encoding", [
    ("{} {}  {} {}  # seat\n", "utf-8"), ("{},{},{},{}\r\n", "utf-8-sig"),
    ('{};{};{};"{}"\r', "cp1252"), ("{}\t{}\t{}\t{}\r\n", "utf-16")])
def test_a_monopole_loses_6_db_per_doubling(stage, line, encoding):
    distances = record_field(stage, POINTS, line, encoding)
    head, *rows = measure(stage, *FIELD, "--csv").splitlines()
    values = np.loadtxt(rows, delimiter=",")
    assert head == "x,y,z,measured,simulated" and (values[:, :3] == POINTS).all()
    for levels in values[:, 3:].T:
        assert levels - levels[0] == pytest.approx(-20 * np.log10(distances), abs=0.15)


def test_two_loudspeakers_interfere_as_simulated(stage):
    points = np.c_[np.zeros(7), np.linspace(-1.2, 1.2, 7), np.full(7, 1.5)]
    record_field(stage, points)
    noise = wav.read(stage.dir / "noise.wav")[0][0]
    write_room(stage, [[2, 2, 1.5], [2, -2, 1.5]])
    for i, point in enumerate(points):
        ways = np.linalg.norm(point - [[2, 2, 1.5], [2, -2, 1.5]], axis=1)
        wav.write(stage.dir / f"takes/{i}.wav", mix(np.array([noise] * 2), 1 / ways, ways / SPEED))
    values = np.loadtxt(measure(stage, *FIELD, "--csv").splitlines()[1:], delimiter=",")
    assert np.ptp(values[:, 3]) > 3 and values[:, 3] == pytest.approx(values[:, 4], abs=0.1)


@pytest.mark.parametrize("name, mark", [("map.png", b"PNG"), ("map.svg", b"<svg")])
def test_responses_a_picture_and_a_dead_microphone(stage, name, mark):
    distances = record_field(stage, POINTS)
    wav.write(stage.dir / "takes/3.wav", np.random.default_rng(4).normal(0, 0.01, RATE))
    assert "point 4 is left out" in measure(stage, *FIELD, "-o", name, "--responses", "out")
    assert mark in (stage.dir / name).read_bytes()[:200]
    response = wav.read(stage.dir / "out/response-002.wav")[0][0]
    ideal = np.zeros(len(response))
    ideal[[RATE * 2 // 100, RATE * 22 // 100]] = 0.5 / distances[1], 0.1
    assert abs(response - ideal).max() < 0.005


@pytest.mark.parametrize("text, cause", [
    ("", "lists no recording"), ("# seats\n1 2 0.wav", "points.txt:2"),
    ("1 nan 1 0.wav", "points.txt:1"), ("1 1 1 lost.wav", "lost.wav"),
    ("1 1 1 0.wav 2", "no channel 2"), ("1 1 1 points.txt", "cannot read it as sound")])
def test_a_bad_list_is_explained(stage, text, cause):
    record_field(stage, POINTS[:1])
    (stage.dir / "takes/points.txt").write_text(text)
    assert cause in measure(stage, *FIELD, status=1)


@pytest.mark.parametrize("words", [("signal", "quad"), TRIMS[:3], (*TRIMS[:4], "1,2"), FIELD[:4]])
def test_a_wrong_command_line_is_refused_and_help_has_an_example(stage, words):
    measure(stage, *words, status=2)
    assert measure(stage, words[0], "--help").count(f"klangfeld measure {words[0]} ") == 2
