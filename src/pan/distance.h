/* What a source's way to the room does to it: travel time, damping and air. After B. Weis (2011).
 * Each method gets only what it does not have by itself. */
#pragma once

#include "pan/panner.h"

/* A feed's `distance`: the travel time, in metres at the room's speed of sound. */
double kf_pan_distance(const kf_placement *placement);

/* A feed's `level`. */
double kf_pan_damping(const kf_placement *placement);

/* The corner of the air's low-pass in Hz, or 0 for none. */
double kf_pan_air(const kf_placement *placement);

/* The room's speed of sound over the source's. */
static inline double kf_pan_slowness(const kf_placement *placement)
{
    const kf_source *source = placement->source;
    return source->distance && source->speed_of_sound > 0
               ? placement->panner->speed_of_sound / source->speed_of_sound
               : 1;
}
