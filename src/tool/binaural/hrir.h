/* Takes measured responses apart into a delay and a short minimum-phase filter. Unlike the
 * responses themselves, these can be interpolated between directions without comb filtering. */
#pragma once

#include "tool/binaural/sofa.h"

/* Fills `filters`, [direction][ear][taps] at `rate`, and `delays`, [direction][ear] in seconds from
 * the mean of all. The filters' power is 1 at each frequency, as a mean over the directions. */
bool kf_hrir_split(const kf_sofa *sofa, double rate, int taps, float *filters, double *delays,
                   kf_error *error);
