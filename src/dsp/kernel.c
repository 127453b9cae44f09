/* The kernel in plain C, which says what the vector ones have to compute, and the table of all. */
#include "dsp/kernel.h"

#include <math.h>

static void expand(const kf_farrow *farrow, kf_planes planes, int from, int to)
{
    const float *x = planes.first;
    for (int k = 1; k < KF_PLANES; k++) {
        const float sign = k % 2 ? -1 : 1;
        for (int n = from; n < to; n++) {
            float sum = farrow->side[k][0] * x[n];
            for (int j = 1; j <= KF_FARROW_SIDE; j++)
                sum += farrow->side[k][j] * (x[n + j] + sign * x[n - j]);
            planes.first[k * planes.stride + n] = sum;
        }
    }
}

static void mix(kf_planes planes, int origin, const kf_taps *taps, int count, kf_row *bus,
                int frames, kf_errands *errands)
{
    (void)errands;
    for (const kf_taps *t = taps; t < taps + count; t++) {
        for (int k = 0; k < KF_LANES; k++) {
            for (int i = 0; i < frames && (t->sounding >> k & 1); i++) {
                const double place = t->whole[k] + (t->fraction[k] + (double)i * t->drift[k]);
                const double nearest = floor(place + 0.5);
                const float *at = planes.first + (origin + i + (int)nearest);
                float sample = 0;
                for (int plane = KF_PLANES - 1; plane >= 0; plane--)
                    sample = sample * (float)(place - nearest) + at[plane * planes.stride];
                bus[t->row + k][i] += (t->gain[k] + i * t->gain_step[k]) * sample;
            }
        }
    }
}

static void blend(const kf_batch *batch, kf_row *bus, int frames)
{
    for (int row = 0; row < batch->rows; row++)
        for (int s = 0, at = row; s < KF_BATCH; s++, at += batch->stride)
            for (int i = 0; i < frames && (batch->sounding[row] >> s & 1); i++)
                bus[row][i] += (batch->gains[at] + i * batch->steps[at]) * batch->samples[s][i];
}

const kf_kernel kf_kernel_plain = {expand, mix, blend};

const kf_kernel *kf_kernel_for(kf_isa isa)
{
    static const kf_kernel *const kernels[KF_ISA_COUNT] = {&kf_kernel_avx512, &kf_kernel_avx2,
                                                           &kf_kernel_baseline, &kf_kernel_plain};
    return kernels[isa];
}
