/* Evens out a 3D decoder for one order with max-rE weights. AllRAD alone is too loud along the rim
 * of a dome, and draws sources away from it. */
#pragma once

#include "pan/decoders.h"

/* Larger layouts would take too long, and are even enough as they are. */
enum { KF_FIT_MAX_ORDER = 4, KF_FIT_MAX_OUTPUTS = 48 };

/* Changes the rows of `count` outputs with these directions. Rows of zeros stay so. */
void kf_decoder_fit(double (*rows)[KF_MAX_HARMONICS], const kf_vec3 *directions, int count,
                    int order, kf_pool *scratch);
