/* What follows from where a room's main loudspeakers stand. Not for the audio thread. */
#pragma once

#include "room/nearby.h"

/* Metres from a loudspeaker to the nearest main one in another place; 0 if there is none. */
double kf_neighbour_distance(const kf_room *room, int speaker);

/* Of those distances, over the main loudspeakers. */
typedef struct {
    double least, median, most;
} kf_spacing;

kf_spacing kf_room_spacing(const kf_room *room);

/* The first main loudspeaker before this main one that stands in its place, or -1. */
int kf_doubled_with(const kf_room *room, int speaker);

/* Logs one line if any are doubled. */
void kf_warn_of_doubles(const kf_room *room);

/* Whether a main loudspeaker has the polygon behind it rather than before it. */
bool kf_faces_outwards(const kf_room *room, int speaker);

/* Around all outputs that are in use. */
kf_box kf_room_extent(const kf_room *room);

/* Metres from a main loudspeaker to the furthest other one or, seen from above, corner: the
 * pre-delay that serves any source in the room. */
double kf_room_reach(const kf_room *room);
