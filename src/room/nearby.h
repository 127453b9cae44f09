/* Finds the nearest of a room's main loudspeakers without trying them all: a k-d tree. */
#pragma once

#include "room/room.h"

/* Metres; loudspeakers that are closer stand in one place. */
#define KF_SAME_PLACE 0.001

typedef struct kf_nearby kf_nearby;

/* Free the result with free(). */
kf_nearby *kf_nearby_new(const kf_room *room);

/* Of the way to a loudspeaker: at least its length, and infinite if that one will not do. */
typedef double kf_cost(const void *context, int speaker, kf_vec3 way);

/* The loudspeaker with the least cost, and of equals the first; -1 if none will do. */
int kf_nearby_cheapest(const kf_nearby *nearby, kf_vec3 from, kf_cost *cost, const void *context);

/* Metres to the nearest in another place; 0 if there is none. */
double kf_nearby_distance(const kf_nearby *nearby, kf_vec3 from);
