/* Glides, streams, jumps and switches: clean, on time and without clicks. */
#include "dsp/farrow.h"
#include "support.h"

/* A delay that grows at v / c lowers a tone by that share. */
static double receding(double hertz, double speed)
{
    return hertz * (1 - speed / SOUND_SPEED);
}

static take tone_at(double hertz, double y, double seconds)
{
    take t = take_new(line_room(1), RATE, seconds);
    take_tone(&t, hertz);
    take_cue(&t, 0, "/source/position 0 0 %g", y);
    return t;
}

/* Renders and frees a take, and measures its last half second. */
static double artefacts(take *t, double hertz)
{
    const double end = (double)t->frames / RATE;
    take_render(t);
    const double level = spurious(take_part(t, 0, end - 0.5, end), hertz);
    take_free(t);
    return level;
}

static double glide(kf_isa isa, int block, double hertz, double speed)
{
    take t = tone_at(hertz, -2, 0.7);
    t.settings.isa = isa;
    t.block = block;
    take_cue(&t, 0.05, "/source/position 0 0 %g 1", -2 - speed);
    return artefacts(&t, receding(hertz, speed));
}

TEST(a_glide_is_clean)
{
    for (kf_isa isa = 0; isa < KF_ISA_COUNT; isa++) {
        if (!kf_isa_available(isa))
            continue;
        assert_below(glide(isa, 1024, 1000, 2), -85);
        assert_below(glide(isa, 1024, 10000, 2), -70);
        assert_below(glide(isa, 37, 1000, 2), -85);
        assert_below(glide(isa, 256, 1000, 50), -70);
    }
}

/* Recedes at 2 m/s in 60 messages a second, each sent and delivered up to so much off its time. */
static take stream(double sending, double delivery, uint32_t seed)
{
    take t = tone_at(1000, -2, 1);
    for (int i = 1; i < 60; i++) {
        const double sent = i / 60.0 + random_between(&seed, -sending, sending);
        take_cue(&t, sent + random_between(&seed, -delivery, delivery), "/source/position 0 0 %.9g",
                 -2 - 2 * sent);
    }
    return t;
}

TEST(a_stream_with_jitter_is_smoothed)
{
    const double jitters[][2] = {{0, 0}, {0.002, 0}, {0, 0.002}, {0.001, 0.001}};
    for (int i = 0; i < 4 * KF_COUNT(jitters); i++) {
        take t = stream(jitters[i / 4][0], jitters[i / 4][1], i);
        assert_below(artefacts(&t, receding(1000, 2)), -45);
    }
}

TEST(a_stream_lags_by_at_most_50_ms)
{
    for (int per_second = 25; per_second <= 800; per_second *= 2) {
        take t = tone_at(100, -2, 1);
        for (int i = 1; i < per_second; i++)
            take_cue(&t, (double)i / per_second, "/source/position 0 0 %.9g",
                     -2 - 2.0 * i / per_second);
        t.input[3 * RATE / 4] = 100; /* stands out from the tone, which keeps the source sounding */
        take_render(&t);
        const double arrival = peak_time(take_whole(&t, 0));
        const double r = (arrival - 0.75 - (double)KF_FARROW_SIDE / RATE) * SOUND_SPEED - PREDELAY;
        assert_between(arrival - (r - 2) / 2, 0, 0.05);
        take_free(&t);
    }
}

TEST(a_jump_is_a_cross_fade)
{
    /* The paths differ by whole periods, so a cross-fade keeps the phase, and a chirp would not. */
    take t = tone_at(1000, -1, 0.5);
    take_cue(&t, 0.3, "/source/position 0 0 -4.4");
    take_render(&t);
    const tone before = tone_in(take_part(&t, 0, 0.2, 0.3), 1000);
    for (int ms = 290; ms < 400; ms += 2) {
        const tone now = tone_in(take_part(&t, 0, ms / 1e3, ms / 1e3 + 0.01), 1000);
        assert_near(now.delay, before.delay, 1e-6);
        assert_between(now.amplitude, 0.312, 0.877); /* the law at 4.4 and 1 m */
        if (ms >= 350)
            assert_near(now.amplitude, 0.3121, 1e-3);
    }
    take_free(&t);
}

TEST(without_doppler_the_pitch_stays)
{
    take t = tone_at(4000, -2, 0.9);
    take_cue(&t, 0, "/source/dopplerEffect 0 0");
    take_cue(&t, 0.3, "/source/position 0 0 -12 1"); /* would be 118 Hz lower */
    assert_below(artefacts(&t, 4000), -70);
}

