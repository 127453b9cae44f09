#include "dsp/tap_list.h"

#include "base/maths.h"

void kf_tap_list_begin(kf_tap_list *list, kf_tap *space, int frames)
{
    *list = (kf_tap_list){.taps = space, .frames = frames, .shortest = INFINITY};
}

typedef struct {
    kf_tap_list *list;
    const kf_ramp *ramp;
} tap_job;

/* KF_LANES taps side by side, so that vector code can compute them. */
typedef struct {
    double first[KF_LANES], last[KF_LANES]; /* delays */
    int32_t drift[KF_LANES];
    float gain[KF_LANES], gain_step[KF_LANES];
} batch;

KF_INLINE bool any_sounds(const kf_ramp *ramp, int row)
{
    int sounds = 0;
#pragma omp simd reduction(| : sounds)
    for (int i = row; i < row + KF_LANES; i++)
        sounds |= (ramp->start.gain[i] != 0) | (ramp->end.gain[i] != 0);
    return sounds;
}

KF_INLINE void compute(batch *b, const kf_ramp *ramp, int row, int frames)
{
    const kf_ramp_end start = ramp->start, end = ramp->end;
    const double scale = ramp->samples_per_metre, longest = ramp->longest_delay;
    const double per_frame = 1.0 / frames, fastest = 0.99 * frames;
#pragma omp simd
    for (int i = 0; i < KF_LANES; i++) {
        const double first = kf_clamp((start.distance + start.detour[row + i]) * scale, 0, longest);
        const double last = kf_clamp((end.distance + end.detour[row + i]) * scale, 0, longest);
        const double change = kf_clamp(last - first, -fastest, fastest);
        b->first[i] = first;
        b->last[i] = first + change;
        b->drift[i] = (int32_t)(change * (-0.5 * KF_ONE_SAMPLE * per_frame));
        b->gain[i] = start.level * start.gain[row + i];
        b->gain_step[i] = (end.level * end.gain[row + i] - b->gain[i]) * (float)per_frame;
    }
}

KF_INLINE void add_taps(const tap_job *j)
{
    kf_tap_list list = *j->list;
    const kf_ramp ramp = *j->ramp;
    for (int row = 0; row < ramp.rows; row += KF_LANES) {
        if (!any_sounds(&ramp, row))
            continue;
        batch b;
        compute(&b, &ramp, row, list.frames);
        for (int i = 0; i < KF_MIN(KF_LANES, ramp.rows - row); i++) {
            if (b.gain[i] == 0 && b.gain_step[i] == 0)
                continue;
            list.taps[list.count++] = (kf_tap){(int64_t)(b.first[i] * -KF_ONE_SAMPLE), b.drift[i],
                                               row + i, b.gain[i], b.gain_step[i]};
            list.shortest = KF_MIN(list.shortest, KF_MIN(b.first[i], b.last[i]));
            list.longest = KF_MAX(list.longest, KF_MAX(b.first[i], b.last[i]));
        }
    }
    *j->list = list;
}
KF_COMPILE_PER_ISA(add_taps, tap_job);

void kf_tap_list_add(kf_tap_list *list, const kf_ramp *ramp, kf_isa isa)
{
    add_taps_for[isa](&(tap_job){list, ramp});
}
