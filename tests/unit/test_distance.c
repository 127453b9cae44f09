/* Travel time, Doppler, damping, air and the wall, against the figures of Weis's paper. */
#include "support.h"

/* VBAP plays a source that is straight ahead from the first of these, and one behind from the
 * third. */
enum { FRONT, LEFT, BACK, RIGHT };

static take afar(double seconds, double hertz)
{
    kf_room *room = kf_room_load("quad", NULL);
    for (int i = 0; i < 4; i++)
        room->speakers[i].position = kf_polar(90 * i, 0, 2);
    take t = take_new(room, RATE, seconds);
    if (hertz > 0)
        take_tone(&t, hertz);
    else
        t.input[0] = 1;
    take_cue(&t, 0, "/source/distance 0 1");
    return t;
}

static double arrival(const take *t, int output)
{
    return (peak_time(take_whole(t, output)) - 14.0 / RATE) * SOUND_SPEED;
}

static double gain(const take *t, int output, double hertz)
{
    const double end = (double)t->frames / RATE;
    const excerpt input = {t->input, t->frames, RATE, 0};
    return tone_in(take_part(t, output, end - 0.1, end), hertz).amplitude /
           tone_in(input, hertz).amplitude;
}

TEST(sound_travels_up_to_2000_metres_and_loses_6_db_per_doubling)
{
    const double ways[] = {17, 34, 68, 1700, 1997.5};
    for (int i = 0; i < KF_COUNT(ways); i++) {
        take t = afar(ways[i] / SOUND_SPEED + 0.01, 0);
        t.room->max_distance = 2000;
        take_cue(&t, 0, "/source/position3D 0 0 %g 0", ways[i]);
        take_render(&t);
        assert_near(arrival(&t, FRONT), ways[i], 1e-3);
        assert_near(peak(take_whole(&t, FRONT)) * ways[i], 1, 1e-3);
        take_free(&t);
    }
}

TEST(damping_has_a_factor_and_a_floor)
{
    const double cases[][3] = {{0.1, 5, 1}, {0.1, 40, 0.25}, {1, 0.5, 1}, {0, 30, 1}};
    for (int i = 0; i < KF_COUNT(cases); i++) {
        take t = afar(0.3, 1000);
        take_cue(&t, 0, "/source/damping 0 %g", cases[i][0]);
        take_cue(&t, 0, "/source/position3D 0 0 %g 0", cases[i][1]);
        take_render(&t);
        assert_near(gain(&t, FRONT, 1000), cases[i][2], 1e-3);
        take_free(&t);
    }
}

TEST(at_47_6_metres_a_second_1_khz_becomes_1140_and_860_hz)
{
    const char *moves[][2] = {{"position3D 0 0 150 0", "position3D 0 0 54.8 0 2"},
                              {"position3D 0 0 54.8 0", "position3D 0 0 150 0 2"},
                              {"wall 0 0 75 0 0 1 0", "wall 0 0 27.4 0 0 1 0 2"}};
    const double heard[] = {1140, 860, 1140};
    for (int i = 0; i < KF_COUNT(moves); i++) {
        take t = afar(2, 1000);
        take_cue(&t, 0, "/source/wall/mix 0 %d", i == 2);
        take_cue(&t, 0, "/source/%s", moves[i][0]);
        take_cue(&t, 0, "/source/%s", moves[i][1]);
        take_render(&t);
        const excerpt x = take_part(&t, FRONT, 0.8, 1.8);
        assert_true(tone_in(x, heard[i]).amplitude > 0.5 * peak(x));
        assert_below(spurious(x, heard[i]), -80);
        take_free(&t);
    }
}

