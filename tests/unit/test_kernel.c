/* Every kernel that this processor can run, against the plain one. */
#include <stdalign.h>
#include <string.h>

#include "dsp/kernel.h"
#include "support.h"

enum { LENGTH = 640, STRIDE = LENGTH + 2 * KF_MARGIN, ROWS = 5 };

alignas(64) static float actual[KF_PLANES * STRIDE], expected[KF_PLANES * STRIDE];

static kf_planes planes_in(float *memory)
{
    return (kf_planes){memory + KF_MARGIN, STRIDE};
}

static void check_expand(kf_isa isa, int from, int to, uint32_t *seed)
{
    kf_farrow farrow;
    kf_farrow_design(&farrow);
    for (int i = 0; i < KF_COUNT(actual); i++)
        actual[i] = expected[i] = (float)random_between(seed, -1, 1);
    kf_kernel_plain.expand(&farrow, planes_in(expected), from, to);
    kf_kernel_for(isa)->expand(&farrow, planes_in(actual), from, to);
    for (int i = 0; i < KF_COUNT(actual); i++) {
        const int n = i % STRIDE - KF_MARGIN;
        if (i < STRIDE || n < from || n >= to + KF_LANES - 1)
            assert_near(actual[i], expected[i], 0); /* a guard */
        else if (n < to)
            assert_near(actual[i], expected[i], 5e-6);
    }
}

TEST(expand_matches_and_stays_in_bounds)
{
    uint32_t seed = 1;
    for (kf_isa isa = 0; isa < KF_ISA_PLAIN; isa++)
        for (int count = 0; count < 300 && kf_isa_available(isa); count += 1 + count / 18 * 11)
            check_expand(isa, count % 7, count % 7 + count, &seed);
}

/* Random tones up to 0.2 of the rate. Kernels may evaluate the polynomials of different samples,
 * which agree only where the signal is band-limited. */
static void make_planes(uint32_t *seed)
{
    memset(actual, 0, sizeof actual);
    for (int partial = 0; partial < 8; partial++) {
        const double step = random_between(seed, 0, 0.4 * M_PI), phase = random_between(seed, 0, 7);
        for (int i = 0; i < STRIDE; i++)
            actual[i] += (float)sin(step * i + phase) / 8;
    }
    kf_farrow farrow;
    kf_farrow_design(&farrow);
    kf_kernel_plain.expand(&farrow, planes_in(actual), 0, LENGTH);
}

static void check_mix(kf_isa isa, int frames, double speed, uint32_t *seed)
{
    kf_taps taps[2];
    for (int n = 0; n < 4; n++) {
        kf_taps *t = &taps[n / 2];
        const int k = n % 2 * 2;
        if (k == 0)
            *t = (kf_taps){.row = 1, .sounding = 5}; /* the other rows are guards */
        t->whole[k] = (int)random_between(seed, -100, 0);
        t->fraction[k] = n ? (float)random_between(seed, -0.5, 0.5) : 0;
        t->drift[k] = (float)(n % 3 ? speed : -speed);
        t->gain[k] = (float)random_between(seed, -1, 1);
        t->gain_step[k] = (float)random_between(seed, -1, 1) / KF_BLOCK;
        t->steady |= (fabsf(t->fraction[k] + frames * t->drift[k]) <= KF_FARROW_REACH) << k;
    }
    alignas(64) kf_row bus[ROWS], plain[ROWS];
    for (int row = 0; row < ROWS; row++)
        for (int i = 0; i < KF_BLOCK; i++)
            bus[row][i] = plain[row][i] = (float)random_between(seed, -1, 1);
    kf_errands errands = {0};
    kf_errands_add(&errands, actual, sizeof actual);
    kf_kernel_plain.mix(planes_in(actual), 300, taps, KF_COUNT(taps), plain, frames, &errands);
    kf_kernel_for(isa)->mix(planes_in(actual), 300, taps, KF_COUNT(taps), bus, frames, &errands);
    for (int row = 0; row < ROWS; row++) {
        for (int i = 0; i < KF_BLOCK; i++) {
            if (row % 2 == 0 || i >= frames + KF_LANES - 1)
                assert_near(bus[row][i], plain[row][i], 0);
            else if (i < frames)
                assert_near(bus[row][i], plain[row][i], speed > 0 ? 4e-4 : 1e-5);
        }
    }
}

TEST(mix_matches_and_stays_in_bounds_at_any_speed)
{
    const double speeds[] = {0, 1e-6, 0.006, 0.0166, 0.017, 0.035, 0.036, 0.083, 0.084, 0.5, 0.99};
    uint32_t seed = 2;
    for (int frames = 1; frames <= KF_BLOCK; frames++) {
        make_planes(&seed);
        for (kf_isa isa = 0; isa < KF_ISA_PLAIN; isa++)
            for (int i = 0; i < KF_COUNT(speeds) && kf_isa_available(isa); i++)
                check_mix(isa, frames, speeds[i], &seed);
    }
}

static void check_blend(kf_isa isa, int frames, uint32_t *seed)
{
    alignas(64) kf_row samples[KF_BATCH], bus[ROWS], plain[ROWS];
    float gains[KF_BATCH * ROWS], steps[KF_BATCH * ROWS];
    uint32_t sounding[ROWS] = {0xffff, 0, 0x8001, 0x0ff0, 0xffff}; /* the last row is a guard */
    for (int i = 0; i < KF_COUNT(gains); i++) {
        gains[i] = (float)random_between(seed, -1, 1);
        steps[i] = (float)random_between(seed, -1, 1) / KF_BLOCK;
    }
    for (int i = 0; i < KF_BLOCK; i++) {
        for (int s = 0; s < KF_BATCH; s++)
            samples[s][i] = i < frames ? (float)random_between(seed, -1, 1) : 0;
        for (int row = 0; row < ROWS; row++)
            bus[row][i] = plain[row][i] = (float)random_between(seed, -1, 1);
    }
    const kf_batch batch = {samples, gains, steps, sounding, ROWS - 1, ROWS};
    kf_kernel_plain.blend(&batch, plain, frames);
    kf_kernel_for(isa)->blend(&batch, bus, frames);
    for (int row = 0; row < ROWS; row++)
        for (int i = 0; i < KF_BLOCK; i++)
            assert_near(bus[row][i], plain[row][i], i < frames && row < ROWS - 1 ? 1e-5 : 0);
}

TEST(blend_matches_and_stays_in_bounds)
{
    uint32_t seed = 3;
    for (kf_isa isa = 0; isa < KF_ISA_PLAIN; isa++)
        for (int frames = 1; frames <= KF_BLOCK && kf_isa_available(isa); frames++)
            check_blend(isa, frames, &seed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(expand_matches_and_stays_in_bounds),
        cmocka_unit_test(mix_matches_and_stays_in_bounds_at_any_speed),
        cmocka_unit_test(blend_matches_and_stays_in_bounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
