/* The convex hull of some loudspeakers, which may be a point, a line, a plane or a solid. */
#pragma once

#include "pan/panner.h"

#define KF_HULL_TOLERANCE 1e-3 /* metres; a thinner hull counts as flat */

typedef struct kf_enclosure kf_enclosure;

/* For at least one point. NULL if the pool fails. */
kf_enclosure *kf_enclosure_new(const kf_vec3 *points, int count, kf_isa isa, kf_pool *pool);

/* The signed distance to the hull, and its closest point, which inside is the point itself. Within
 * a flat hull the distance is minus that to its rim. Uses scratch space in the enclosure. */
double kf_enclosure_project(kf_enclosure *hull, kf_vec3 point, kf_vec3 *closest);

/* The index of the point that is the hull's nearest corner. */
int kf_enclosure_nearest(const kf_enclosure *hull, kf_vec3 point);
