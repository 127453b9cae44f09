"""The gain and delay of every loudspeaker, for sources at rest, against the law."""

import math

import numpy as np
import pytest

from rig import law
from rig.analysis import impulse
from rig.expect import LATENCY, expect, mismatch
from rig.jack import Jack
from rig.programs import Controller, Renderer, System, listen
from rig.room import SMALL, Segment

BEHIND = (0.3, -1, 2)
FOCUSED = (0.4, 1.2, 2)


def playing(system, position=BEHIND):
    """A probe on source 0, once that is heard from the position."""
    probe = system.listen()
    system.move(0, position)
    expect(probe, law.point(SMALL, position))
    return probe


@pytest.mark.parametrize(
    "positions",
    [
        pytest.param([BEHIND, (-1.223, -1.4, 0.2), (6, 9, 3.5), (-30, 3, 2)], id="behind"),
        pytest.param([FOCUSED, (0, 2.5, 2), (0, 2.85625, 2), (1, 1, 0.5)], id="focused"),
        pytest.param([(0.4, -0.1, 2), (0.4, 0.1, 2), (0.0577, 0, 2)], id="at a loudspeaker"),
        pytest.param([(2.6, 1, 2), (-2.7, 0.5, 1)], id="in front but outside"),
    ],
)
def test_point_source(system, positions):
    probe = system.listen()
    for position in positions:
        wanted = law.point(SMALL, position)
        assert wanted.gains.any()
        system.move(0, position)
        expect(probe, wanted)


def test_plane_wave_turns_and_moves_on_level_and_sloped_arrays(jack):
    room = SMALL.with_segments([*SMALL.segments, Segment(3, (-2, 0, 1), (-1, 0, 2), (0, 1, 0))])
    system = System(jack, room)
    probe = system.listen()
    system.send("/WONDER/source/type", 0, 0)
    for position, degrees in [((0, -3, 2), 90), ((5, 8, 2), 215), ((0, 12, 2), 60)]:
        system.move(0, position)
        system.send("/WONDER/source/angle", 0, degrees)
        expect(probe, law.plane(room, position, degrees))


def test_2d_position_is_2_m_high_and_so_is_the_older_form(system):
    probe = playing(system, (0, -1, 0.2))
    system.send("/WONDER/source/position", 0, 1, -2)
    expect(probe, law.point(SMALL, (1, -2, 2)))
    system.send("/WONDER/source/position", 0, -1, -1, 0.5, 0, 0.1)
    expect(probe, law.point(SMALL, (-1, -1, 2)))


def test_each_input_is_its_own_source(system):
    probe = system.listen(sources=[1])
    system.move(1, FOCUSED)
    system.move(0, BEHIND)
    expect(probe, law.point(SMALL, FOCUSED))


def test_sources_add_up(system):
    probe = system.listen(sources=[0, 1])
    for source in (0, 1):
        system.move(source, BEHIND)
    expect(probe, law.point(SMALL, BEHIND) * 2)


@pytest.mark.parametrize(
    "flags, position, settings",
    [
        (["--alwaysin"], (2.6, 1, 2), {"inside": True}),
        (["--alwaysout"], (0.4, 0.1, 2), {"inside": False}),
        (["--speedofsound", 300], BEHIND, {"speed": 300}),
        (["--negdelay", 1.5], FOCUSED, {"negdelay": 1.5}),  # too short for some: they get none
    ],
)
def test_flag_changes_the_law(jack, flags, position, settings):
    system = System(jack, flags=flags)
    probe = system.listen()
    system.move(0, position)
    expect(probe, law.point(SMALL, position, **settings))
    assert mismatch(probe, law.point(SMALL, position))


def test_planecomp_scales_plane_waves(jack):
    system = System(jack, flags=["-m", 0.7])
    system.move(0, BEHIND)
    system.send("/WONDER/source/type", 0, 0)
    system.send("/WONDER/source/angle", 0, 70)
    expect(system.listen(), law.plane(SMALL, BEHIND, 70, planecomp=0.7))


def test_source_beyond_the_longest_distance_is_clamped(system):
    probe = system.listen(impulse(2 * 48000))
    system.move(0, (0, -5000, 2))
    wanted = law.point(SMALL, (0, -5000, 2)).gains[0]
    probe.until(lambda heard: wanted / 2 < heard[0].max() < 0.01, probe.length, probe.now)
    heard = probe.next_loop()
    assert np.isfinite(heard).all()
    assert 400 < heard[0].argmax() / probe.rate * law.SOUND_SPEED < 500


