#include "pan/distance.h"

#include "pan/dbap.h"

/* Air at 20 C and 50 % humidity takes about 1.7e-9 f^2 dB a metre from 2 to 10 kHz (ISO 9613-1),
 * which makes 3 dB at this frequency over the root of the metres. */
static const double corner_at_a_metre = 42000;

/* Negative for a plane wave that passes the centre before its position. */
static double way_to_centre(const kf_placement *placement)
{
    const kf_vec3 way = kf_sub(placement->panner->centre, placement->pose.position);
    return placement->source->type == KF_POINT ? kf_length(way)
                                               : kf_dot(way, kf_plane_direction(placement->pose));
}

static double metres_of(const kf_placement *placement)
{
    const bool by_hull = kf_pan_method(placement) == KF_DBAP && placement->source->type == KF_POINT;
    return fmax(by_hull ? kf_dbap_hull_distance(placement) : way_to_centre(placement), 0);
}

double kf_pan_distance(const kf_placement *placement)
{
    const kf_panner *panner = placement->panner;
    const double slowness = kf_pan_slowness(placement);
    if (kf_pan_method(placement) != KF_WFS)
        return placement->source->distance
                   ? fmin(metres_of(placement) * slowness, panner->max_distance)
                   : 0;
    /* Within the room a wave front is made of real sound, at its real speed. */
    double way = way_to_centre(placement);
    way += (slowness - 1) * KF_MAX(way - panner->radius, 0);
    /* The law `delft` has no limit on focusing, so it needs a head start of the room's size. */
    const double least = placement->scene->law == KF_LAW_DELFT ? panner->radius + 1 : 0;
    return KF_MIN(way, panner->max_distance) + KF_MAX(panner->wfs.predelay, least);
}

double kf_pan_damping(const kf_placement *placement)
{
    const kf_source *source = placement->source;
    if (!source->distance || source->type == KF_PLANE || kf_pan_method(placement) == KF_WFS)
        return 1;
    return 1 / fmax(1, source->damping * metres_of(placement));
}

double kf_pan_air(const kf_placement *placement)
{
    const kf_source *source = placement->source;
    if (!source->distance)
        return 0;
    if (!source->air_follows)
        return source->air;
    const double corner = corner_at_a_metre / sqrt(metres_of(placement) + 1e-6);
    return source->air > 0 ? fmin(corner, source->air) : corner;
}
