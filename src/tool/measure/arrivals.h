/* Finds the test signal in a recording, and in it the direct sound of each turn. */
#pragma once

#include "tool/measure/correlation.h"
#include "tool/measure/sweeps.h"

typedef struct {
    double time;           /* seconds into the recording at which the sweep left the loudspeaker */
    double level;          /* dB, as if at 1 m */
    double snr;            /* dB, of the direct sound over the noise ahead of it */
    double complex phasor; /* of length 1: the phase at the peak */
    bool clipped, cut_off; /* the latter if the recording lacks some of the sweep */
} kf_direct_sound;

/* One per turn, to be freed. A turn that is not there gets the highest peak of the noise. */
kf_direct_sound *kf_arrivals_find(const kf_sweeps *sweeps, const kf_room *room, kf_vec3 microphone,
                                  const kf_take *recording);
