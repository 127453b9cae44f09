/* DBAP against its formula in doubles, and its hull against shapes with known answers. */
#include "pan/dbap.h"
#include "pan/enclosure.h"
#include "pan/probe.h"
#include "support.h"

enum { COUNT = 21 };

static kf_vec3 random_point(uint32_t *seed, double size)
{
    kf_vec3 p;
    p.x = random_between(seed, -size, size);
    p.y = random_between(seed, -size, size);
    p.z = random_between(seed, -size, size);
    return p;
}

static kf_room *random_room(uint32_t seed)
{
    kf_room *room = kf_room_new();
    for (int i = 0; i < COUNT; i++)
        kf_room_add_speaker(
            room, (kf_speaker){.position = random_point(&seed, 5), .normal = {0, 1, 0}}, NULL);
    return room;
}

static double squared(kf_vec3 a, kf_vec3 b, int dimensions)
{
    return pow(a.x - b.x, 2) + (dimensions > 1) * pow(a.y - b.y, 2) +
           (dimensions > 2) * pow(a.z - b.z, 2);
}

static void law(const kf_room *room, const kf_scene *scene, kf_vec3 p, double *gains)
{
    const kf_speaker *s = room->speakers;
    const int dimensions = scene->dbap.dimensions;
    double variance = 0, power = 0; /* the variance is half the mean square over all pairs */
    for (int i = 0; i < COUNT * COUNT; i++)
        variance += squared(s[i / COUNT].position, s[i % COUNT].position, dimensions) /
                    (2 * COUNT * (COUNT - 1));
    for (int i = 0; i < COUNT; i++) {
        const double d =
            sqrt(squared(s[i].position, p, dimensions) + pow(scene->sources->blur, 2) * variance);
        gains[i] = scene->sources->weights.values[i] / pow(d, scene->dbap.rolloff / 20 / log10(2));
        power += gains[i] * gains[i];
    }
    for (int i = 0; i < COUNT; i++)
        gains[i] /= sqrt(power);
}

TEST(gains_follow_the_law_and_its_limits)
{
    uint32_t seed = 1;
    kf_room *room = random_room(7);
    kf_probe *probe = kf_probe_new(room, NULL);
    kf_source source;
    kf_scene scene;
    kf_scene_init(&scene, &source, 1, (kf_defaults){.method = KF_DBAP});
    source.weights.count = COUNT - 2;
    for (int n = 0; n < 2000; n++) {
        probe->panner.isa = kf_isa_available(n % KF_ISA_COUNT) ? n % KF_ISA_COUNT : KF_ISA_PLAIN;
        scene.dbap.dimensions = 1 + n % 3;
        scene.dbap.rolloff = n % 7 ? random_between(&seed, 0, 12) : 120 * (n % 2);
        source.blur = random_between(&seed, 0.05, 1);
        for (int i = 0; i < source.weights.count; i++)
            source.weights.values[i] = (float)random_between(&seed, 0, 2);
        const kf_vec3 p = random_point(&seed, n % 5 ? 8 : 1e6);
        double expected[COUNT];
        law(room, &scene, p, expected);
        const kf_feed *feed = kf_probe_pan(probe, &scene, &source, (kf_pose){p, 0});
        for (int i = 0; i < COUNT; i++)
            assert_near(feed->gain[0][i], expected[i], n % 7 ? 3e-6 : 2e-5);
    }
    scene.dbap.rolloff = 0.5;
    source.blur = 0;
    const kf_pose on_speaker = {room->speakers[3].position, 0};
    for (int i = 0; i < COUNT; i++)
        assert_near(kf_probe_pan(probe, &scene, &source, on_speaker)->gain[0][i], i == 3, 1e-7);
    source.weights = (kf_weights){2, {0, 1}};
    assert_near(kf_probe_pan(probe, &scene, &source, on_speaker)->gain[0][1], 1, 1e-7);
    source.weights = (kf_weights){.count = 1};
    for (int i = 0; i < COUNT; i++)
        assert_near(kf_probe_pan(probe, &scene, &source, on_speaker)->gain[0][i], 0, 0);
    kf_probe_free(probe);
    kf_room_free(room);
}

static kf_vec3 tilt(kf_vec3 p)
{
    return (kf_vec3){(p.x + 2 * p.y + 2 * p.z) / 3 + 1, (2 * p.x + p.y - 2 * p.z) / 3,
                     (2 * p.x - 2 * p.y + p.z) / 3 - 2};
}

/* The closest point of a box is the point with its coordinates clamped. */
TEST(hulls_of_a_tilted_point_line_square_and_cube)
{
    uint32_t seed = 2;
    for (int rank = 0; rank <= 3; rank++) {
        const kf_vec3 half = {rank > 0, rank > 1, rank > 2};
        kf_vec3 points[27], closest;
        for (int i = 0; i < 27; i++) {
            const int x = i % 3 - 1, y = i / 3 % 3 - 1, z = i / 9 - 1;
            points[i] = tilt((kf_vec3){half.x * x, half.y * y, half.z * z});
        }
        kf_pool pool = {0};
        kf_enclosure *hull = kf_enclosure_new(points, 27, kf_isa_best(), &pool);
        for (int n = 0; n < 1000; n++) {
            const kf_vec3 p = random_point(&seed, 3);
            const kf_vec3 q = {kf_clamp(p.x, -half.x, half.x), kf_clamp(p.y, -half.y, half.y),
                               kf_clamp(p.z, -half.z, half.z)};
            const double distance = kf_enclosure_project(hull, tilt(p), &closest);
            assert_below(kf_distance(closest, tilt(q)), 1e-6);
            assert_near(fmax(distance, 0), kf_distance(p, q), KF_HULL_TOLERANCE);
        }
        assert_near(kf_enclosure_project(hull, tilt(kf_scale(half, 0.75)), &closest),
                    rank ? -0.25 : 0, 1e-9);
        const int nearest = kf_enclosure_nearest(hull, tilt((kf_vec3){2, 2, 2}));
        assert_below(kf_distance(points[nearest], tilt(half)), 1e-9);
        kf_pool_free(&pool);
    }
}

static take moving_take(int first, int outputs)
{
    take t = take_new(random_room(3), RATE, 0.2);
    t.settings.first_output = first;
    t.settings.outputs = outputs;
    take_tone(&t, 440);
    take_cue(&t, 0, "/source/method 0 dbap");
    take_cue(&t, 0, "/dbap/hull 1");
    take_cue(&t, 0.01, "/source/position3D 0 9 1 2 0.15");
    take_cue(&t, 0.1, "/source/weight 0 20 0.1");
    take_render(&t);
    return t;
}

TEST(a_split_changes_nothing)
{
    take whole = moving_take(0, COUNT), part = moving_take(17, 4);
    for (int i = 0; i < 4; i++) {
        assert_between(peak(take_whole(&part, i)), 1e-3, 1);
        assert_near(largest_difference(take_whole(&part, i), take_whole(&whole, 17 + i)), 0, 0);
    }
    take_free(&whole);
    take_free(&part);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gains_follow_the_law_and_its_limits),
        cmocka_unit_test(hulls_of_a_tilted_point_line_square_and_cube),
        cmocka_unit_test(a_split_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
