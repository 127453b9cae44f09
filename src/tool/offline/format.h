/* A stage between the engines and the file, which turns their outputs into another signal. */
#pragma once

#include "scene/score.h"
#include "tool/offline/ensemble.h"

typedef struct kf_format kf_format;

/* A format's own state follows this in one allocation. */
struct kf_format {
    int inputs, outputs; /* channels */
    int latency;         /* frames by which the output is late; the caller drops them */
    int tail;            /* frames by which the output outlasts the input, without the latency */
    /* A row of KF_CHUNK frames per channel. */
    void (*process)(kf_format *format, float *const *in, float *const *out);
    void (*release)(kf_format *format); /* frees what it points to; may be NULL */
};

/* From AmbiX of an order up to KF_FUMA_MAX_ORDER. */
kf_format *kf_fuma_new(int order);

/* From first-order AmbiX to two-channel UHJ. */
kf_format *kf_uhj_new(double rate);

/* From a room's outputs to the ears of the score's listener. Both must outlive it; `sofa` is a
 * path, or NULL for the default. */
kf_format *kf_binaural_format_new(const kf_room *room, const kf_score *score, const char *sofa,
                                  double rate, kf_error *error);
