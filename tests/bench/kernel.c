/* The mixing loop with all its data in the first cache, beside its loads and stores alone. */
#include <stdalign.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/maths.h"
#include "dsp/kernel.h"

enum { STRIDE = 528, ORIGIN = 320, ROUNDS = 2000, TRIES = 100 };

alignas(64) static float samples[KF_PLANES * STRIDE];
alignas(64) static kf_row bus[KF_LANES];
static kf_errands no_errands;

/* What no kernel can leave out: five planes and the bus are read, and the bus is written. */
KF_INLINE void move_only(const kf_taps *taps)
{
    const long stride = STRIDE;
    for (int k = 0; k < KF_LANES; k++) {
        const float *p = samples + ORIGIN + (taps->whole[k] & -KF_LANES);
#pragma omp simd simdlen(KF_LANES)
        for (int i = 0; i < KF_BLOCK; i++)
            bus[k][i] += (p[i] + p[i + stride]) + (p[i + 2 * stride] + p[i + 3 * stride]) +
                         p[i + 4 * stride];
    }
}
KF_COMPILE_PER_ISA(move_only, kf_taps);

/* Nanoseconds per tap and sample; the best of many tries, since only other work makes it longer. */
static double time_of(kf_isa isa, const kf_taps *taps, bool loads_only)
{
    const kf_kernel *kernel = kf_kernel_for(isa);
    double best = INFINITY;
    for (int try = 0; try < TRIES; try++) {
        const double start = kf_now();
        for (int round = 0; round < ROUNDS; round++) {
            if (loads_only)
                move_only_for[isa](taps);
            else
                kernel->mix((kf_planes){samples, STRIDE}, ORIGIN, taps, 1, bus, KF_BLOCK,
                            &no_errands);
        }
        best = fmin(best, kf_now() - start);
    }
    return 1e9 * best / (ROUNDS * KF_LANES * KF_BLOCK);
}

static kf_taps taps_at(float drift, bool steady)
{
    kf_taps taps = {.sounding = 0xffff, .steady = steady ? 0xffff : 0};
    for (int k = 0; k < KF_LANES; k++) {
        taps.whole[k] = -11 * k;
        taps.fraction[k] = 0.1F;
        taps.drift[k] = drift;
        taps.gain[k] = 1;
    }
    return taps;
}

int main(void)
{
    const kf_taps slow = taps_at(0.002F, true), fast = taps_at(0.01F, false);
    printf("ns per tap and sample %10s %10s %10s\n", "loads", "0.7 m/s", "3.4 m/s");
    for (kf_isa isa = 0; isa < KF_ISA_PLAIN; isa++)
        if (kf_isa_available(isa))
            printf("%-21s %10.3f %10.3f %10.3f\n", kf_isa_name(isa), time_of(isa, &slow, true),
                   time_of(isa, &slow, false), time_of(isa, &fast, false));
    return 0;
}
