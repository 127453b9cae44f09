/* Planes through points, to tell flat layouts from those that have height. */
#pragma once

#include "base/vec3.h"

/* The unit normal of the least-squares plane through `origin`; the most upright one of equals. */
kf_vec3 kf_fit_plane(const kf_vec3 *points, int count, kf_vec3 origin);

kf_vec3 kf_mean_point(const kf_vec3 *points, int count);

/* Whether loudspeakers at these positions from the centre, none of them 0, are a ring or a part of
 * one, and if so around which axis. */
bool kf_is_ring(const kf_vec3 *positions, int count, kf_vec3 *axis);

static inline kf_vec3 kf_normalised(kf_vec3 a)
{
    return kf_scale(a, 1 / (kf_length(a) + 1e-300));
}