def test_source_and_master_gain_multiply(system):
    probe = playing(system)
    system.send("/WONDER/source/gain", 0, 0.5)
    system.send("/WONDER/source/gain", 1, 0.1)
    expect(probe, law.point(SMALL, BEHIND) * 0.5)
    system.send("/WONDER/master/gain", 0.25)
    expect(probe, law.point(SMALL, BEHIND) * 0.125)


@pytest.mark.parametrize("mute", [("/source/mute", 0), ("/master/mute",)], ids=lambda m: m[0])
def test_mute_silences_and_keeps_the_gain(system, mute):
    probe = playing(system)
    system.send("/source/gain", 0, 0.5)
    system.send(*mute, 1)
    expect(probe, law.silence(SMALL))
    system.send(*mute, 0)
    expect(probe, law.point(SMALL, BEHIND) * 0.5)


def test_normal_mode_plays_only_active_sources(jack):
    system = System(jack, basic=False)
    probe = system.listen()
    expect(probe, law.silence(SMALL))
    system.send("/WONDER/source/activate", 0)
    system.move(0, BEHIND)
    expect(probe, law.point(SMALL, BEHIND))
    system.send("/WONDER/source/deactivate", -1)
    expect(probe, law.silence(SMALL))


def test_errors_leave_the_sound_alone(system):
    probe = playing(system)
    system.move(0, (math.nan, 3, 2))
    system.send("/source/gain", 0, math.inf)
    system.send("/source/mute", 0.5, 1)
    system.send("/*", 0)
    system.send("/master/gain", 0.5)  # once this is heard, the others have had their turn
    expect(probe, law.point(SMALL, BEHIND) * 0.5)


def test_renderers_that_join_late_get_the_whole_scene(jack):
    controller = Controller(jack.stage, flags=["-b"])
    controller.client.send("/source/position3D", 0, *FOCUSED)
    controller.client.send("/source/gain", 0, 0.5)
    controller.client.send("/master/gain", 0.5)
    controller.client.drain()
    parts = [SMALL.segments[:1], SMALL.segments[1:3], SMALL.segments[3:]]
    probe = listen([Renderer(jack, controller.port, SMALL.with_segments(part)) for part in parts])
    expect(probe, law.point(SMALL, FOCUSED) * 0.25)
    controller.client.send("/source/position3D", 0, 5, -2, 2)
    expect(probe, law.point(SMALL, (5, -2, 2)) * 0.25)


def test_renderer_may_start_before_the_controller(jack):
    deaf = jack.stage.client(0)  # holds the controller's port until a first attempt has failed
    renderer = Renderer(jack, deaf.port)
    deaf.until(lambda message: message[0] == "/WONDER/stream/render/connect")
    deaf.close()
    controller = Controller(jack.stage, flags=["-b"], port=deaf.port)
    controller.client.send("/source/position3D", 0, *BEHIND)
    expect(listen([renderer]), law.point(SMALL, BEHIND))


@pytest.mark.parametrize(
    "rate, period",
    [(44100, 128), (96000, 512), (48000, 16), (48000, 100), (48000, 1024), (48000, 4096)],
)
def test_any_rate_and_period(stage, rate, period):
    room = SMALL.with_segments(SMALL.segments[:1])  # each connection waits for a period
    system = System(Jack.start(stage, rate, period), room)
    probe = system.listen()
    assert probe.rate == rate
    for position in (BEHIND, FOCUSED):
        system.move(0, position)
        expect(probe, law.point(room, position))


def test_period_may_change_while_playing(system, jack):
    probe = playing(system)
    for period, position in [(4096, FOCUSED), (64, BEHIND)]:
        jack.set_period(period)
        system.move(0, position)
        expect(probe, law.point(SMALL, position))


def test_latency_is_reported_to_jack(system, jack):
    playing(system)  # shows that LATENCY is what is really added
    added = (LATENCY, LATENCY + round(law.NEG_DELAY / law.SOUND_SPEED * 48000))
    assert jack.latency(system.renderer.outputs[-1], "capture") == added
    assert jack.latency(system.renderer.input(0), "playback") == added
