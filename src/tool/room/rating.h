/* Gerzon's measures of what a method does, heard from the room's centre, for every direction. */
#pragma once

#include "pan/probe.h"
#include "tool/common/still.h"

/* Energy in dB, the lengths of the velocity and energy vectors, and degrees between the energy
 * vector and the source. */
enum { KF_ENERGY, KF_RV, KF_RE, KF_DIRECTION_ERROR, KF_MEASURES };

/* Rows run upwards, through the middles of square cells. One more row is the horizon itself. */
enum { KF_RATING_ROWS = 90, KF_RATING_COLUMNS = 180, KF_HORIZON = KF_RATING_ROWS };

typedef struct {
    int method;
    float values[KF_MEASURES][KF_RATING_ROWS + 1][KF_RATING_COLUMNS]; /* NaN where it is silent */
} kf_rating;

static inline double kf_rating_azimuth(int column)
{
    return 360 * (column + 0.5) / KF_RATING_COLUMNS - 180;
}

static inline double kf_rating_elevation(int row)
{
    return row == KF_HORIZON ? 0 : 180 * (row + 0.5) / KF_RATING_ROWS - 90;
}

/* Rates the source's method, so many metres from the centre. 0 is the loudspeakers' mean distance,
 * or for WFS twice the room's radius, which is behind every array. */
void kf_rate(kf_rating *rating, kf_probe *probe, const kf_still *still, double distance);

/* A row of maps per rating. */
bool kf_rating_plot(const kf_rating *ratings, int count, const kf_room *room, const char *path,
                    kf_error *error);
