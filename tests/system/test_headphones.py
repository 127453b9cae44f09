"""bounce --format binaural and klangfeld monitor, against the physics of a spherical head."""

import signal

import numpy as np
import pytest

from rig import wav
from rig.analysis import click, decibels, impulse, tone
from rig.cluster import Cluster
from rig.jack import Jack, client_name
from rig.loopback import LOOPBACK, free_port
from rig.paths import BIN
from rig.probe import Probe
from rig.programs import Controller, Renderer
from rig.room import LAB, SMALL

RATE = 48000
HEAD = 0.0875 / 343  # seconds that sound takes for a head's radius
DEFAULT_SOFA = "/usr/share/libmysofa/default.sofa"
LOOP = 8192


def woodworth(azimuth):
    lateral = np.arcsin(np.sin(np.radians(azimuth)))
    return HEAD * (lateral + np.sin(lateral))


def band(ears, low, high, rate=RATE):
    """Spectra with a bin per hertz."""
    spectra = np.fft.rfft(ears, rate)
    spectra[:, :low] = spectra[:, high:] = 0
    return spectra


def time_difference(ears, rate=RATE):
    """Seconds by which the left ear leads, below the arrays' aliasing."""
    left, right = band(ears, 300, 1400, rate)
    lags = np.arange(-1000, 1001)
    return lags[np.fft.irfft(right * left.conj(), 10**6)[lags].argmax()] * 1e-6


def levels(ears, low, high, rate=RATE):
    """Each ear's gain in dB for an impulse."""
    power = (np.abs(band(ears, low, high, rate)) ** 2).sum(axis=1) / (high - low)
    return np.array([decibels(one) for one in power])


def place(azimuth, distance=4):
    angle = np.radians(azimuth)
    return f"0 /source/position3D 0 {-distance * np.sin(angle)} {distance * np.cos(angle)} 0\n"


def try_bounce(stage, room, score, *flags, sound=None, rate=RATE):
    wav.write(stage.dir / "in.wav", impulse(256) if sound is None else sound, rate)
    files = (stage.write("score", score), "-i", "in.wav", "-o", "out.wav")
    return stage.run(BIN / "klangfeld", "bounce", room, *files, "--format", "binaural", *flags)


def bounce(stage, *arguments, **keywords):
    status, log = try_bounce(stage, *arguments, **keywords)
    assert status == 0, log
    return wav.read(stage.dir / "out.wav")[0]


def assert_comes_from(ears, azimuth, rate=RATE):
    # At low frequencies a sphere's difference is up to half as large again as Woodworth's.
    low, high = sorted((0.85 * woodworth(azimuth), 1.5 * woodworth(azimuth)))
    assert low - 2e-5 <= time_difference(ears, rate) <= high + 2e-5
    left, right = levels(ears, 1000, 6000, rate)
    assert (left - right) * np.sign(azimuth) > 3 if azimuth else abs(left - right) < 1


def responses(stage, room, scenes):
    """The ears' response in each scene, whose commands come 0.15 s before an impulse."""
    lines = [(0.3 * n, line) for n, scene in enumerate(scenes) for line in scene.splitlines()]
    score = "".join(f"{time} {line.removeprefix('0 ')}\n" for time, line in lines)
    sound = np.tile(np.roll(impulse(14400), 7200), len(scenes))
    return np.split(bounce(stage, room, score, sound=sound)[:, :len(sound)], len(scenes), axis=1)


@pytest.mark.parametrize(
    "method, room", [("wfs", "ring:128"), ("vbap", "ring:24"), ("ambisonics", "ring:16")]
)
def test_the_ears_tell_the_direction(stage, method, room):
    azimuths = [0, 35, -80, 130]
    scenes = [f"0 /source/method 0 {method}\n0 /ambisonics/order 7\n{place(a)}" for a in azimuths]
    for ears, azimuth in zip(responses(stage, room, scenes), azimuths):
        assert_comes_from(ears, azimuth)


@pytest.mark.parametrize("rate", [22050, 96000])
def test_other_rates(stage, rate):
    assert_comes_from(bounce(stage, "ring:8", place(45), rate=rate), 45, rate)


