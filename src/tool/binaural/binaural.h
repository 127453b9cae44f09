/* A room's outputs as they arrive at the ears of a listener in it, live and offline. */
#pragma once

#include "room/room.h"
#include "tool/binaural/head.h"
#include "tool/binaural/hrtf.h"

typedef struct kf_binaural kf_binaural;

/* `sofa` is a path, or NULL for the default. The room must outlive it. */
kf_binaural *kf_binaural_new(const kf_room *room, const char *sofa, double rate, kf_error *error);
void kf_binaural_free(kf_binaural *binaural);

/* Frames by which the ears are later than the sound's travel makes them. */
int kf_binaural_latency(const kf_binaural *binaural);

/* The most frames by which the output outlasts the input, without the latency. */
int kf_binaural_tail(const kf_binaural *binaural);

/* For the audio thread. `in` has a row per output of the room, `out` one per ear. The head starts
 * at the first call's `target`, and then follows it. */
void kf_binaural_process(kf_binaural *binaural, const kf_head *target, const float *const *in,
                         float *const *out, int frames);
