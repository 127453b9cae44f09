/* The rows in which a room's main loudspeakers stand, found from their places and normals. A row
 * may slope, turn corners and close on itself. Not for the audio thread. */
#pragma once

#include "room/room.h"

enum { KF_MAX_ROWS = 64 }; /* the last one takes all that are left */

enum { KF_BEFORE, KF_AFTER };

typedef struct {
    int row;           /* -1 if it is no main loudspeaker */
    int neighbours[2]; /* before and after it; -1 at an end */
    kf_vec3 facing;    /* its normal, made level; 0 if it faces straight down from the centre */
    double share;      /* metres of the row that it stands for */
} kf_seat;

typedef struct {
    int count;
    int sizes[KF_MAX_ROWS];
    double spacings[KF_MAX_ROWS]; /* the mean shares */
    kf_seat seats[];              /* one per output */
} kf_rows;

/* Free the result with free(). */
kf_rows *kf_rows_find(const kf_room *room);

/* Hz above which loudspeakers so far apart cannot form every wave front. */
static inline double kf_aliasing_frequency(const kf_room *room, double spacing)
{
    return room->speed_of_sound / (2 * spacing);
}
