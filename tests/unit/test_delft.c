/* The law `delft`, judged by the free field that its loudspeakers make. */
#include <complex.h>
#include <stdlib.h>
#include <string.h>

#include "room/rows.h"
#include "support.h"

static const kf_vec3 lab_centre = {0, 2.85625, 2};

/* Each output's response to an impulse, after the commands in `setup`. */
static take respond(kf_room *room, double rate, kf_vec3 source, const char *setup)
{
    room->wfs.predelay = 7;
    take t = take_new(room, rate, 0.12);
    t.input[0] = 1;
    take_cue(&t, 0, "/wfs/law delft");
    take_cue(&t, 0, "/wfs/prefilter 1");
    take_cue(&t, 0, "/source/position3D 0 %g %g %g", source.x, source.y, source.z);
    if (setup)
        take_cue(&t, 0, "%s", setup);
    take_render(&t);
    return t;
}

static double complex spectrum(const take *t, int output, double hertz)
{
    const excerpt x = take_whole(t, output);
    const double complex turn = cexp(-2 * I * M_PI * hertz / x.rate);
    double complex sum = 0;
    for (int i = peak(x) > 0 ? x.count : 0; i-- > 0;)
        sum = sum * turn + x.samples[i];
    return sum;
}

static double complex monopole(kf_vec3 from, kf_vec3 at, double hertz)
{
    const double r = kf_distance(from, at);
    return cexp(-2 * I * M_PI * hertz * r / SOUND_SPEED) / r;
}

static double complex pressure(const take *t, kf_vec3 at, double hertz)
{
    double complex sum = 0;
    for (int i = 0; i < t->room->speaker_count; i++)
        sum += spectrum(t, i, hertz) * monopole(t->room->speakers[i].position, at, hertz);
    return sum;
}

/* Of pink noise in a band, against the input. */
static double level(const take *t, kf_vec3 at, double low, double high)
{
    enum { STEPS = 24 };
    double power = 0;
    for (int i = 0; i < STEPS; i++)
        power += pow(cabs(pressure(t, at, low * pow(high / low, (i + 0.5) / STEPS))), 2);
    return 10 * log10(power / STEPS);
}

static double energy(const take *t, int first, int end)
{
    double sum = 0;
    for (int i = first * t->frames; i < end * t->frames; i++)
        sum += t->output[i] * t->output[i];
    return sum;
}

TEST(a_point_source_has_the_level_and_phase_of_a_monopole_at_any_rate)
{
    const kf_vec3 sources[] = {{0.5, -1.5, 2}, {-6, 3, 2}, {5, 9, 2}};
    const double rates[] = {48000, 44100, 96000};
    for (int s = 0; s < KF_COUNT(sources); s++) {
        take t = respond(lab_room(), rates[s], sources[s], NULL);
        const double lead = t.room->wfs.predelay / SOUND_SPEED + 14 / rates[s];
        for (int hertz = 300; hertz <= 900; hertz += 200) {
            const double complex ratio = pressure(&t, lab_centre, hertz) /
                                         monopole(sources[s], lab_centre, hertz) *
                                         cexp(2 * I * M_PI * hertz * lead);
            assert_near(decibels(cabs(ratio)), 0, s < 2 ? 1 : 2);
            assert_near(kf_degrees(carg(ratio)), 0, 30);
        }
        take_free(&t);
    }
}

TEST(a_plane_wave_has_the_rooms_level_from_every_side)
{
    for (int angle = 0; angle < 360; angle += 50) {
        take t = take_new(lab_room(), RATE, 0.12);
        t.input[0] = 1;
        t.room->defaults.law = KF_LAW_DELFT;
        t.room->defaults.prefilter = 1;
        take_cue(&t, 0, "/source/type 0 0");
        take_cue(&t, 0, "/source/position3D 0 0 2.8 2");
        take_cue(&t, 0, "/source/angle 0 %d", angle);
        take_render(&t);
        assert_near(level(&t, lab_centre, 250, 1000), decibels(0.2), 1.5);
        take_free(&t);
    }
}

