/* Furse-Malham B-format, in terms of AmbiX (ACN order, SN3D weights). */
#pragma once

enum { KF_FUMA_MAX_ORDER = 3 };

typedef struct {
    int acn;
    float weight; /* the Furse-Malham signal is so many times the AmbiX one */
} kf_fuma_channel;

kf_fuma_channel kf_fuma_channel_of(char letter);

/* The letters of a file's channels, such as "WXYUV"; NULL if no .amb file has so many. */
const char *kf_fuma_letters(int channels);
