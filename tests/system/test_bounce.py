"""klangfeld bounce, against the law and against the live system."""

import os
import re
import signal
from pathlib import Path

import numpy as np
import pytest

from rig import law, wav
from rig.analysis import decibels, gains_and_delays, impulse, tone
from rig.expect import LATENCY
from rig.paths import BIN
from rig.room import LAB_FOLDER, SMALL

BEHIND = (0.3, -1, 2)
STILL = "0 /source/position3D 0 0.3 -1 2\n"
NOISE = np.random.default_rng(1).uniform(-0.2, 0.2, 8192)


def command(stage, score, *flags, room=None):
    if not room:
        room = stage.dir / "room"
        (room / "node1").mkdir(parents=True, exist_ok=True)
        stage.write("room/cwonder_config.xml", SMALL.cwonder_xml(2))
        stage.write("room/twonder_config.xml", SMALL.twonder_xml())
        stage.write("room/node1/twonder_speakerarray.xml", SMALL.array_xml())
    stage.write("score", score)
    return BIN / "klangfeld", "bounce", room, "score", "--negdelay", law.NEG_DELAY, *flags


def bounce(stage, score, sound, *flags, rate=48000, start="", room=None):
    wav.write(stage.dir / "in@1.wav", sound, rate)
    flags = "-i", f"in@1.wav{start}", "-o", "out.wav", *flags
    status, log = stage.run(*command(stage, score, *flags, room=room))
    assert status == 0 and "\r" not in log, log
    return wav.read(stage.dir / "out.wav")[0]


def difference(a, b):
    frames = min(a.shape[1], b.shape[1])
    return decibels(np.sum((a[:, :frames] - b[:, :frames]) ** 2) / np.sum(b**2))


@pytest.mark.parametrize("position", [BEHIND, (0.4, 1.2, 2), (0, -90, 2)])
def test_follows_the_law_to_the_end_of_the_tail(stage, position):
    out = bounce(stage, "0 /source/position3D 0 %g %g %g" % position, impulse(1))
    wanted = law.point(SMALL, position)
    assert gains_and_delays(out, 48000)[0] == pytest.approx(wanted.gains, abs=1e-3)
    assert 0 < out.shape[1] - wanted.delays[wanted.gains > 0].max() * 48000 < 3 * LATENCY


def test_matches_a_live_recording(stage, system):
    out = bounce(stage, STILL, np.tile(NOISE, 2))[:, 8192:16384]
    probe = system.listen(NOISE)
    system.move(0, BEHIND)
    probe.process.wait_for("they match", lambda: difference(probe.next_loop(), out) < -90)


def test_resampling_shifts_nothing(stage):
    def burst(rate):
        return tone(1000, rate) * np.sin(np.pi * np.arange(rate) / rate) ** 2

    resampled = bounce(stage, STILL, burst(44100), "--rate", 48000, rate=44100)
    assert difference(resampled, bounce(stage, STILL, burst(48000))) < -100


def test_start_times_and_further_files(stage):
    early = bounce(stage, STILL, NOISE)
    wav.write(stage.dir / "silence.wav", np.zeros((2, 48000)))
    late = bounce(stage, STILL, NOISE, "-i", "silence.wav", start="@0.25")
    assert late.shape[1] == 48000 and not late[:, :12000].any()
    assert difference(late[:, 12000:], early) < -100


def test_any_number_of_threads_gives_the_same_bytes(stage):
    score = "0 /source/orbit 0 0 2 2 3 700\n0 /source/position3D 1 1 2 2 0.1"
    files = set()
    for jobs in 1, 2, 5, 64:
        assert bounce(stage, score, [NOISE, NOISE], "-j", jobs, room=LAB_FOLDER).any()
        files.add((stage.dir / "out.wav").read_bytes())
    assert len(files) == 1


def test_a_flood_of_commands_at_one_instant(stage):
    flood = "0 /source/position3D 0 5 5 2\n" * 20000
    assert difference(bounce(stage, flood + STILL, NOISE), bounce(stage, STILL, NOISE)) < -120


def test_split_files_and_clipping(stage):
    whole = bounce(stage, STILL, NOISE * 100)
    status, log = stage.run(*command(stage, STILL, "-i", "in@1.wav", "-o", "o.wav", "--split"))
    assert status == 0 and f"clipping: {np.sum(abs(whole) > 1)} samples" in log
    parts = [wav.read(path)[0] for path in sorted(stage.dir.glob("o-*"))]
    assert np.array_equal(np.vstack(parts), whole)


def test_projects_and_snapshots(stage, controller):
    controller.client.do("/project/createWithoutScore", "piece")
    controller.client.do("/source/activate", 0)
    controller.client.do("/source/position3D", 0, 0.3, -1.0, 2.0)
    controller.client.do("/snapshot/take", 7)
    controller.client.do("/source/position3D", 0, 9.0, 3.0, 2.0)
    controller.client.do("/project/save", "piece")
    project = "--project", "projects/piece.xml"
    near, far = (bounce(stage, s, NOISE) for s in (STILL, "0 /source/position3D 0 9 3 2"))
    both = [NOISE, NOISE]  # the second source is inactive
    assert difference(bounce(stage, "", both, *project), far) < -90
    assert difference(bounce(stage, "", both, *project, "--snapshot", 7), near) < -90
    assert difference(bounce(stage, "0 /snapshot/recall 7 0", both, *project), near) < -90
    assert difference(bounce(stage, "0 /source/mute 1 0", both, *project), far) > -20


@pytest.mark.parametrize(
    "line, output, message",
    [
        ("9 /project/save", "out.wav", "score:2: /project/save means nothing offline"),
        ("9 /snapshot/recall 1 0", "out.wav", "score:2: /snapshot/recall needs --project"),
        ("", "./in.wav", "will not overwrite"),
        ("", "score", "will not overwrite"),
        ("", "room/cwonder_config.xml", "will not overwrite"),
        ("", "nowhere/out.wav", "cannot write"),
    ],
)
def test_refusals(stage, line, output, message):
    before = wav.write(stage.dir / "in.wav", NOISE).read_bytes()
    status, log = stage.run(*command(stage, STILL + line, "-i", "in.wav", "-o", output))
    assert status == 1 and message in log
    assert (stage.dir / "in.wav").read_bytes() == before and not list(stage.dir.glob("out*"))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_the_old_file(stage, number):
    wav.write(stage.dir / "in.wav", NOISE)
    old = stage.write("out.wav", "old")
    process = stage.start(*command(stage, STILL, "-i", "in.wav@3600", "-o", old))
    part = process.wait_for("it writes", lambda: next(stage.dir.glob("*.part"), None))
    process.wait_for("it is under way", lambda: part.stat().st_size > 1000)
    assert process.stop(number) == 1
    assert list(stage.dir.glob("out*")) == [old] and old.read_text() == "old"


def test_memory_does_not_grow(stage, small_pages):
    wav.write(stage.dir / "in.wav", np.tile(NOISE, 60))
    flags = "-i", "in.wav", "-i", "in.wav@1000000", "--rate", 44100, "-o", os.devnull
    process = stage.start(*command(stage, STILL, *flags))

    def figure(file, key):
        text = Path(f"/proc/{process.pid}/{file}").read_text()
        return int(re.findall(rf"{key}:\s*(\d+)", text)[0])

    def kilobytes_after(written):
        process.wait_for("it has written", lambda: figure("io", "wchar") > written)
        return figure("status", "VmHWM")

    early = kilobytes_after(2e6)
    assert kilobytes_after(figure("io", "wchar") + 2e8) < early + 2000
    process.stop()
