/* Ambisonic harmonics, panning and decoding, against their theory. */
#include "pan/ambisonics.h"
#include "pan/harmonics.h"
#include "pan/probe.h"
#include "support.h"

enum { MOST = 40 }; /* loudspeakers in any room here */

typedef struct {
    kf_room *room;
    kf_probe *probe;
    kf_scene scene;
    kf_source source;
} rig;

static void rig_init(rig *r, kf_room *room)
{
    kf_error error;
    assert_non_null(room);
    r->room = room;
    r->probe = kf_probe_new(room, &error);
    kf_scene_init(&r->scene, &r->source, 1, kf_room_defaults(room));
    r->source.method = KF_AMBISONICS;
    r->source.type = KF_POINT;
    r->scene.compensate = 0;
}

static void rig_open(rig *r, const char *name, const char *centre)
{
    kf_error error;
    rig_init(r, kf_room_open(name, centre, &error));
}

static void rig_free(rig *r)
{
    kf_probe_free(r->probe);
    kf_room_free(r->room);
}

static const float *pan(rig *r, kf_vec3 point)
{
    const kf_pose pose = {.position = kf_add(point, r->room->centre)};
    return kf_probe_pan(r->probe, &r->scene, &r->source, pose)->gain[0];
}

/* The same by way of AmbiX of order 3. */
static void decode(const rig *r, const float *matrix, kf_vec3 direction, float *gains)
{
    double y[16];
    kf_harmonics(direction, 3, y);
    for (int i = 0; i < r->room->speaker_count; i++) {
        gains[i] = 0;
        for (int c = 0; c < 16; c++)
            gains[i] += matrix[i * 16 + c] * (float)y[c];
    }
}

typedef struct {
    double pressure, energy, least;
    kf_vec3 rv, re;
} vectors;

static vectors measure(const rig *r, const float *gains)
{
    vectors v = {0};
    for (int i = 0; i < r->room->speaker_count; i++) {
        const kf_vec3 p = kf_sub(r->room->speakers[i].position, r->room->centre);
        const double g = gains[i];
        v.pressure += g;
        v.energy += g * g;
        v.least = fmin(v.least, g);
        v.rv = kf_add(v.rv, kf_scale(p, g / kf_length(p)));
        v.re = kf_add(v.re, kf_scale(p, g * g / kf_length(p)));
    }
    v.rv = kf_scale(v.rv, 1 / v.pressure);
    v.re = kf_scale(v.re, 1 / v.energy);
    return v;
}

static kf_vec3 any_direction(uint32_t *seed)
{
    const double azimuth = random_between(seed, 0, 360);
    return kf_polar(azimuth, kf_degrees(asin(random_between(seed, -1, 1))), 1);
}

TEST(harmonics_match_closed_forms_and_the_addition_theorem)
{
    uint32_t seed = 1;
    for (int trial = 0; trial < 50; trial++) {
        const kf_vec3 u = any_direction(&seed), v = any_direction(&seed);
        const double x = u.y, y = -u.x, z = u.z, r3 = sqrt(3);
        const double forms[] = {1,
                                y,
                                z,
                                x,
                                r3 * x * y,
                                r3 * y * z,
                                (3 * z * z - 1) / 2,
                                r3 * x * z,
                                r3 / 2 * (x * x - y * y),
                                sqrt(5.0 / 8) * y * (3 * x * x - y * y),
                                sqrt(15) * x * y * z};
        double a[KF_MAX_HARMONICS], b[KF_MAX_HARMONICS], p[KF_MAX_ORDER + 1];
        kf_harmonics(u, KF_MAX_ORDER, a);
        kf_harmonics(v, KF_MAX_ORDER, b);
        kf_legendre(kf_dot(u, v), KF_MAX_ORDER, p);
        for (int c = 0; c < KF_COUNT(forms); c++)
            assert_near(a[c], forms[c], 1e-12);
        for (int n = 0; n <= KF_MAX_ORDER; n++) {
            double sum = 0;
            for (int c = n * n; c < kf_harmonic_count(n); c++)
                sum += a[c] * b[c];
            assert_near(sum, p[n], 1e-12);
        }
    }
}