def test_the_head_turns_and_walks_on_cue(stage):
    heard = {
        "orientation 45": -45,
        "orientation 0 90 90": -90,  # the nose up, and the right ear to the front
        "orientation 90 0 90": 0,  # the crown to the front
        "orientation 0 60 0": 0,
        "position 0 2 0": 45,
    }
    scenes = [f"{place(0)}0 /listener/orientation 0\n0 /listener/{line}" for line in heard]
    for ears, azimuth in zip(responses(stage, "ring:8", scenes), heard.values()):
        assert_comes_from(ears, azimuth)


def test_a_focused_source_stays_where_it_is_in_the_room(stage):
    score = "0 /source/position3D 0 0 1 0\n0 /listener/position 0 0.6 0"
    assert_comes_from(bounce(stage, "ring:128", score), np.degrees(np.arctan(0.6)))


@pytest.mark.parametrize("radius", [1, 20])
def test_the_level_does_not_depend_on_the_rooms_size(stage, radius):
    ears = bounce(stage, f"ring:8:{radius}", place(0, radius))
    assert levels(ears, 40, 4000) == pytest.approx([0, 0], abs=3)


def test_the_lab_has_a_usable_level(stage):
    ears = bounce(stage, "lab", "0 /wfs/law delft\n0 /wfs/prefilter 1\n0 /source/position 0 0 7")
    assert levels(ears, 100, 1500) == pytest.approx([-3, -3], abs=7)


def test_only_the_way_through_the_air_adds_delay(stage):
    ears = bounce(stage, "ring:8:3.4", place(0))
    files = ("score", "-i", "in.wav", "-o", "speakers.wav")
    assert stage.run(BIN / "klangfeld", "bounce", "ring:8:3.4", *files)[0] == 0
    played = np.abs(wav.read(stage.dir / "speakers.wav")[0][0]).argmax()
    assert np.abs(ears[0]).argmax() - played == pytest.approx(0.01 * RATE, abs=6)


STEPS = np.arange(0.2, 0.8, 0.02)
MOVES = {
    "turning": [f"{t} /listener/orientation {600 * (t - 0.2)} {50 * (t - 0.2)}" for t in STEPS],
    "through a loudspeaker": [f"{t} /listener/position 0 0 {1 + 2 * t}" for t in [0, *STEPS]],
    "jumping": ["0.3 /listener/position 0 1 1", "0.31 /listener/orientation 180"]
    + ["0.5 /listener/position 0 1 1.45", "0.7 /listener/orientation 125"],
}


