/* A room's rows as the law `delft` needs them: seen from above, in arrays for vector loops. */
#pragma once

#include "pan/panner.h"
#include "room/rows.h"

/* How a loudspeaker lies to one end of its wall, a stretch of its row without a corner. */
typedef struct {
    float *taper; /* its weight while the sound ends there */
    /* The wall that follows: a point s is offset - s.normal behind it. All 0 if there is none. */
    float *normal_x, *normal_y, *offset;
} kf_wall_end;

/* Places are from the room's centre. The arrays are padded with loudspeakers of no share. */
typedef struct {
    int count, padded;
    float spacing;
    int *output;  /* in the panner's own array, or beyond it */
    int *run_end; /* the first from here on whose output does not follow on */
    float *x, *y, *z, *normal_x, *normal_y;
    float *radius, *rho; /* to the centre: seen from above, and as the law takes it */
    float *share;        /* metres of the row */
    float *row_taper;    /* falls towards the ends of a row that is not closed */
    kf_wall_end ends[2];
    float *path, *lead;      /* scratch: from the source, and that less the centre's */
    float *gains[KF_LAYERS]; /* scratch */
} kf_wfs_row;

typedef struct {
    int count;
    kf_wfs_row rows[KF_MAX_ROWS];
    float *slant; /* per own loudspeaker: its distance to the centre, less that seen from above */
} kf_wfs_rows;

/* NULL if the pool fails. */
kf_wfs_rows *kf_wfs_rows_new(const kf_room *room, const kf_panner *panner, kf_pool *pool);
