#include "pan/probe.h"

#include <stdlib.h>

#include "pan/distance.h"

kf_probe *kf_probe_new(const kf_room *room, kf_error *error)
{
    kf_probe *probe = kf_alloc(1, sizeof *probe);
    kf_panner_init(&probe->panner, room, 0, room->speaker_count, kf_isa_best(), &probe->pool);
    kf_feed_init(&probe->feed, &probe->panner, &probe->pool);
    kf_gates_init(&probe->gates, &probe->panner, &probe->pool);
    if (!probe->pool.failed)
        return probe;
    kf_error_set(error, "not enough memory for %d loudspeakers", room->speaker_count);
    kf_probe_free(probe);
    return NULL;
}

void kf_probe_free(kf_probe *probe)
{
    if (probe)
        kf_pool_free(&probe->pool);
    free(probe);
}

const kf_feed *kf_probe_pan(kf_probe *probe, const kf_scene *scene, const kf_source *source,
                            kf_pose pose)
{
    const kf_placement placement = {&probe->panner, scene, source, pose, kf_scene_listener(scene)};
    probe->feed.distance = kf_pan_distance(&placement);
    kf_pan(&placement, &probe->gates, 1, &probe->feed);
    return &probe->feed;
}
