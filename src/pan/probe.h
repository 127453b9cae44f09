/* The panner without the engine, for those who ask what a source at rest would get. */
#pragma once

#include "pan/panner.h"

typedef struct {
    kf_pool pool;
    kf_panner panner; /* of the whole room */
    kf_feed feed;
    kf_gates gates;
} kf_probe;

kf_probe *kf_probe_new(const kf_room *room, kf_error *error);
void kf_probe_free(kf_probe *probe);

/* The feed, without the source's gain and the loudspeakers' trims. It lasts until the next call. */
const kf_feed *kf_probe_pan(kf_probe *probe, const kf_scene *scene, const kf_source *source,
                            kf_pose pose);
