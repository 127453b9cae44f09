/* Wave field synthesis by WONDER's gain law; docs/wfs.md states it. */
#pragma once

#include "pan/panner.h"

static inline kf_vec3 kf_plane_direction(kf_pose pose)
{
    return (kf_vec3){cos(kf_radians(pose.angle)), sin(kf_radians(pose.angle)), 0};
}

void kf_wonder_point(const kf_placement *placement, kf_gates *gates, float gate_step,
                     kf_feed *feed);
void kf_wonder_plane(const kf_placement *placement, kf_feed *feed);
