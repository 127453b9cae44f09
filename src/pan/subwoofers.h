/* The outputs that take no part in panning. */
#pragma once

#include "pan/panner.h"

void kf_subwoofers_init(kf_panner *panner, const kf_room *room, kf_pool *pool);

/* Overwrites their part of a feed: silence for the unused, and for the subwoofers shares of the
 * source that add up to 1, as low frequencies add up in a room. The nearest get most. */
void kf_subwoofers_pan(const kf_placement *placement, kf_feed *feed);
