/* What others may ask of DBAP's convex hull. Safe on the thread that pans. */
#pragma once

#include "pan/panner.h"

typedef struct {
    double distance; /* metres, negative inside */
    int speaker;     /* the hull's nearest corner, as an index of the room's loudspeakers */
} kf_hull_distance;

/* For a source of any method, in the scene's DBAP dimensions, whether or not /dbap/hull is on.
 * A room without main loudspeakers gives 0 and -1. */
kf_hull_distance kf_dbap_hull(const kf_placement *placement);

/* The distance alone, which is quicker. */
double kf_dbap_hull_distance(const kf_placement *placement);
