/* The methods that pan by gains alone. Each has a file of its name. */
#pragma once

#include "pan/panner.h"

typedef struct {
    /* Works out once, from the whole room, what `gains` needs; that may include scratch space. The
     * panner is complete but for the layouts. After a failure of the pool it may return anything.
     */
    void *(*prepare)(const kf_room *room, const kf_panner *panner, kf_pool *pool);
    /* Writes a gain for each loudspeaker of the panner's own array. It must be the same for any
     * split of the room, and continuous in the source's position. */
    void (*gains)(void *layout, const kf_placement *placement, float *gains);
} kf_amplitude_method;

extern const kf_amplitude_method kf_dbap, kf_vbap, kf_ambisonics;

void kf_amplitude_prepare(kf_panner *panner, const kf_room *room, kf_pool *pool);

/* The source's method, and the delays and gains that make up for unequal distances. */
void kf_amplitude_pan(const kf_placement *placement, kf_feed *feed);