/* The paper's swing of 20 m, as a sine whose top speed is 47.6 m/s. */
TEST(a_swinging_source_follows_its_path_within_80_db)
{
    const double hertz = 47.6 / (2 * M_PI * 10);
    take t = afar(2, 1000);
    take_cue(&t, 0, "/source/oscillate 0 0 15 0 0 10 0 %.17g", hertz);
    take_render(&t);
    const double amplitude = peak((excerpt){t.input, t.frames, RATE, 0});
    double error = 0, power = 0;
    for (int i = RATE / 4; i < t.frames; i++) {
        const double time = (double)i / RATE, metres = 15 + 10 * sin(2 * M_PI * hertz * time);
        const double sent = time - metres / SOUND_SPEED - 14.0 / RATE;
        const double ideal = amplitude * sin(2 * M_PI * 1000 * sent) / metres;
        error += pow(t.output[i] - ideal, 2);
        power += ideal * ideal;
    }
    assert_below(10 * log10(error / power), -80);
    take_free(&t);
}

TEST(air_and_wall_are_first_order_low_passes)
{
    const char *settings[] = {"air 0 1000", "wall/lowpass 0 3000", "air/follow 0 1"};
    const double corners[] = {1000, 3000, 42000 / sqrt(49)}, tones[] = {200, 1000, 6000, 16000};
    for (int n = 0; n < KF_COUNT(settings) * KF_COUNT(tones); n++) {
        const int i = n / KF_COUNT(tones);
        const double hertz = tones[n % KF_COUNT(tones)];
        take t = afar(0.3, hertz);
        take_cue(&t, 0, "/source/position3D 0 0 49 0");
        take_cue(&t, 0, "/source/wall/mix 0 %d", i == 1);
        take_cue(&t, 0, "/source/%s", settings[i]);
        take_render(&t);
        assert_near(decibels(49 * gain(&t, FRONT, hertz)), -decibels(hypot(1, hertz / corners[i])),
                    0.3);
        take_free(&t);
    }
}

TEST(the_echo_comes_from_the_mirror_source_and_mixes_by_the_cosine_law)
{
    take t = afar(0.3, 0);
    take_cue(&t, 0, "/source/position3D 0 0 17 0");
    take_cue(&t, 0, "/source/wall 0 -34 34 5  -3 -3 0"); /* x + y = 0 */
    take_cue(&t, 0, "/source/wall/mix 0 0.25");
    take_cue(&t, 0, "/source/wall/reflection 0 0.5");
    take_render(&t);
    assert_near(peak(take_whole(&t, FRONT)) * 17, cos(M_PI / 8), 1e-3);
    assert_near(peak(take_whole(&t, LEFT)) * 17, 0.5 * sin(M_PI / 8), 1e-3);
    assert_below(peak(take_whole(&t, BACK)) + peak(take_whole(&t, RIGHT)), 1e-6);
    take_free(&t);
}

TEST(the_speed_of_sound_is_the_sources_own)
{
    take t = afar(0.5, 0);
    take_cue(&t, 0, "/source/position3D 0 0 30 0");
    take_cue(&t, 0, "/source/speedOfSound 0 100");
    take_render(&t);
    assert_near(arrival(&t, FRONT) / SOUND_SPEED, 0.3, 1e-5);
    take_free(&t);
}

TEST(dbap_counts_from_its_hull)
{
    take t = afar(0.2, 0);
    take_cue(&t, 0, "/source/method 0 dbap");
    take_cue(&t, 0, "/dbap/hull 1");
    take_cue(&t, 0, "/source/position3D 0 0 19 0");
    take_render(&t);
    assert_near(arrival(&t, FRONT), 17, 1e-3);
    assert_near(peak(take_whole(&t, FRONT)) * 17, 1, 1e-3);
    take_free(&t);
}

TEST(wfs_gets_nothing_twice_and_its_echo_is_a_source_behind_the_wall)
{
    const char *setups[][3] = {{"position3D 0 1 -9 2", "distance 0 0", "wall/mix 0 1"},
                               {"position3D 0 1 -9 2", "distance 0 1", "wall/mix 0 0"},
                               {"position3D 0 1 -3 2", "distance 0 1", "wall/mix 0 1"}};
    take takes[3];
    for (int i = 0; i < 3; i++) {
        takes[i] = take_new(line_room(8), RATE, 0.1);
        take_noise(&takes[i]);
        take_cue(&takes[i], 0, "/source/wall 0 0 -6 0 0 1 0");
        for (int k = 0; k < 3; k++)
            take_cue(&takes[i], 0, "/source/%s", setups[i][k]);
        take_render(&takes[i]);
        assert_true(peak(take_whole(&takes[i], 3)) > 0.01);
        assert_below(largest_difference(take_whole(&takes[i], 3), take_whole(takes, 3)), 1e-6);
    }
    for (int i = 0; i < 3; i++)
        take_free(&takes[i]);
}

