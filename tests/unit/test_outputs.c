/* Trims, subwoofers and unused outputs. */
#include "support.h"

static take tone_in_room(kf_room *room, double hertz, double x)
{
    take t = take_new(room, RATE, 1);
    take_tone(&t, hertz);
    take_cue(&t, 0, "/source/position 0 %g -0.5", x);
    take_render(&t);
    return t;
}

static tone settled(const take *t, int output, double hertz)
{
    return tone_in(take_part(t, output, 0.5, 1), hertz);
}

TEST(trims_scale_and_delay_one_loudspeaker)
{
    kf_room *room = line_room(2);
    room->speakers[1].trim = -6;
    room->speakers[1].delay = 0.01;
    take t = take_new(room, RATE, 0.2);
    take_noise(&t);
    take_cue(&t, 0, "/source/position 0 0 -1");
    take_render(&t);
    const excerpt plain = take_part(&t, 0, 0.1, 0.15), trimmed = take_part(&t, 1, 0.11, 0.16);
    assert_between(peak(plain), 0.1, 2);
    for (int i = 0; i < plain.count; i++)
        assert_near(trimmed.samples[i], plain.samples[i] * pow(10, -6 / 20.0), 1e-5);
    take_free(&t);
}

static kf_room *with_subwoofers(void)
{
    kf_room *room = line_room(1);
    const kf_speaker more[] = {{.position = {-2, 0, 2}, .normal = {0, 1, 0}, .role = KF_SUBWOOFER},
                               {.position = {0, 0, 2}, .normal = {0, 1, 0}, .role = KF_UNUSED},
                               {.position = {2, 0, 2}, .normal = {0, 1, 0}, .role = KF_SUBWOOFER}};
    for (int i = 0; i < KF_COUNT(more); i++)
        assert_true(kf_room_add_speaker(room, more[i], NULL));
    return room;
}

TEST(the_crossover_is_linkwitz_riley_and_the_nearest_subwoofer_gets_most)
{
    for (int hertz = 40; hertz <= 640; hertz *= 2) {
        take split = tone_in_room(with_subwoofers(), hertz, -1),
             plain = tone_in_room(line_room(1), hertz, -1);
        const double low = 1 / (1 + pow(hertz / 80.0, 4));
        const double near = settled(&split, 1, hertz).amplitude,
                     far = settled(&split, 3, hertz).amplitude;
        assert_near((near + far) / low, 1, 0.01);
        assert_between(near / far, 2, 10);
        assert_near(settled(&split, 0, hertz).amplitude / settled(&plain, 0, hertz).amplitude,
                    1 - low, 0.002);
        assert_near(peak(take_whole(&split, 2)), 0, 0);
        take_free(&split);
        take_free(&plain);
    }
}

TEST(a_renderer_of_one_subwoofer_knows_of_the_other)
{
    take whole = tone_in_room(with_subwoofers(), 50, 1),
         part = tone_in_room(with_subwoofers(), 50, 1);
    part.settings.first_output = 3;
    part.settings.outputs = 1;
    take_render(&part);
    assert_below(largest_difference(take_whole(&whole, 3), take_whole(&part, 0)), 1e-6);
    take_free(&whole);
    take_free(&part);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(trims_scale_and_delay_one_loudspeaker),
        cmocka_unit_test(the_crossover_is_linkwitz_riley_and_the_nearest_subwoofer_gets_most),
        cmocka_unit_test(a_renderer_of_one_subwoofer_knows_of_the_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
