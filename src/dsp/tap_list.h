/* From gains and path lengths at the two ends of a block to the taps that sound in it. */
#pragma once

#include "dsp/kernel.h"

/* The taps of one source for one block. */
typedef struct {
    kf_taps *taps;
    int count;
    int frames;
    float shortest, longest; /* of all delays in the block, in samples, to within one */
} kf_tap_list;

/* Row i has the gain level * gain[i] and a path of distance + detour[i] metres. The arrays are
 * padded to a multiple of KF_LANES. */
typedef struct {
    const float *gain, *detour;
    float level;
    double distance;
} kf_ramp_end;

typedef struct {
    kf_ramp_end start, end;
    int rows;
    double samples_per_metre;
    double longest_delay; /* delays are clamped to between 0 and so many samples */
} kf_ramp;

void kf_tap_list_begin(kf_tap_list *list, kf_taps *space, int frames);

/* Appends the taps of the rows that are not silent: a kf_taps for every KF_LANES rows at most. */
void kf_tap_list_add(kf_tap_list *list, const kf_ramp *ramp, kf_isa isa);
