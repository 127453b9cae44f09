/* Wave field synthesis by the 2.5D driving functions, for one or more rows; see docs/wfs.md. */
#pragma once

#include "pan/panner.h"

void kf_delft_pan(const kf_placement *placement, kf_feed *feed);
