/* The points at which a sound field was recorded. */
#pragma once

#include "base/error.h"
#include "base/vec3.h"

typedef struct {
    kf_vec3 position;
    char *path;                 /* of the recording */
    int channel;                /* from 1; 0 for a mono file */
    double measured, simulated; /* dB; the first is NaN where nothing was heard */
} kf_spot;

typedef struct {
    kf_spot *spots;
    int count;
} kf_spots;

/* Lines of "x y z file [channel]", with files relative to the list. Free it even if this fails. */
bool kf_spots_read(kf_spots *list, const char *path, kf_error *error);
void kf_spots_free(kf_spots *list);

/* Both levels as maps side by side, and point by point below them. */
bool kf_spots_plot(const kf_spots *list, const char *title, const char *path, kf_error *error);
