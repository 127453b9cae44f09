/* Recordings in memory, and the impulse responses in them. */
#pragma once

#include <complex.h>
#include <stdint.h>

#include "base/error.h"

typedef struct {
    float *samples; /* to be freed */
    int64_t frames;
    double rate;
} kf_take;

/* One channel of a sound file, counted from 1; 0 insists on a mono file. A rate of 0 is the file's
 * own. */
bool kf_take_read(kf_take *take, const char *path, int channel, double rate, kf_error *error);

/* Whether these frames have flat tops near full scale. */
bool kf_take_is_clipped(const kf_take *take, int64_t first, int64_t frames);

/* Hz. It is weighted by a Hann window over the logarithm of frequency. */
typedef struct {
    double low, high;
} kf_band;

double kf_band_weight(kf_band band, double frequency);

/* Cross-correlates with an excitation and divides by its power spectrum, so that its colour drops
 * out. For white noise that is the plain cross-correlation. */
typedef struct kf_correlator kf_correlator;

/* With a band, an impulse of height 1 gives a pulse whose envelope peaks at 1. With NULL, the real
 * part is the impulse response itself. */
kf_correlator *kf_correlator_new(const kf_take *excitation, int lags, const kf_band *band);
void kf_correlator_free(kf_correlator *correlator);

/* The analytic response at `lags` lags from `first` on, valid until the next call. Outside the
 * recording there is silence. */
const float complex *kf_correlate(kf_correlator *correlator, const kf_take *recording,
                                  int64_t first);

/* Sorts the values; there must be at least one. */
double kf_median(double *values, int count);
