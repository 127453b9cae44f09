/* What a bounce delivers: the room that the engines render for, and the format after them. */
#pragma once

#include "scene/score.h"
#include "tool/common/sound_out.h"
#include "tool/offline/format.h"

typedef enum { KF_AS_SPEAKERS, KF_AS_AMBIX, KF_AS_FUMA, KF_AS_UHJ, KF_AS_BINAURAL } kf_signal;

/* From --format, or NULL, and --order, or 0. Ends the program if they make no sense. */
kf_signal kf_signal_choose(const char *program, const char *format, int order);

typedef struct {
    kf_room room;       /* for the engines; it borrows from the real one */
    int channels, tail; /* of the file; and the frames to render beyond the engines' sound */
    kf_format *format;  /* or NULL */
    float **rows, *samples;
    int64_t frame; /* in the file, of the next chunk; negative during the format's latency */
} kf_delivery;

/* With an order of 0 the score decides. `sofa` is for binaural, and may be NULL. */
kf_delivery *kf_delivery_new(kf_signal signal, int order, const char *sofa, const kf_room *room,
                             const kf_score *score, double rate, kf_error *error);
void kf_delivery_free(kf_delivery *delivery);

/* Takes the engines' next chunk. The file is to have at least `length` frames. */
bool kf_delivery_write(kf_delivery *delivery, kf_sound_out *out, float *const *outputs,
                       int64_t length, kf_error *error);
