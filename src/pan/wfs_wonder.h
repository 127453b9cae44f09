/* Wave field synthesis by WONDER's gain law; docs/wfs.md states it. */
#pragma once

#include "pan/panner.h"

void kf_wonder_point(const kf_placement *placement, kf_gates *gates, float gate_step,
                     kf_feed *feed);
void kf_wonder_plane(const kf_placement *placement, kf_feed *feed);
