#include "dsp/tap_list.h"

#include "base/maths.h"

void kf_tap_list_begin(kf_tap_list *list, kf_taps *space, int frames)
{
    *list = (kf_tap_list){.taps = space, .frames = frames, .shortest = INFINITY};
}

typedef struct {
    kf_tap_list *list;
    const kf_ramp *ramp;
} tap_job;

static const uint32_t lane_bits[KF_LANES] = {1,   2,   4,    8,    16,   32,   64,    128,
                                             256, 512, 1024, 2048, 4096, 8192, 16384, 32768};

/* In quarters, since a compiler's own reduction takes the lanes one by one. */
KF_INLINE uint32_t join(const uint32_t bits[KF_LANES])
{
    typedef uint32_t quarter __attribute__((vector_size(KF_LANES), aligned(4), may_alias));
    const quarter *q = (const quarter *)bits, all = (q[0] | q[1]) | (q[2] | q[3]);
    return (all[0] | all[1]) | (all[2] | all[3]);
}

KF_INLINE uint32_t find_sounding(const kf_ramp *ramp, int row)
{
    const kf_ramp_end start = ramp->start, end = ramp->end;
    uint32_t bits[KF_LANES];
#pragma omp simd
    for (int i = 0; i < KF_LANES; i++)
        bits[i] = lane_bits[i] & -(uint32_t)((start.gain[row + i] != 0) | (end.gain[row + i] != 0));
    return join(bits) & (ramp->rows - row < KF_LANES ? lane_bits[ramp->rows - row] - 1 : ~0U);
}

/* Bounds on the delays of each lane so far. */
typedef struct {
    float shortest[KF_LANES], longest[KF_LANES];
} bounds;

KF_INLINE void compute(kf_taps *restrict t, bounds *restrict b, const kf_ramp *ramp, int frames)
{
    const kf_ramp_end start = ramp->start, end = ramp->end;
    const double scale = ramp->samples_per_metre, longest = ramp->longest_delay;
    const float per_frame = 1.0F / (float)frames, fastest = 0.99F * (float)frames;
    const int row = t->row;
    const uint32_t sounding = t->sounding;
    uint32_t steady[KF_LANES];
#pragma omp simd
    for (int i = 0; i < KF_LANES; i++) {
        const double first = kf_clamp((start.distance + start.detour[row + i]) * scale, 0, longest);
        const double last = kf_clamp((end.distance + end.detour[row + i]) * scale, 0, longest);
        const float change = kf_clampf((float)(last - first), -fastest, fastest);
        const int32_t middle = (int32_t)(first + (0.5F * change + 0.5F));
        const float fraction = (float)(middle - first),
                    reach = fabsf(fraction - 0.5F * change) + 0.5F * fabsf(change);
        t->whole[i] = -middle;
        t->fraction[i] = fraction;
        t->drift[i] = -change * per_frame;
        t->gain[i] = start.level * start.gain[row + i];
        t->gain_step[i] = (end.level * end.gain[row + i] - t->gain[i]) * per_frame;
        steady[i] = lane_bits[i] & -(uint32_t)(reach <= (float)KF_FARROW_REACH);

        const float unless_silent = sounding & lane_bits[i] ? reach : -INFINITY;
        b->shortest[i] = KF_MIN(b->shortest[i], (float)middle - unless_silent);
        b->longest[i] = KF_MAX(b->longest[i], (float)middle + unless_silent);
    }
    t->steady = join(steady) & sounding;
}

KF_INLINE void add_taps(const tap_job *j)
{
    kf_tap_list list = *j->list;
    const kf_ramp ramp = *j->ramp;
    bounds b;
    for (int i = 0; i < KF_LANES; i++) {
        b.shortest[i] = list.shortest;
        b.longest[i] = list.longest;
    }
    for (int row = 0; row < ramp.rows; row += KF_LANES) {
        const uint32_t sounding = find_sounding(&ramp, row);
        if (sounding) {
            kf_taps *taps = &list.taps[list.count++];
            taps->row = row;
            taps->sounding = sounding;
            compute(taps, &b, &ramp, list.frames);
        }
    }
#pragma GCC unroll 4
    for (int half = KF_LANES / 2; half > 0; half /= 2) {
#pragma omp simd
        for (int i = 0; i < half; i++) {
            b.shortest[i] = KF_MIN(b.shortest[i], b.shortest[i + half]);
            b.longest[i] = KF_MAX(b.longest[i], b.longest[i + half]);
        }
    }
    *j->list =
        (kf_tap_list){list.taps, list.count, list.frames, KF_MAX(b.shortest[0], 0), b.longest[0]};
}
KF_COMPILE_PER_ISA(add_taps, tap_job);

void kf_tap_list_add(kf_tap_list *list, const kf_ramp *ramp, kf_isa isa)
{
    add_taps_for[isa](&(tap_job){list, ramp});
}
