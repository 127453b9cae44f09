"""B-format and UHJ files: bounce --format and decode, against the published equations."""

import numpy as np
import pytest
from numpy import cos, sin, sqrt

from rig import wav
from rig.analysis import impulse
from rig.paths import BIN

A, E = np.radians([50, 20])
PLACE = f"0 /source/position3D 0 {-2 * sin(A) * cos(E)} {2 * cos(A) * cos(E)} {2 * sin(E)}\n"
FRAMES = 48000


def furse_malham(a, e):
    s, c = sin(e), cos(e)
    values = [sqrt(0.5), cos(a) * c, sin(a) * c, s, 1.5 * s * s - 0.5]
    pairs = [(1, sin(2 * e)), (2, c * c), (0, s * (5 * s * s - 3) / 2)]
    pairs += [(1, sqrt(135 / 256) * c * (5 * s * s - 1)), (2, sqrt(27 / 4) * s * c * c), (3, c**3)]
    for m, size in pairs:
        values += [size * cos(m * a), size * sin(m * a)] if m else [size]
    return dict(zip("WXYZRSTUVKLMNOPQ", values))


def run(stage, *argv):
    status, log = stage.run(BIN / "klangfeld", *argv, "-o", "out.wav")
    assert status == 0, log
    return wav.read(stage.dir / "out.wav")[0]


def bounce(stage, *flags, score=PLACE, room="cube"):
    wav.write(stage.dir / "in.wav", np.roll(impulse(FRAMES), FRAMES // 2))
    return run(stage, "bounce", room, stage.write("score", score), "-i", "in.wav", *flags)


def decode(stage, room, gains, name, *flags):
    wav.write(stage.dir / name, np.outer(gains, impulse(100)))
    return run(stage, "decode", room, name, *flags)


@pytest.mark.parametrize("method", ["wfs", "dbap", "vbap", "ambisonics"])
def test_ambix_is_first_order_for_every_method(stage, method):
    out = bounce(stage, "--format", "ambix", score=f"{PLACE}0 /source/method 0 {method}")
    wanted = [1, sin(A) * cos(E), sin(E), cos(A) * cos(E)]
    assert out.sum(axis=1) == pytest.approx(wanted, abs=1e-3)


def test_fuma_of_the_scores_order(stage):
    out = bounce(stage, "--format", "fuma", score=PLACE + "0 /ambisonics/order 3")
    assert out.sum(axis=1) == pytest.approx(list(furse_malham(A, E).values()), abs=1e-3)


def test_uhj_has_its_phase_over_the_band_and_no_delay(stage):
    pressure = np.fft.rfft(bounce(stage, "--format", "ambix")[0], FRAMES)[20:18000]
    out = bounce(stage, "--format", "uhj")
    left, right = np.fft.rfft(out, FRAMES)[:, 20:18000] / pressure
    w, x, y = (furse_malham(A, E)[letter] for letter in "WXY")
    wanted = (0.0928 + 0.255j) * x + (0.4699 - 0.171j) * w
    assert out.shape[1] == FRAMES
    assert np.abs(left - wanted - 0.3277 * y).max() < 1e-3
    assert np.abs(right - wanted.conjugate() + 0.3277 * y).max() < 1e-3


@pytest.mark.parametrize("kind", ["ambix", "fuma"])
def test_a_decoded_file_is_the_panned_source(stage, kind):
    score = PLACE + "0 /ambisonics/order 3\n0 /source/method 0 ambisonics"
    panned = bounce(stage, score=score, room="iem-cube").sum(axis=1)
    gains = bounce(stage, "--format", kind, "--order", 3, room="iem-cube").sum(axis=1)
    out = decode(stage, "iem-cube", gains, "b.wav", "--format", kind)
    assert out.sum(axis=1) == pytest.approx(panned, abs=1e-3)


@pytest.mark.parametrize("letters, order", [("WXY", 1), ("WXYZUV", 2), ("WXYZRSTUVPQ", 3)])
def test_mixed_orders_on_a_ring(stage, letters, order):
    gains = [furse_malham(A, 0)[letter] for letter in letters]
    out = decode(stage, "ring:8", gains, "b.amb", "--weights", "basic")[:, 0]
    wanted = 1 + 2 * sum(cos(m * (np.arange(8) * np.pi / 4 - A)) for m in range(1, order + 1))
    assert out / out.sum() == pytest.approx(wanted / 8, abs=1e-3)


def test_the_subwoofer_gets_the_lows_of_w(stage):
    out = decode(stage, "5.1", [0.5, 0, 0, 0.5], "b.wav")
    assert out.sum(axis=1) == pytest.approx([0, 0, 0, 0.5, 0, 0], abs=5e-3)


@pytest.mark.parametrize(
    "words, complaint",
    [
        ("decode quad in.wav", "not 10"),
        ("decode quad in.wav --format fuma", "not 10"),
        ("decode quad in.wav --weights heavy", "heavy"),
        ("bounce quad score -i in.wav --format fuma --order 4", "ends at order 3"),
        ("bounce quad score -i in.wav --format mp3", "mp3"),
        ("bounce quad score -i in.wav --order 2", "needs --format"),
    ],
)
def test_refusals(stage, words, complaint):
    wav.write(stage.dir / "in.wav", np.zeros((10, 8)))
    status, log = stage.run(BIN / "klangfeld", *words.split(), "-o", "out.wav")
    assert status != 0 and complaint in log and not (stage.dir / "out.wav").exists()
