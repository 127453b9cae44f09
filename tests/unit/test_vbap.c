/* VBAP against geometry. Given rooms as arguments, it sweeps those instead. */
#include <stdlib.h>
#include <string.h>

#include "pan/probe.h"
#include "support.h"

typedef struct {
    kf_room *room;
    kf_probe *probe;
    kf_scene scene;
    kf_source source;
    int count;
} rig;

static rig *rig_new(kf_room *room)
{
    assert_non_null(room);
    rig *r = kf_alloc(1, sizeof *r);
    r->room = room;
    r->count = room->speaker_count;
    r->probe = kf_probe_new(room, &(kf_error){0});
    kf_scene_init(&r->scene, &r->source, 1, kf_room_defaults(room));
    r->source.method = KF_VBAP;
    r->source.type = KF_POINT;
    r->scene.compensate = 0;
    return r;
}

static rig *named(const char *name)
{
    return rig_new(kf_room_load(name, &(kf_error){0}));
}

static void rig_free(rig *r)
{
    kf_probe_free(r->probe);
    kf_room_free(r->room);
    free(r);
}

static void add(kf_room *room, kf_vec3 position)
{
    assert_true(kf_room_add_speaker(room, (kf_speaker){.position = position}, &(kf_error){0}));
}

static kf_room *with_ring(kf_room *room, int count, double elevation)
{
    for (int i = 0; i < count; i++)
        add(room, kf_polar(360.0 * (i + 0.5) / count, elevation, 2));
    return room;
}

/* Also checks the norm. */
static const float *pan(rig *r, kf_vec3 point)
{
    const kf_pose pose = {kf_add(point, r->room->centre), 0};
    const float *gains = kf_probe_pan(r->probe, &r->scene, &r->source, pose)->gain[0];
    double sum = 0;
    for (int i = 0; i < r->count; i++)
        if (r->room->speakers[i].role == KF_MAIN && gains[i] != 0)
            sum += gains[i] > 0 ? pow(gains[i], r->scene.vbap.norm) : NAN;
    assert_near(sum, 1, 1e-4);
    return gains;
}

static int sounding(rig *r, kf_vec3 point)
{
    const float *gains = pan(r, point);
    int count = 0;
    for (int i = 0; i < r->count; i++)
        count += gains[i] > 1e-5 && r->room->speakers[i].role == KF_MAIN;
    return count;
}

/* Degrees between the source and Gerzon's velocity (1) or energy (2) vector. */
static double error(rig *r, kf_vec3 point, double exponent)
{
    const float *gains = pan(r, point);
    kf_vec3 sum = {0};
    for (int i = 0; i < r->count; i++) {
        const kf_vec3 p = kf_sub(r->room->speakers[i].position, r->room->centre);
        if (r->room->speakers[i].role == KF_MAIN)
            sum = kf_add(sum, kf_scale(p, pow(gains[i], exponent) / kf_length(p)));
    }
    return kf_degrees(atan2(kf_length(kf_cross(sum, point)), kf_dot(sum, point)));
}

static double change(rig *r, kf_vec3 from, kf_vec3 to)
{
    static float before[KF_MAX_SPEAKERS];
    memcpy(before, pan(r, from), r->count * sizeof *before);
    const float *after = pan(r, to);
    double most = 0;
    for (int i = 0; i < r->count; i++)
        most = fmax(most, fabsf(after[i] - before[i]));
    return most;
}

/* A slope shrinks when the step is halved; a jump does not. */
static void assert_no_jump(rig *r, kf_vec3 from, kf_vec3 to)
{
    while (change(r, from, to) > 0.02) {
        assert_true(kf_distance(from, to) > 1e-8);
        const kf_vec3 middle = kf_between(from, to, 0.5);
        *(change(r, from, middle) > change(r, middle, to) ? &to : &from) = middle;
    }
}

static void sweep(rig *r)
{
    for (int step = 0; step < 360; step += 2) {
        for (int e = -80; e <= 80; e += 40)
            assert_no_jump(r, kf_polar(step, e, 3), kf_polar(step + 2, e, 3));
        for (int a = 0; a < 180; a += 45)
            assert_no_jump(r, kf_polar(a, step, 3), kf_polar(a, step + 2, 3));
        assert_no_jump(r, kf_polar(20, 0, (step - 180) / 500.0),
                       kf_polar(20, 0, (step - 178) / 500.0));
    }
}