TEST(the_spacing_does_not_change_the_level)
{
    const char *names[] = {"line:64:0.1", "line:32:0.2", "ring:96:3", "ring:200:3"};
    for (int i = 0; i < KF_COUNT(names); i++) {
        take t = respond(kf_room_load(names[i], NULL), RATE, (kf_vec3){0, 5, 0}, NULL);
        assert_near(level(&t, (kf_vec3){0}, 200, 600), decibels(1 / 5.0), 1);
        take_free(&t);
    }
}

TEST(the_prefilter_rises_to_each_rows_aliasing_frequency)
{
    const kf_vec3 between = {0, -1.4, 1.1};
    take with = respond(lab_room(), RATE, between, NULL);
    take without = respond(lab_room(), RATE, between, "/wfs/prefilter 0");
    const int outputs[] = {184, 209};
    const double corners[] = {SOUND_SPEED / 0.204, SOUND_SPEED / (2 * 2.446 / 3)};
    const double ratios[] = {0.0625, 0.125, 0.25, 0.5, 3, 8};
    for (int row = 0; row < 2; row++) {
        for (int i = 0; i < KF_COUNT(ratios); i++) {
            const double hertz = ratios[i] * corners[row];
            const double complex filter =
                spectrum(&with, outputs[row], hertz) / spectrum(&without, outputs[row], hertz);
            assert_near(decibels(cabs(filter)), 10 * log10(fmin(ratios[i], 1)), 0.6);
        }
    }
    take_free(&with);
    take_free(&without);
}

static kf_room *two_row_wall(void)
{
    kf_room *room = lab_room();
    room->speaker_count = 48 + 4;
    memmove(room->speakers, room->speakers + 160, room->speaker_count * sizeof(kf_speaker));
    return room;
}

TEST(a_descending_source_keeps_its_level_and_moves_to_the_floor_row)
{
    double least = INFINITY, most = -INFINITY, share = -1;
    for (int step = 0; step <= 9; step++) {
        take t = respond(two_row_wall(), RATE, (kf_vec3){0, -1.4, 2 - 0.2 * step}, NULL);
        const double heard = level(&t, (kf_vec3){0, 2.85, 1.1}, 40, 16000);
        least = fmin(least, heard);
        most = fmax(most, heard);
        const double floor_share = energy(&t, 48, 52) / energy(&t, 0, 52);
        assert_true(floor_share > share);
        share = floor_share;
        if (step == 0)
            assert_below(share, 0.05);
        take_free(&t);
    }
    assert_between(share, 0.95, 1);
    assert_below(most - least, 3);
}

TEST(the_floor_row_leaves_low_sources_on_other_walls_alone)
{
    const kf_vec3 source = {0, 8, 0.2};
    take t = respond(lab_room(), RATE, source, NULL);
    assert_below(energy(&t, 208, 212) / energy(&t, 0, 212), 0.01);
    assert_near(level(&t, lab_centre, 250, 1000), -decibels(kf_distance(source, lab_centre)), 1);
    take_free(&t);
}

TEST(a_source_crosses_the_array_and_the_listener_without_a_jump)
{
    const double ways[] = {-0.3, -0.1, -0.05, 0, 0.05, 0.1, 0.3, 1.5, 2.6, 2.8, 2.85625, 2.9, 3.1};
    for (int i = 0; i < KF_COUNT(ways); i++) {
        take t = respond(lab_room(), RATE, (kf_vec3){0, ways[i], 2}, NULL);
        const double distance = fmax(fabs(ways[i] - lab_centre.y), 0.7);
        const bool in_focus = fabs(ways[i] - lab_centre.y) < 0.1; /* half a wavelength */
        assert_near(level(&t, lab_centre, 100, 1600), -decibels(distance), in_focus ? 2.5 : 1.5);
        take_free(&t);
        /* Off the room's axis, on which mirrored loudspeakers add up even where they alias. */
        t = respond(lab_room(), RATE, (kf_vec3){0.03, ways[i], 2}, NULL);
        assert_near(level(&t, lab_centre, 40, 16000), -decibels(distance), 2);
        take_free(&t);
    }
}

TEST(a_focused_source_radiates_towards_the_listener)
{
    take t = respond(lab_room(), RATE, lab_centre, "/listener/position 0 -1.5 2.85");
    const int right_wall = 56, left_wall = 104;
    assert_below(energy(&t, left_wall, left_wall + 56), 1e-4 * energy(&t, 0, right_wall));
    assert_near(level(&t, (kf_vec3){-1.5, 2.85, 2}, 300, 1200), -decibels(1.5), 1.5);
    take_free(&t);
}