TEST(regular_rings_have_the_vectors_of_theory)
{
    rig r;
    rig_open(&r, "ring:16", NULL);
    for (int n = 1; n <= KF_MAX_ORDER; n++) {
        const double best = cos(M_PI / (2 * n + 2)), plain = 2.0 * n / (2 * n + 1);
        const double rv[] = {1, best, n / (n + 1.0)}, re[] = {plain, best, plain};
        const kf_vec3 d = kf_polar(37 * n, 0, 1);
        r.scene.ambisonics.order = n;
        for (int w = 0; w < 3; w++) {
            r.scene.ambisonics.weights = w;
            const vectors v = measure(&r, pan(&r, d));
            assert_near(v.energy, 1, 1e-5);
            assert_below(kf_distance(v.rv, kf_scale(d, rv[w])), 1e-5);
            assert_below(kf_distance(v.re, kf_scale(d, re[w])), 1e-5);
            assert_near(measure(&r, pan(&r, kf_polar(5, 12 * n, 2))).energy, 1, 1e-5);
        }
    }
    rig_free(&r);
}

TEST(the_default_order_suits_the_layout_and_decoding_equals_panning)
{
    const char *names[] = {"iem-cube", "ring:8", "cube", "quad"};
    for (int k = 0; k < KF_COUNT(names); k++) {
        rig r;
        rig_open(&r, names[k], NULL);
        float matrix[MOST * 16], decoded[MOST] = {0};
        const kf_vec3 d = kf_polar(25, k % 2 ? 0 : 30, 1);
        const float by_default = pan(&r, d)[0];
        r.scene.ambisonics.order = k < 2 ? 3 : 1;
        kf_ambisonics_decoder(&r.probe->panner, &r.scene, 3, matrix);
        decode(&r, matrix, d, decoded);
        const float *gains = pan(&r, d);
        assert_near(gains[0], by_default, 0);
        for (int i = 0; i < r.room->speaker_count; i++)
            assert_near(decoded[i], gains[i], 1e-5);
        rig_free(&r);
    }
}

TEST(dominance_raises_the_front_and_lowers_the_back)
{
    rig r;
    rig_open(&r, "quad", NULL);
    r.scene.ambisonics.dominance = 20 * log10(2);
    assert_near(measure(&r, pan(&r, kf_polar(0, 0, 1))).energy, 4, 1e-4);
    assert_near(measure(&r, pan(&r, kf_polar(180, 0, 1))).energy, 0.25, 1e-4);
    float matrix[MOST * 16], decoded[MOST] = {0};
    kf_ambisonics_decoder(&r.probe->panner, &r.scene, 3, matrix);
    decode(&r, matrix, kf_polar(90, 0, 1), decoded);
    const kf_vec3 side = measure(&r, decoded).rv; /* its cosine is (λ² - 1) / (λ² + 1) */
    assert_near(side.y / kf_length(side), 0.6, 1e-5);
    rig_free(&r);
}

TEST(the_centre_and_full_spread_have_no_direction)
{
    rig r;
    rig_open(&r, "ring:8", NULL);
    assert_near(pan(&r, (kf_vec3){0})[0], sqrt(0.125), 1e-6);
    assert_near(pan(&r, (kf_vec3){0, 0.001, 0})[0], sqrt(0.125), 1e-3);
    r.source.spread = 360;
    assert_near(pan(&r, (kf_vec3){0, 2, 0})[0], sqrt(0.125), 1e-6);
    rig_free(&r);
}