static kf_vec3 anywhere(uint32_t *seed, double lowest, double highest)
{
    const double azimuth = random_between(seed, 0, 360);
    const double elevation = random_between(seed, lowest, highest);
    return kf_polar(azimuth, elevation, random_between(seed, 1, 4));
}

TEST(stereo_follows_the_tangent_law)
{
    rig *r = named("stereo");
    for (int a = -30; a <= 30; a++) {
        const float *g = pan(r, kf_polar(a, 0, 2));
        assert_near((g[0] - g[1]) / (g[0] + g[1]), tan(kf_radians(a)) / tan(M_PI / 6), 1e-5);
    }
    assert_near(pan(r, kf_polar(100, 0, 2))[0], 1, 1e-6);
    rig_free(r);
}

TEST(a_flat_ring_plays_pairs_at_any_height)
{
    for (int height = -30; height <= 30; height += 15) {
        kf_room *room = with_ring(kf_room_new(), 8, height);
        room->speakers[3].position.z += 0.04;
        rig *r = rig_new(room);
        for (int e = -60; e <= 60; e += 20)
            assert_int_equal(sounding(r, kf_polar(5, e, 3)), 2);
        assert_int_equal(sounding(r, (kf_vec3){0, 0, 1}), 8);
        rig_free(r);
    }
}

TEST(the_vectors_point_at_the_source)
{
    rig *rigs[] = {named("cube"),
                   named("dodecahedron"),
                   named("7.1.4"),
                   named("iem-cube"),
                   rig_new(with_ring(with_ring(kf_room_new(), 8, 0), 8, 30)),
                   rig_new(with_ring(with_ring(kf_room_new(), 2048, -25), 2048, 25)),
                   NULL};
    uint32_t seed = 1;
    for (int k = 0; rigs[k]; k++) {
        for (int i = 0; i < 600; i++) {
            rigs[k]->scene.vbap.vbip = i % 2;
            rigs[k]->scene.vbap.norm = 1 + i % 3 / 2.0;
            assert_below(error(rigs[k], anywhere(&seed, k < 2 ? -90 : 5, 90), 1 + i % 2), 0.1);
        }
        rig_free(rigs[k]);
    }
}

TEST(a_wall_is_exact_within_its_outline)
{
    kf_room *room = kf_room_new();
    for (int x = -2; x <= 2; x++)
        for (int z = 0; z <= 2; z++)
            add(room, (kf_vec3){x, 3, z});
    rig *r = rig_new(room);
    for (int x = -20; x <= 20; x++)
        for (int z = 0; z <= 20; z++)
            assert_below(error(r, (kf_vec3){x / 10.0, 3, z / 10.0}, 1), 0.1);
    assert_between(sounding(r, kf_polar(100, 10, 3)), 1, 2);
    rig_free(r);
}

TEST(below_a_dome_the_nearest_play)
{
    rig *r = named("iem-cube");
    for (int a = 0; a < 360; a += 7)
        assert_between(sounding(r, kf_polar(a, -45, 3)), 1, 2);
    rig_free(r);
}

TEST(loudspeakers_in_one_direction_share)
{
    kf_room *room = with_ring(kf_room_new(), 4, 0);
    add(room, room->speakers[0].position);
    add(room, (kf_vec3){0});
    rig *r = rig_new(room);
    const float *g = pan(r, room->speakers[0].position);
    assert_near(g[0], M_SQRT1_2, 1e-6);
    assert_near(g[4], M_SQRT1_2, 1e-6);
    assert_near(pan(r, (kf_vec3){0})[5], sqrt(1.0 / 6), 1e-6);
    rig_free(r);
}

TEST(spread_widens_steadily_to_all)
{
    rig *r = named("ring:16");
    double last = 1;
    for (int spread = 0; spread <= 360; spread++) {
        r->source.spread = spread;
        const float *g = pan(r, kf_polar(0, 0, 2));
        assert_between(g[0], last - 0.03, last + 1e-6);
        assert_near(g[3], g[13], 1e-5);
        last = g[0];
    }
    assert_near(last, 0.25, 1e-6);
    rig_free(r);
}