TEST(no_switch_clicks_with_any_method)
{
    const char *methods[] = {"wfs", "dbap", "vbap", "ambisonics"};
    const char *changes[] = {"distance 0 0",
                             "wall/mix 0 0.5",
                             "distance 0 1",
                             "air 0 100",
                             "air 0 0",
                             "air/follow 0 1",
                             "damping 0 0.1",
                             "wall 0 9 0 0 1 0 0",
                             "wall/lowpass 0 50",
                             "wall/lowpass 0 0",
                             "wall/reflection 0 0.2",
                             "speedOfSound 0 150",
                             "wall/mix 0 1",
                             "wall/reflection 0 1",
                             "air 0 80",
                             "distance 0 0",
                             "distance 0 1",
                             "wall/mix 0 0"};
    for (int m = 0; m < KF_COUNT(methods); m++) {
        take t = afar(0.25 * KF_COUNT(changes) + 0.5, 200);
        take_cue(&t, 0, "/source/method 0 %s", methods[m]);
        take_cue(&t, 0, "/source/position3D 0 1 3 0");
        for (int i = 0; i < KF_COUNT(changes); i++)
            take_cue(&t, 0.2511 * (i + 1), "/source/%s", changes[i]);
        take_render(&t);
        for (int i = 0; i < 4; i++)
            assert_below(click(take_part(&t, i, 0.15, (double)t.frames / RATE), 200), 5e-4);
        take_free(&t);
    }
}

TEST(at_and_beyond_the_speed_of_sound_all_stays_bounded)
{
    const double speeds[] = {300, 339, 340, 341, 700, 1e5};
    for (int i = 0; i < KF_COUNT(speeds); i++) {
        take t = afar(1.5, 1000);
        t.input[100] = NAN;
        take_cue(&t, 0, "/source/damping 0 0");
        take_cue(&t, 0, "/source/air 0 5000");
        take_cue(&t, 0, "/source/wall/mix 0 0.5");
        take_cue(&t, 0, "/source/wall/oscillate 0 0 0 0 1 1 0 %g 1 triangle", speeds[i] / 4);
        take_cue(&t, 0, "/source/position3D 0 0 150 0");
        take_cue(&t, 0.5, "/source/position3D 0 0 -150 0 %g", 300 / speeds[i]);
        take_render(&t);
        t.input[100] = 0;
        const double loudest = M_SQRT2 * peak((excerpt){t.input, t.frames, RATE, 0});
        assert_between(peak(take_whole(&t, FRONT)), 0.2 * loudest, 1.01 * loudest);
        take_free(&t);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sound_travels_up_to_2000_metres_and_loses_6_db_per_doubling),
        cmocka_unit_test(damping_has_a_factor_and_a_floor),
        cmocka_unit_test(at_47_6_metres_a_second_1_khz_becomes_1140_and_860_hz),
        cmocka_unit_test(a_swinging_source_follows_its_path_within_80_db),
        cmocka_unit_test(air_and_wall_are_first_order_low_passes),
        cmocka_unit_test(the_echo_comes_from_the_mirror_source_and_mixes_by_the_cosine_law),
        cmocka_unit_test(the_speed_of_sound_is_the_sources_own),
        cmocka_unit_test(dbap_counts_from_its_hull),
        cmocka_unit_test(wfs_gets_nothing_twice_and_its_echo_is_a_source_behind_the_wall),
        cmocka_unit_test(no_switch_clicks_with_any_method),
        cmocka_unit_test(at_and_beyond_the_speed_of_sound_all_stays_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
