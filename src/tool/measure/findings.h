/* What the arrivals of the test signal say about each loudspeaker. */
#pragma once

#include "tool/measure/arrivals.h"

/* Only the first two come with a gain and a delay. */
typedef enum { KF_FINE, KF_INVERTED, KF_NOISY, KF_SILENT, KF_CLIPPED, KF_SKIPPED } kf_verdict;

typedef struct {
    kf_verdict verdict;
    double gain, delay; /* dB too loud and seconds too late, against the median main loudspeaker */
    double snr;         /* dB */
} kf_finding;

typedef struct {
    kf_finding *outputs; /* to be freed */
    double drift;        /* the share by which the recorder's clock is fast; NaN if unknown */
} kf_findings;

static inline bool kf_is_measured(const kf_finding *finding)
{
    return finding->verdict <= KF_INVERTED;
}

/* Fails if the recording as a whole cannot be trusted. */
bool kf_findings_draw(kf_findings *findings, const kf_room *room, const kf_sweeps *sweeps,
                      const kf_direct_sound *arrivals, kf_error *error);