/* By the plain matrix, since the panner's correction of the level would flatter the energy. */
TEST(the_iem_cube_is_even_and_sharp)
{
    const char *centres[] = {"0,0,0", "0,0,-0.18", "0,0,0.02", "0,0,-1.38"};
    enum { POINTS = 2000 };
    for (int k = 0; k < KF_COUNT(centres); k++) {
        rig r;
        rig_open(&r, "iem-cube", centres[k]);
        float matrix[MOST * 16], gains[MOST] = {0};
        kf_ambisonics_decoder(&r.probe->panner, &r.scene, 3, matrix);
        double low = INFINITY, high = 0, error = 0, length = 0;
        for (int i = 0; i < POINTS; i++) {
            const kf_vec3 d = kf_polar(137.50776 * i, kf_degrees(asin((i + 0.5) / POINTS)), 1);
            decode(&r, matrix, d, gains);
            const vectors v = measure(&r, gains);
            low = fmin(low, v.energy);
            high = fmax(high, v.energy);
            length += kf_length(v.re) / POINTS;
            error += kf_degrees(atan2(kf_length(kf_cross(v.re, d)), kf_dot(v.re, d))) / POINTS;
        }
        const double range = 10 * log10(high / low);
        print_message("centre %s: %.2f dB, %.2f degrees, |rE| %.3f\n", centres[k], range, error,
                      length);
        assert_below(range, 2.5);
        assert_below(error, 4);
        assert_between(length, 0.82, 1);
        rig_free(&r);
    }
}

/* Loudspeakers 2i and 2i + 1 are mirror images. */
static kf_room *mirrored_room(uint32_t *seed, bool flat)
{
    kf_error error;
    kf_room *room = kf_room_new();
    for (int pairs = (int)random_between(seed, 2, 16); pairs > 0; pairs--) {
        kf_vec3 p = kf_scale(any_direction(seed), 3);
        p.z *= !flat;
        kf_room_add_speaker(room, (kf_speaker){.position = p}, &error);
        p.x = -p.x;
        kf_room_add_speaker(room, (kf_speaker){.position = p}, &error);
    }
    return room;
}

TEST(random_layouts_keep_level_and_symmetry_and_can_be_split)
{
    uint32_t seed = 7;
    for (int trial = 0; trial < 24; trial++) {
        rig r;
        rig_init(&r, mirrored_room(&seed, trial % 3 == 0));
        const int count = r.room->speaker_count;
        kf_panner part;
        kf_feed feed;
        kf_panner_init(&part, r.room, 1, count - 1, r.probe->panner.isa, &r.probe->pool);
        kf_feed_init(&feed, &part, &r.probe->pool);
        for (int k = 0; k < 7 * 3 * 2 * 2; k++) {
            r.scene.ambisonics.order = 1 + k % 7;
            r.scene.ambisonics.weights = k % 3;
            r.scene.ambisonics.dimensions = 2 + k % 2;
            r.scene.ambisonics.decoder = k % 4 < 2 ? KF_DECODER_ALLRAD : KF_DECODER_GERZON;
            kf_vec3 d = any_direction(&seed);
            kf_pan(&(kf_placement){&part, &r.scene, &r.source, .pose = {d, 0}}, NULL, 1, &feed);
            const float *gains = pan(&r, d);
            const vectors v = measure(&r, gains);
            if (k % 4 < 2)
                assert_between(10 * log10(v.energy), -2.5, 2.5);
            if (k % 3 == KF_WEIGHTS_IN_PHASE)
                assert_below(-v.least, 1e-3);
            for (int i = 1; i < count; i++)
                assert_near(feed.gain[0][i - 1], gains[i], 0);
            d.x = -d.x;
            gains = pan(&r, d);
            for (int i = 1; i < count; i++)
                assert_near(feed.gain[0][i - 1], gains[i ^ 1], 1e-3);
        }
        rig_free(&r);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(harmonics_match_closed_forms_and_the_addition_theorem),
        cmocka_unit_test(regular_rings_have_the_vectors_of_theory),
        cmocka_unit_test(the_default_order_suits_the_layout_and_decoding_equals_panning),
        cmocka_unit_test(dominance_raises_the_front_and_lowers_the_back),
        cmocka_unit_test(the_centre_and_full_spread_have_no_direction),
        cmocka_unit_test(the_iem_cube_is_even_and_sharp),
        cmocka_unit_test(random_layouts_keep_level_and_symmetry_and_can_be_split),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
