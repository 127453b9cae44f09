/* Trajectories against their geometry, and as a renderer that joins late is told about them. */
#include <stdio.h>

#include "scene/describe.h"
#include "support.h"

typedef struct {
    kf_scene scene;
    kf_source source;
} stage;

static void start(stage *s, const char *line)
{
    kf_scene_init(&s->scene, &s->source, 1, (kf_defaults){.centre = {0, 3, 1}});
    char copy[200];
    snprintf(copy, sizeof copy, "%s", line);
    kf_command command;
    assert_true(kf_command_parse_line(&command, copy, 1, NULL));
    command.time = 10;
    kf_scene_apply(&s->scene, &command);
}

static kf_vec3 after(const stage *s, double seconds)
{
    return kf_source_pose(&s->source, 10 + seconds).position;
}

static const struct {
    const char *line;
    double seconds;
    kf_vec3 place;
} cases[] = {
    {"/source/polar 0 90 0 2", 0, {-2, 3, 1}},
    {"/source/polar 0 180 30 2", 0, {0, 3 - 1.7320508075688772, 2}},
    {"/source/circle 0 1 1 2 2 2 0 360 8", 2, {-1, 1, 2}},
    {"/source/circle 0 0 0 2 1 5 0 -720 8", 1, {1.5, 0, 2}},
    {"/source/circle 0 0 0 2 1 5 0 -720 8", 100, {0, 5, 2}},
    {"/source/orbit 0 0 0 1.3 3 45 90", 2 + 8 * 1000, {0, -3, 1.3}},
    {"/source/oscillate 0 0 -5 2 2 0 1 0.5", 1.0 / 6, {1, -5, 2.5}},
    {"/source/oscillate 0 0 -5 2 2 0 0 0.5 triangle", 0.25, {1, -5, 2}},
    {"/source/oscillate 0 0 -5 2 2 0 0 0.5 triangle", 1.5, {-2, -5, 2}},
    {"/source/oscillate 0 0 0 0 4 0 0 1 table 0 1 1 -0.5", 0.625, {1, 0, 0}},
    {"/source/oscillate 0 0 0 0 4 0 0 1 table 0 1 1 -0.5", 3.875, {-1, 0, 0}},
};

TEST(paths_are_where_geometry_puts_them)
{
    for (int i = 0; i < KF_COUNT(cases); i++) {
        stage s;
        start(&s, cases[i].line);
        assert_below(kf_distance(after(&s, cases[i].seconds), cases[i].place), 1e-9);
    }
}

static void apply(void *scene, const kf_command *command)
{
    kf_scene_apply(scene, command);
}

TEST(a_description_gives_the_same_path)
{
    for (int i = 0; i < KF_COUNT(cases); i++) {
        stage s, late;
        start(&s, cases[i].line);
        start(&late, "/source/orbit 0 9 9 9 1 1");
        kf_scene_describe_owner(&s.scene, 0, KF_AUDIBLE, 10.1, apply, &late.scene);
        assert_below(
            kf_distance(after(&late, cases[i].seconds + 0.2), after(&s, cases[i].seconds + 0.2)),
            1e-9);
    }
}

TEST(a_walk_is_smooth_fills_its_shell_and_depends_on_its_seed)
{
    stage s, other;
    start(&s, "/source/walk 0 0 0 0 3 4 -30 60 10 40 0.5 7");
    start(&other, "/source/walk 0 0 0 0 3 4 -30 60 10 40 0.5 8");
    double left = -180, right = 180, apart = 0;
    for (int i = 1; i < 20000; i++) {
        const double t = i * 0.01;
        const kf_vec3 p = after(&s, t);
        const double azimuth = kf_degrees(atan2(-p.x, p.y));
        assert_between(kf_length(p), 3, 4);
        assert_between(azimuth, -30, 60);
        assert_between(kf_degrees(asin(p.z / kf_length(p))), 10, 40);
        /* A kink would show as a second difference of the size of a step, some centimetres. */
        assert_below(kf_distance(kf_between(after(&s, t - 0.01), after(&s, t + 0.01), 0.5), p),
                     0.004);
        left = fmax(left, azimuth);
        right = fmin(right, azimuth);
        apart = fmax(apart, kf_distance(p, after(&other, t)));
    }
    assert_between(left - right, 70, 90);
    assert_between(apart, 2, 8);
}

TEST(an_orbit_is_clean)
{
    take t = take_new(line_room(1), RATE, 1);
    take_tone(&t, 1000);
    take_cue(&t, 0, "/source/orbit 0 0 0 2 5 20 160"); /* around the loudspeaker, so at one pitch */
    take_render(&t);
    assert_below(spurious(take_part(&t, 0, 0.5, 1), 1000), -85);
    take_free(&t);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paths_are_where_geometry_puts_them),
        cmocka_unit_test(a_description_gives_the_same_path),
        cmocka_unit_test(a_walk_is_smooth_fills_its_shell_and_depends_on_its_seed),
        cmocka_unit_test(an_orbit_is_clean),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
