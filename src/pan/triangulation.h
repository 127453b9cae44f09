/* Vector base amplitude panning (Pulkki 1997) for any layout and any direction. Panning is safe on
 * the audio thread, keeps no state, and is continuous in the direction. */
#pragma once

#include "pan/panner.h"

typedef struct kf_triangulation kf_triangulation;

/* Of the main loudspeakers' directions from the centre. NULL if the pool fails. */
kf_triangulation *kf_triangulate(const kf_array *all, kf_pool *pool);

/* Writes `all->count` gains whose squares sum to 1. The direction may have any length. */
void kf_triangulation_pan(const kf_triangulation *triangulation, kf_vec3 direction, float *gains);

/* The same at no particular level. Where the layout covers the direction, the loudspeakers' unit
 * vectors with these weights add up to a multiple of it. */
void kf_triangulation_weigh(const kf_triangulation *triangulation, kf_vec3 direction,
                            float *weights);
