#include "tool/room/rating.h"

static kf_vec3 position(const kf_array *array, int i)
{
    return (kf_vec3){array->x[i], array->y[i], array->z[i]};
}

static double usual_distance(const kf_panner *panner, int method)
{
    double sum = 0, count = 0;
    for (int i = 0; i < panner->all.count; i++) {
        sum += panner->all.is_main[i] * kf_length(position(&panner->all, i));
        count += panner->all.is_main[i];
    }
    return method == KF_WFS || sum == 0 ? 2 * fmax(panner->radius, 1) : sum / count;
}

/* rV = sum(g u) / sum(g) and rE = sum(g^2 u) / sum(g^2), with u towards each loudspeaker: Gerzon,
 * "General Metatheory of Auditory Localisation", 1992. */
static void measure(const kf_array *array, const kf_feed *feed, kf_vec3 direction, double *values)
{
    double pressure = 0, energy = 0;
    kf_vec3 velocity = {0}, flow = {0};
    for (int i = 0; i < array->count; i++) {
        double gain = 0;
        for (int layer = 0; layer < feed->layers; layer++)
            gain += array->is_main[i] * feed->gain[layer][i];
        const kf_vec3 at = position(array, i), unit = kf_scale(at, 1 / (kf_length(at) + 1e-30));
        pressure += gain;
        energy += gain * gain;
        velocity = kf_add(velocity, kf_scale(unit, gain));
        flow = kf_add(flow, kf_scale(unit, gain * gain));
    }
    values[KF_ENERGY] = 10 * log10(energy);
    values[KF_RV] = kf_length(velocity) / fabs(pressure);
    values[KF_RE] = kf_length(flow) / energy;
    values[KF_DIRECTION_ERROR] =
        energy > 0
            ? kf_degrees(atan2(kf_length(kf_cross(flow, direction)), kf_dot(flow, direction)))
            : NAN;
}

void kf_rate(kf_rating *rating, kf_probe *probe, const kf_still *still, double distance)
{
    rating->method = still->source.method;
    distance = distance > 0 ? distance : usual_distance(&probe->panner, rating->method);
    for (int row = 0; row <= KF_HORIZON; row++)
        for (int column = 0; column < KF_RATING_COLUMNS; column++) {
            const double azimuth = kf_rating_azimuth(column);
            const kf_vec3 direction = kf_polar(azimuth, kf_rating_elevation(row), 1);
            /* A plane wave from there travels the opposite way; its angle counts from +x. */
            const kf_pose pose = {kf_add(probe->panner.centre, kf_scale(direction, distance)),
                                  azimuth - 90};
            double values[KF_MEASURES];
            measure(&probe->panner.all, kf_probe_pan(probe, &still->scene, &still->source, pose),
                    direction, values);
            for (int m = 0; m < KF_MEASURES; m++)
                rating->values[m][row][column] = isfinite(values[m]) ? (float)values[m] : NAN;
        }
}