TEST(neither_motion_nor_a_listener_nor_a_change_of_law_clicks)
{
    take t = take_new(lab_room(), RATE, 2);
    take_tone(&t, 200);
    take_cue(&t, 0, "/source/position3D 0 0.3 -0.5 2");
    take_cue(&t, 0.2, "/wfs/law delft");
    take_cue(&t, 0.3, "/wfs/prefilter 1");
    take_cue(&t, 0.4, "/source/position3D 0 0 3.5 1 1.3");
    take_cue(&t, 1, "/listener/position 0 -2 0.5");
    take_cue(&t, 1.2, "/listener/position -1 0 0");
    take_cue(&t, 1.8, "/wfs/prefilter 0");
    take_render(&t);
    for (int i = 0; i < t.room->speaker_count; i++)
        assert_below(click(take_part(&t, i, 0.15, 2), 200), 1e-3);
    take_free(&t);
}

TEST(a_renderer_with_a_part_of_the_room_plays_the_same)
{
    take whole = respond(lab_room(), RATE, (kf_vec3){-3, -1, 1}, NULL);
    take part = respond(lab_room(), RATE, (kf_vec3){-3, -1, 1}, NULL);
    part.settings.first_output = 150;
    part.settings.outputs = 60;
    take_render(&part);
    for (int i = 0; i < 60; i++)
        assert_below(largest_difference(take_whole(&part, i), take_whole(&whole, 150 + i)), 1e-6);
    take_free(&whole);
    take_free(&part);
}

TEST(rows_are_found_whatever_their_slope_and_order)
{
    kf_room *room = kf_room_new();
    for (int n = 0; n < 60; n++) {
        const int i = n * 7 % 60, row = i % 3;
        const double x = 0.2 * (i - row) / 3;
        kf_room_add_speaker(
            room, (kf_speaker){.position = {x, 0, 0.8 * row + 0.25 * x}, .normal = {0, 1, 0}},
            NULL);
    }
    kf_rows *rows = kf_rows_find(room);
    assert_int_equal(rows->count, 3);
    for (int n = 0; n < 60; n++) {
        assert_int_equal(rows->seats[n].row, n % 3);
        assert_near(rows->seats[n].share, 0.2, 1e-9);
    }
    free(rows);
    kf_room_free(room);
}

TEST(any_layout_and_place_gives_finite_sound)
{
    const char *names[] = {"stereo", "7.1.4", "dodecahedron1", "iem-cube", "line:2", "ring:3"};
    const kf_vec3 places[] = {{0, 0, 0}, {0, 2, 0}, {0, -3, 0}, {9, 2, 0}, {0, 0, 9}, {1, 1, -1}};
    for (int n = 0; n < KF_COUNT(names) * KF_COUNT(places); n++) {
        kf_room *room = kf_room_load(names[n / KF_COUNT(places)], NULL);
        take t = respond(room, RATE, places[n % KF_COUNT(places)], "/source/method 0 wfs");
        assert_between(energy(&t, 0, room->speaker_count), 1e-4, 400);
        take_free(&t);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_point_source_has_the_level_and_phase_of_a_monopole_at_any_rate),
        cmocka_unit_test(a_plane_wave_has_the_rooms_level_from_every_side),
        cmocka_unit_test(the_spacing_does_not_change_the_level),
        cmocka_unit_test(the_prefilter_rises_to_each_rows_aliasing_frequency),
        cmocka_unit_test(a_descending_source_keeps_its_level_and_moves_to_the_floor_row),
        cmocka_unit_test(the_floor_row_leaves_low_sources_on_other_walls_alone),
        cmocka_unit_test(a_source_crosses_the_array_and_the_listener_without_a_jump),
        cmocka_unit_test(a_focused_source_radiates_towards_the_listener),
        cmocka_unit_test(neither_motion_nor_a_listener_nor_a_change_of_law_clicks),
        cmocka_unit_test(a_renderer_with_a_part_of_the_room_plays_the_same),
        cmocka_unit_test(rows_are_found_whatever_their_slope_and_order),
        cmocka_unit_test(any_layout_and_place_gives_finite_sound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
