/* The engine at rest, under any block size, rate and split, and with senseless input. */
#include <float.h>

#include "dsp/farrow.h"
#include "support.h"

/* For a source r metres straight behind a loudspeaker. */
static double gain_at(double r)
{
    return sqrt(3.3 / (3.3 + r) / r);
}

static void check_tone(kf_isa isa, double rate, int block, double hertz, double r)
{
    take t = take_new(line_room(1), rate, 0.15);
    t.settings.isa = isa;
    t.block = block;
    take_tone(&t, hertz);
    take_cue(&t, 0, "/source/position 0 0 %.17g", -r);
    take_render(&t);
    const tone heard = tone_in(take_part(&t, 0, 0.05, 0.15), hertz);
    const double delay = (r + PREDELAY) / SOUND_SPEED + KF_FARROW_SIDE / rate;
    assert_near(decibels(heard.amplitude / gain_at(r)), 0, 0.1);
    assert_near(remainder(heard.delay - delay, 1 / hertz) * rate, 0, 0.01);
    take_free(&t);
}

TEST(a_fractional_delay_is_flat_to_16_khz)
{
    for (kf_isa isa = 0; isa < KF_ISA_COUNT; isa++)
        for (int eighths = 0; eighths < 8 && kf_isa_available(isa); eighths++)
            for (int hertz = 250; hertz <= 16000; hertz += 2250)
                check_tone(isa, RATE, 256, hertz, (240 + eighths / 8.0) * SOUND_SPEED / RATE);
}

TEST(any_block_size_and_rate_give_the_same_field)
{
    const int blocks[] = {1, 7, 16, 127, 129, 1000, 8192};
    const double rates[] = {8000, 44100, 96000, 192000};
    for (int b = 0; b < KF_COUNT(blocks); b++)
        for (int r = 0; r < KF_COUNT(rates); r++)
            check_tone(kf_isa_best(), rates[r], blocks[b], 1000, 2.345);
    check_tone(kf_isa_best(), 44100, 64, 16000, 2.345);
}

TEST(an_impulse_arrives_on_time_and_far_sources_are_clamped)
{
    /* The limit is 450 m from the centre, which is 3 m in front of the loudspeaker. */
    const double places[][2] = {{1.7, -1.7}, {-1.7, 1.7}, {-340, 340}, {-5000, 447}};
    for (int i = 0; i < KF_COUNT(places); i++) {
        take t = take_new(line_room(1), RATE, 1.5);
        t.input[0] = 1;
        take_cue(&t, 0, "/source/position 0 0 %g", places[i][0]);
        take_render(&t);
        assert_near(peak_time(take_whole(&t, 0)) * RATE,
                    (places[i][1] + PREDELAY) / SOUND_SPEED * RATE + KF_FARROW_SIDE, 0.51);
        take_free(&t);
    }
}

TEST(sources_add_up_under_their_gains)
{
    take t = take_new(line_room(1), RATE, 0.2);
    t.settings.sources = 3;
    take_tone(&t, 1000);
    take_cue(&t, 0, "/source/position all 0 -2");
    take_cue(&t, 0, "/source/gain 1 0.5");
    take_cue(&t, 0, "/source/mute 2 1");
    take_cue(&t, 0, "/master/gain 0.2");
    take_render(&t);
    assert_near(tone_in(take_part(&t, 0, 0.1, 0.2), 1000).amplitude, 0.3 * gain_at(2), 1e-4);
    take_free(&t);
}

static take busy_lab(int first, int outputs)
{
    take t = take_new(lab_room(), RATE, 0.25);
    t.settings.sources = 3;
    t.settings.first_output = first;
    t.settings.outputs = outputs;
    take_noise(&t);
    take_cue(&t, 0, "/source/position3D all 1 -6 1");
    take_cue(&t, 0, "/source/type 1 0");
    take_cue(&t, 0, "/source/angle 1 170 0.2");
    take_cue(&t, 0.01, "/source/position3D 0 0.5 0 2 0.2");
    take_cue(&t, 0.1, "/source/position3D 2 -1 1 1.5");
    take_render(&t);
    return t;
}

