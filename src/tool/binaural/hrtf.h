/* A head, as a model that is smooth in the direction: each ear hears a sound after a delay, through
 * a weighted sum of a few fixed filters. Those are the principal components of the measured ones,
 * so any number of loudspeakers share the same convolutions. */
#pragma once

#include "tool/binaural/sofa.h"

enum { KF_COMPONENTS = 32 };

typedef struct {
    float weights[KF_EARS][KF_COMPONENTS];
    float delays[KF_EARS]; /* frames, from 0 to `longest` */
} kf_ear_pair;

typedef struct {
    double rate;
    int taps;
    int lead;          /* frames of delay that stand for the middle of the head */
    int longest;       /* frames */
    float *components; /* [component][tap] */
    kf_ear_pair *grid;
    kf_ear_pair inside; /* for a sound that has no direction */
} kf_hrtf;

kf_hrtf *kf_hrtf_new(const kf_sofa *sofa, double rate, kf_error *error);

/* From a SOFA file, or for NULL the default one. */
kf_hrtf *kf_hrtf_load(const char *path, double rate, kf_error *error);
void kf_hrtf_free(kf_hrtf *hrtf);

/* For a sound at a point, in metres from the head and in its axes. The delays leave out the way to
 * the head. Any thread may call this. */
void kf_hrtf_at(const kf_hrtf *hrtf, kf_vec3 point, kf_ear_pair *pair);
