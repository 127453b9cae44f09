/* Ambisonics for signals that are encoded already. The panner itself is kf_ambisonics. */
#pragma once

#include "pan/panner.h"

/* For AmbiX of an order from 0 to KF_MAX_ORDER, writes panner->array.count rows of (order + 1)^2
 * gains, with the scene's decoder, weights, dimensions and dominance. Channels beyond the scene's
 * order, or else the layout's, get 0. Not for the audio thread. */
void kf_ambisonics_decoder(const kf_panner *panner, const kf_scene *scene, int order,
                           float *matrix);