@pytest.mark.parametrize("move", MOVES)
def test_moving_does_not_click(stage, move):
    ears = bounce(stage, "ring:8", place(0) + "\n".join(MOVES[move]), sound=tone(1000))
    assert max(click(ear[RATE // 10:RATE], 1000, RATE) for ear in ears) < -50


@pytest.mark.parametrize(
    "path, cause",
    [("none", "No such file"), ("score", "not a SOFA"), ("cut", "damaged"), (".", "folder")],
)
def test_a_bad_sofa_file(stage, path, cause):
    with open(DEFAULT_SOFA, "rb") as whole:
        (stage.dir / "cut").write_bytes(whole.read(5000))
    status, log = try_bounce(stage, "stereo", place(0), "--sofa", path)
    assert status == 1 and f"{path}: " in log and cause in log
    assert not (stage.dir / "out.wav").exists()


def test_maxdistance_bounds_the_travel_time(stage):
    score = "0 /source/position3D 0 0 500 0"
    ends = [bounce(stage, "ring:64", score, "--maxdistance", far) for far in (10, 44)]
    near, far = (np.abs(ears[0]).argmax() for ears in ends)
    assert far - near == pytest.approx(0.1 * RATE, abs=3)


class Monitor:
    def __init__(self, jack, room, port, *flags):
        self.jack, self.name = jack, jack.stage.unique("monitor")
        flags = ("-j", self.name, "--host", LOOPBACK, "--port", port, *flags)
        self.process = jack.stage.start(BIN / "klangfeld", "monitor", room, *flags)
        self.ears = [f"{self.name}:left", f"{self.name}:right"]
        self.wait_for("waiting|connected")

    def wait_for(self, words, times=1):
        def count():
            return sum(self.process.log.count(word) for word in words.split("|"))

        self.process.wait_for(words, lambda: count() >= times)

    def source(self, number):
        return self.jack.connections(f"{self.name}:input{number}")


def renderer(jack, port, room, *flags):
    flags = ("--room", room, "--bind", LOOPBACK, "-i", LOOPBACK, "-p", port, *flags)
    return jack.stage.start(BIN / "twonder", *flags)


def test_live_follows_osc_and_matches_offline(stage, jack):
    port, name = free_port(), stage.unique("twonder")
    monitor = Monitor(jack, "ring:8", port, "--from", name)
    controller = Controller(stage, flags=["-b"], port=port)
    twonder = renderer(jack, port, "ring:8", "-j", name)
    twonder.wait_for("its inputs", lambda: f"{name}:input1" in jack.ports())
    probe = Probe(stage, 0.5 * impulse(LOOP), [f"{name}:input1"], monitor.ears)

    def hears(*lines):
        lines = ("/source/method 0 vbap", "/source/position3D 0 1 3 0", *lines)
        offline = bounce(stage, "ring:8", "".join(f"0 {line}\n" for line in lines))
        offline = 0.5 * np.pad(offline, ((0, 0), (0, LOOP)))[:, :LOOP]
        for address, *words in map(str.split, lines):
            controller.client.send(address, *(w if w.isalpha() else float(w) for w in words))

        def matches():
            added = jack.latency(monitor.ears[0], "capture")[0]
            added -= jack.latency(f"{name}:speaker1", "capture")[0]
            return np.abs(probe.next_loop() - np.roll(offline, added, axis=1)).max() < 1e-4

        monitor.process.wait_for("it sounds as offline", matches)

    hears("/listener/height 0.25", "/listener/position 0 0.25 0", "/listener/orientation 40 10 5")
    assert controller.process.stop() == 0
    controller = Controller(stage, flags=["-b"], port=port)
    jack.set_period(1024)
    hears("/listener/height 0", "/listener/position -1 1 1", "/listener/orientation -100")
    assert "system:playback_2" in jack.connections(monitor.ears[1])


def test_it_finds_the_nodes_and_then_a_renderer_of_the_whole_room(stage):
    jack = Jack.start(stage, period=64)
    halves = {"a": LAB.with_segments(LAB.segments[:13]), "b": LAB.with_segments(LAB.segments[13:])}
    cluster = Cluster(stage, halves)
    second = cluster.renderer("b")
    monitor = Monitor(jack, cluster.file, cluster.port, "--no-connect")
    first = cluster.renderer("a")
    monitor.wait_for("connected")
    border = cluster.outputs("a")[-1], cluster.outputs("b")[0]
    assert (*monitor.source(104), *monitor.source(105)) == border
    assert first.stop() == second.stop() == 0
    monitor.process.wait_for("a message", lambda: "waiting" in monitor.process.log.splitlines()[-1])
    with client_name("twonder"):  # the only name that it looks for beside the nodes'
        renderer(jack, cluster.port, cluster.file, "-o", free_port())
        monitor.wait_for("connected", 2)
    assert monitor.source(105) == ["twonder:speaker105"]
    assert not jack.connections(monitor.ears[0])


def test_from_lists_renderers_that_the_room_does_not_know(stage, jack):
    port = free_port()
    first, second = Renderer(jack, port), Renderer(jack, port)
    names = ("--from", first.name, "--from", second.name)
    monitor = Monitor(jack, f"ring:{2 * len(SMALL)}", port, *names)
    monitor.wait_for("connected")
    assert monitor.source(len(SMALL) + 1) == second.outputs[:1]


def test_the_limiter_without_a_controller(stage, jack):
    monitor = Monitor(jack, "stereo", free_port(), "--gain", 30)
    sound = tone(1000)
    sound[::1000] = np.nan
    probe = Probe(stage, sound, [f"{monitor.name}:input1"], monitor.ears)
    left, right = np.abs(probe.read(0, RATE // 4)).max(axis=1)
    assert left == 1 and 0.1 < right < 0.9
    assert monitor.process.stop(signal.SIGINT) == 0


def test_it_ends_with_the_server(stage, jack):
    monitor = Monitor(jack, "stereo", free_port())
    jack.server.stop()
    assert monitor.process.wait() == 1 and "the JACK server has stopped" in monitor.process.log