TEST(a_split_room_gives_the_same_signals)
{
    const int edges[] = {0, 1, 37, 104, 208};
    take whole = busy_lab(0, 208);
    for (int p = 1; p < KF_COUNT(edges); p++) {
        take part = busy_lab(edges[p - 1], edges[p] - edges[p - 1]);
        for (int i = 0; i < part.settings.outputs; i++)
            assert_below(
                largest_difference(take_whole(&part, i), take_whole(&whole, edges[p - 1] + i)),
                1e-6);
        take_free(&part);
    }
    assert_between(peak(take_whole(&whole, 0)), 0.01, 10);
    take_free(&whole);
}

TEST(bad_samples_do_not_get_through)
{
    const float bad[] = {NAN, INFINITY, -INFINITY, FLT_MAX, -FLT_MAX, FLT_TRUE_MIN};
    take t = take_new(line_room(1), RATE, 0.3);
    take_tone(&t, 1000);
    for (int i = 0; i < 600; i++)
        t.input[7 * i] = bad[i % KF_COUNT(bad)];
    take_cue(&t, 0, "/source/position 0 0 -2");
    take_render(&t);
    assert_below(peak(take_whole(&t, 0)), 1);
    assert_near(tone_in(take_part(&t, 0, 0.2, 0.3), 1000).amplitude, gain_at(2), 1e-4);
    take_free(&t);
}

static void cue_at_random(take *t, double time, uint32_t *seed)
{
    const double numbers[] = {0, 0, 1e-30, 0.1, -0.1, 2, 3, -3, 449, -460, 1e30, -1e30, 3e38};
    const double durations[] = {0, 0, 1e-30, 0.001, 0.05, 2, 3e7};
    const double x = numbers[(int)random_between(seed, 0, KF_COUNT(numbers))];
    const double y = numbers[(int)random_between(seed, 0, KF_COUNT(numbers))];
    const double duration = durations[(int)random_between(seed, 0, KF_COUNT(durations))];
    const int kind = (int)random_between(seed, 0, 8), flag = random_between(seed, 0, 1) > 0.4;
    if (kind < 2)
        take_cue(t, time, "/source/%s 0 %d", kind ? "type" : "dopplerEffect", flag);
    else if (kind == 2)
        take_cue(t, time, "/source/angle 0 %g %g", x, duration);
    else
        take_cue(t, time, "/source/position3D 0 %g %g %g %g", x, y, flag ? 2 : y, duration);
}

TEST(wild_commands_stay_bounded_and_leave_no_trace)
{
    for (uint32_t round = 0; round < 24; round++) {
        uint32_t seed = round;
        take t = take_new(line_room(3), RATE, 2);
        t.block = 3 + 29 * (int)round;
        if (kf_isa_available(round % KF_ISA_COUNT))
            t.settings.isa = round % KF_ISA_COUNT;
        take_tone(&t, 1000);
        for (int i = 0; i < 150; i++)
            cue_at_random(&t, 0.01 * i, &seed);
        take_cue(&t, 1.5, "/source/type 0 1");
        take_cue(&t, 1.5, "/source/angle 0 0");
        take_cue(&t, 1.5, "/source/position 0 0 -2");
        take_render(&t);
        assert_below(peak(take_whole(&t, 1)), 3); /* the law's largest gain is 2.64 */
        assert_near(tone_in(take_part(&t, 1, 1.9, 2), 1000).amplitude, gain_at(2), 1e-4);
        take_free(&t);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fractional_delay_is_flat_to_16_khz),
        cmocka_unit_test(any_block_size_and_rate_give_the_same_field),
        cmocka_unit_test(an_impulse_arrives_on_time_and_far_sources_are_clamped),
        cmocka_unit_test(sources_add_up_under_their_gains),
        cmocka_unit_test(a_split_room_gives_the_same_signals),
        cmocka_unit_test(bad_samples_do_not_get_through),
        cmocka_unit_test(wild_commands_stay_bounded_and_leave_no_trace),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