TEST(without_doppler_the_delay_is_right_again_at_rest)
{
    take t = tone_at(100, -1, 1);
    t.input[9 * RATE / 10] = 100;
    take_cue(&t, 0, "/source/dopplerEffect 0 0");
    take_cue(&t, 0.3, "/source/position 0 0 -3.4 0.2");
    take_render(&t);
    assert_near(peak_time(take_whole(&t, 0)) * RATE, 0.92 * RATE + KF_FARROW_SIDE, 0.5);
    take_free(&t);
}

TEST(motion_is_clean_near_the_shortest_and_the_longest_delay)
{
    take near = tone_at(1000, -0.2, 0.6);
    near.room->wfs.predelay = 0;
    take_cue(&near, 0.05, "/source/position 0 0 -1.2 1");
    assert_below(artefacts(&near, receding(1000, 1)), -80);

    take far = tone_at(1000, -444.9, 2.4);
    take_cue(&far, 1.4, "/source/position 0 0 -446.9 1");
    assert_below(artefacts(&far, receding(1000, 2)), -85);
}

/* Switching a tone of 200 Hz makes a click of 0.026 to 1 times its amplitude. */
static void assert_no_click(take *t, double from)
{
    take_render(t);
    for (int i = 0; i < t->settings.outputs; i++) {
        const excerpt heard = take_part(t, i, from, (double)t->frames / RATE);
        assert_below(click(heard, 200) / peak(heard), 0.002);
    }
    take_free(t);
}

TEST(running_into_the_ends_of_the_delay_line_does_not_click)
{
    take near = tone_at(200, 0.4, 0.8);
    near.room->wfs.predelay = 1;
    take_cue(&near, 0.1, "/source/position 0 0 1.6 0.3");
    take_cue(&near, 0.4, "/source/position 0 0 0.4 0.3");
    assert_no_click(&near, 0.05);

    take far = tone_at(200, -446, 2);
    take_cue(&far, 1.5, "/source/position 0 0 -448 0.4");
    assert_no_click(&far, 1.4);
}

TEST(switches_do_not_click)
{
    const char *const pairs[][2] = {
        {"/source/deactivate 0", "/source/activate 0"},
        {"/source/mute 0 1", "/source/mute 0 0"},
        {"/master/mute 1", "/master/mute 0"},
        {"/source/gain 0 0.1", "/source/gain 0 1 0.001"},
        {"/source/type 0 0", "/source/type 0 1"},
        {"/source/dopplerEffect 0 0", "/source/dopplerEffect 0 1"},
        {"/source/position 0 1 1", "/source/position 0 -2 -9"},
    };
    const double gaps[] = {0.0005, 0.011, 0.2013};
    for (int p = 0; p < KF_COUNT(pairs); p++) {
        for (int g = 0; g < KF_COUNT(gaps); g++) {
            take t = tone_at(200, -2, 0.7);
            take_cue(&t, 0, "/source/angle 0 70");
            take_cue(&t, 0.3007, "%s", pairs[p][0]);
            take_cue(&t, 0.3007 + gaps[g], "%s", pairs[p][1]);
            assert_no_click(&t, 0.1);
        }
    }
}

TEST(a_deactivated_source_falls_silent)
{
    take t = tone_at(200, -2, 0.3);
    take_cue(&t, 0.1, "/source/deactivate 0");
    take_render(&t);
    assert_near(peak(take_part(&t, 0, 0.16, 0.3)), 0, 0);
    take_free(&t);
}

TEST(crossing_the_array_does_not_click)
{
    for (int doppler = 0; doppler < 2; doppler++) {
        take t = take_new(line_room(17), RATE, 2.4);
        take_tone(&t, 200);
        take_cue(&t, 0, "/source/dopplerEffect 0 %d", doppler);
        take_cue(&t, 0, "/source/position 0 0 -1");
        take_cue(&t, 0.3, "/source/position 0 0 3 2"); /* through a loudspeaker, past the limit */
        assert_no_click(&t, 0.1);
    }
}

TEST(a_supersonic_source_does_not_click)
{
    take t = tone_at(200, -2, 0.8);
    take_cue(&t, 0.3, "/source/position 0 0 -62 0.1");
    assert_no_click(&t, 0.1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_glide_is_clean),
        cmocka_unit_test(a_stream_with_jitter_is_smoothed),
        cmocka_unit_test(a_stream_lags_by_at_most_50_ms),
        cmocka_unit_test(a_jump_is_a_cross_fade),
        cmocka_unit_test(without_doppler_the_pitch_stays),
        cmocka_unit_test(without_doppler_the_delay_is_right_again_at_rest),
        cmocka_unit_test(motion_is_clean_near_the_shortest_and_the_longest_delay),
        cmocka_unit_test(running_into_the_ends_of_the_delay_line_does_not_click),
        cmocka_unit_test(switches_do_not_click),
        cmocka_unit_test(a_deactivated_source_falls_silent),
        cmocka_unit_test(crossing_the_array_does_not_click),
        cmocka_unit_test(a_supersonic_source_does_not_click),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
