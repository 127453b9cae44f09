"""A tone on one loudspeaker while its source changes. Fine quality is tested offline."""

import time

import numpy as np
import pytest

from rig import law
from rig.analysis import TONE_AMPLITUDE, amplitude, click, pitch, spurious, tone
from rig.programs import System
from rig.room import SMALL, Segment
from rig.wait import ticks

ROOM = SMALL.with_segments([Segment(1, (0, 0, 2), (0, 0, 2), (0, 1, 0))])
RATE = 48000
WINDOW = RATE // 10
NEAR, FAR = (0, -1, 2), (0, -11, 2)
NO_CLICK = -40  # dB


class Take:
    """Records a tone from when it is heard at NEAR."""

    def __init__(self, jack, hertz=1000, doppler=True):
        self.system = System(jack, ROOM, basic=False)
        self.probe = self.system.listen(tone(hertz))
        self.system.send("/source/activate", 0)
        self.system.send("/source/dopplerEffect", 0, doppler)
        self.system.move(0, NEAR)
        self._start = self.probe.now
        self.until(law.point(ROOM, NEAR))

    def until(self, drive):
        """Up to a stretch at the drive's level, from the last such stretch."""
        level = pytest.approx(TONE_AMPLITUDE * drive.gains[0], rel=0.002, abs=1e-6)
        heard = self.probe.until(lambda window: amplitude(window) == level, WINDOW, self._start)[0]
        self._start += len(heard) - WINDOW
        return heard


def on_the_way(heard):
    """The part of a tone whose level is well between its first and its last."""
    blocks = heard.reshape(-1, RATE // 100)
    levels = np.array([amplitude(block) for block in blocks])
    progress = (levels - levels[0]) / (levels[-1] - levels[0])
    between = np.flatnonzero((progress > 0.1) & (progress < 0.99))
    return blocks[between[0] : between[-1] + 1].ravel()


def test_glide_shifts_the_pitch_by_its_speed(jack):
    take = Take(jack)
    take.system.move(0, FAR, 2)
    moving = on_the_way(take.until(law.point(ROOM, FAR)))
    assert pitch(moving, RATE) == pytest.approx(1000 * (1 - 5 / law.SOUND_SPEED), abs=1)
    assert spurious(moving, RATE) < -40


def test_glide_without_doppler_keeps_the_pitch(jack):
    take = Take(jack, 8000, doppler=False)
    take.system.move(0, FAR, 2)
    moving = on_the_way(take.until(law.point(ROOM, FAR)))
    doppler_shift = 8000 * 5 / law.SOUND_SPEED
    assert len(moving) > RATE
    assert pitch(moving, RATE) == pytest.approx(8000, abs=doppler_shift / 5)


def test_jump_is_a_cross_fade_and_not_a_chirp(jack):
    take = Take(jack)
    take.system.move(0, FAR)
    heard = take.until(law.point(ROOM, FAR))
    assert click(heard, 1000, RATE) < NO_CLICK  # a chirp over 10 m breaks the tone too


def test_streamed_positions_are_followed_without_a_click(jack):
    take = Take(jack)
    for t in ticks(50, 1):
        take.system.move(0, (0, -1 - t, 2))
    take.system.move(0, (0, -2, 2))
    assert click(take.until(law.point(ROOM, (0, -2, 2))), 1000, RATE) < NO_CLICK


def test_switching_never_clicks(jack):
    take = Take(jack)
    point, silence = law.point(ROOM, NEAR), law.silence(ROOM)
    take.system.send("/source/angle", 0, 90)
    for change, drive in [
        (("/source/type", 0, 0), law.plane(ROOM, NEAR, 90)),
        (("/source/type", 0, 1), point),
        (("/source/mute", 0, 1), silence),
        (("/source/mute", 0, 0), point),
        (("/master/gain", 0.5), point * 0.5),
        (("/master/gain", 1), point),
        (("/source/deactivate", 0), silence),
        (("/source/activate", 0), point),
    ]:
        take.system.send(*change)
        assert click(take.until(drive), 1000, RATE) < NO_CLICK, change


@pytest.mark.parametrize("gain", [("/source/gain", 0), ("/master/gain",)], ids=lambda g: g[0])
def test_gain_with_a_duration_fades(jack, gain):
    take = Take(jack)
    take.system.send(*gain, 0.25, 1.0)
    fading = on_the_way(take.until(law.point(ROOM, NEAR) * 0.25))
    assert len(fading) / RATE == pytest.approx(0.89, abs=0.2)


def test_angle_glides_the_shorter_way_round(jack):
    take = Take(jack)
    take.system.send("/source/angle", 0, 170)
    take.system.send("/source/type", 0, 0)
    take.until(law.plane(ROOM, NEAR, 170))
    take.system.send("/source/angle", 0, 30 + 360, 1.0)
    heard = take.until(law.plane(ROOM, NEAR, 30))
    head_on = TONE_AMPLITUDE * law.plane(ROOM, NEAR, 90).gains[0]
    assert heard.max() == pytest.approx(head_on, rel=0.02)
    assert min(map(amplitude, heard.reshape(-1, WINDOW))) > head_on / 10  # it never turns away


def test_delay_postpones_a_move(jack):
    take = Take(jack)
    sent = time.monotonic()
    take.system.move(0, FAR, 0, 1)
    take.until(law.point(ROOM, FAR))
    assert time.monotonic() - sent > 0.9
