/* A first-order low-pass whose corner may move, up to infinity, where it changes no bit. */
#pragma once

#include <stdbool.h>

/* Start from a zeroed one, which is open. */
typedef struct {
    double eased[2]; /* the logarithm of its time constant over that when open, on its way */
    float state;
} kf_lowpass;

/* Filters a block in place. The corner is a share of the sample rate, or 0 for none. The filter
 * covers `step` of its way there, from 0 to 1, and with 1 is there from the first frame on. */
void kf_lowpass_run(kf_lowpass *filter, double corner, double step, float *samples, int frames);

static inline bool kf_lowpass_is_open(const kf_lowpass *filter)
{
    return filter->eased[0] == 0 && filter->eased[1] == 0;
}