TEST(nearer_loudspeakers_are_delayed_and_lowered)
{
    kf_room *room = kf_room_new();
    add(room, kf_polar(30, 0, 1));
    add(room, kf_polar(-30, 0, 4));
    rig *r = rig_new(room);
    r->scene.compensate = 1;
    const kf_feed *feed = kf_probe_pan(r->probe, &r->scene, &r->source, (kf_pose){{0, 2, 0}, 0});
    assert_near(feed->gain[0][0], M_SQRT1_2 / 4, 1e-6);
    assert_near(feed->gain[0][1], M_SQRT1_2, 1e-6);
    assert_near(feed->detour[0][0] - feed->detour[0][1], 3, 1e-5);
    rig_free(r);
}

TEST(no_preset_has_a_jump)
{
    const char *names[] = {"stereo",   "quad",    "5.1",      "7.1",           "7.1.4",
                           "pentagon", "hexagon", "octagon1", "octagon2",      "cube",
                           "ring:3",   "ring:64", "line:2",   "dodecahedron1", "dodecahedron2",
                           "line:64",  "lab",     "iem-cube"};
    for (int i = 0; i < KF_COUNT(names); i++) {
        rig *r = named(names[i]);
        sweep(r);
        rig_free(r);
    }
}

static void assert_same_when_split(rig *r, kf_vec3 point)
{
    kf_pool pool = {0};
    kf_panner part;
    kf_feed feed;
    const int first = r->count / 2;
    kf_panner_init(&part, r->room, first, r->count - first, r->probe->panner.isa, &pool);
    kf_feed_init(&feed, &part, &pool);
    kf_pan(&(kf_placement){&part, &r->scene, &r->source, .pose = {point, 0}}, NULL, 1, &feed);
    assert_memory_equal(feed.gain[0], pan(r, point) + first, part.array.count * sizeof(float));
    kf_pool_free(&pool);
}

/* Spheres, domes, rings and frontal arrays; every other one is its own mirror image. */
TEST(random_layouts_keep_every_property)
{
    for (uint32_t trial = 0; trial < 240; trial++) {
        uint32_t seed = 7919 * trial + 1;
        const int shape = (int)trial / 2 % 4, mirrored = (int)trial % 2;
        kf_room *room = kf_room_new();
        for (uint32_t i = 0; i <= trial / 8 % 15; i++) {
            kf_vec3 p = anywhere(&seed, shape == 1 ? 0 : -90, 90);
            p.z = shape == 2 ? 0 : p.z;
            p.y = shape == 3 ? 3 : p.y;
            add(room, p);
            if (mirrored)
                add(room, (kf_vec3){-p.x, p.y, p.z});
        }
        rig *r = rig_new(room);
        sweep(r);
        for (int i = 0; i < 40 && mirrored; i++) {
            r->source.spread = i % 2 ? random_between(&seed, 0, 360) : 0;
            const kf_vec3 p = anywhere(&seed, -90, 90);
            float left[32];
            memcpy(left, pan(r, p), r->count * sizeof *left);
            const float *right = pan(r, (kf_vec3){-p.x, p.y, p.z});
            for (int s = 0; s < r->count; s++)
                assert_near(left[s], right[s ^ 1], 1e-3);
        }
        assert_same_when_split(r, anywhere(&seed, -90, 90));
        rig_free(r);
    }
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        print_message("%s\n", argv[i]);
        rig *r = named(argv[i]);
        sweep(r);
        rig_free(r);
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stereo_follows_the_tangent_law),
        cmocka_unit_test(a_flat_ring_plays_pairs_at_any_height),
        cmocka_unit_test(the_vectors_point_at_the_source),
        cmocka_unit_test(a_wall_is_exact_within_its_outline),
        cmocka_unit_test(below_a_dome_the_nearest_play),
        cmocka_unit_test(loudspeakers_in_one_direction_share),
        cmocka_unit_test(spread_widens_steadily_to_all),
        cmocka_unit_test(nearer_loudspeakers_are_delayed_and_lowered),
        cmocka_unit_test(no_preset_has_a_jump),
        cmocka_unit_test(random_layouts_keep_every_property),
    };
    return argc > 1 ? 0 : cmocka_run_group_tests(tests, NULL, NULL);
}
