/* One quantity of a sound field on a plane. */
#pragma once

#include "tool/common/plot.h"
#include "tool/field/sound_field.h"

typedef enum { KF_SHOW_PRESSURE, KF_SHOW_LEVEL, KF_SHOW_ERROR, KF_SHOW_ZONES } kf_quantity;

/* A grid of cells, parallel to two axes. */
typedef struct {
    int across, up, normal; /* 0, 1 and 2 are x, y and z */
    double offset;          /* on the normal */
    kf_xy low, high;
    int columns, rows;
} kf_slice;

static inline double kf_coordinate(kf_vec3 point, int axis)
{
    return axis == 0 ? point.x : axis == 1 ? point.y : point.z;
}

static inline kf_xy kf_slice_project(const kf_slice *slice, kf_vec3 point)
{
    return (kf_xy){kf_coordinate(point, slice->across), kf_coordinate(point, slice->up)};
}

/* The middle of a cell; they count along the rows, from the bottom. */
kf_vec3 kf_slice_point(const kf_slice *slice, int cell);

typedef struct {
    const kf_room *room;
    const kf_still *still;
    kf_slice slice;
    kf_quantity quantity;
    double frequency; /* Hz */
    double time;      /* seconds since the source sent a pulse; NaN for a tone */

    /* Results. */
    float complex *values; /* per cell; only a tone's pressure has an imaginary part */
    double *drives;        /* each output's amplitude at the frequency; NULL for zones */
    double at_centre;      /* the amplitude there */
} kf_field_map;

bool kf_field_map_compute(kf_field_map *map, kf_error *error);
void kf_field_map_free(kf_field_map *map);

bool kf_field_plot(const kf_field_map *map, const char *path, kf_error *error);
