#include "tool/field/field_map.h"

#include <stdlib.h>

#include "base/memory.h"
#include "pan/probe.h"

static const double sample_rate = 48000;
static const double silence = 1e-10; /* keeps decibels finite */

kf_vec3 kf_slice_point(const kf_slice *slice, int cell)
{
    const int row = cell / slice->columns, column = cell % slice->columns;
    double p[3] = {0};
    p[slice->across] = kf_lerp(slice->low.x, slice->high.x, (column + 0.5) / slice->columns);
    p[slice->up] = kf_lerp(slice->low.y, slice->high.y, (row + 0.5) / slice->rows);
    p[slice->normal] = slice->offset;
    return (kf_vec3){p[0], p[1], p[2]};
}

typedef struct {
    double amplitude, delay;
} wave;

/* What the source itself would send to a point. */
static wave ideal(const kf_field_map *map, kf_vec3 point)
{
    const kf_source *source = &map->still->source;
    const kf_pose pose = kf_source_pose(source, 0);
    const kf_vec3 way = kf_sub(point, pose.position);
    const double speed = map->room->speed_of_sound, angle = kf_radians(pose.angle);
    if (source->type == KF_PLANE)
        return (wave){1, (way.x * cos(angle) + way.y * sin(angle)) / speed};
    return (wave){1 / fmax(kf_length(way), KF_NEAREST), kf_length(way) / speed};
}

/* The source's signal after a delay. */
static double complex delayed(const kf_field_map *map, double delay)
{
    return isnan(map->time) ? cexp(-2 * M_PI * I * map->frequency * delay)
                            : kf_pulse(map->frequency, map->time - delay);
}

/* Both of these take out the delay by which the centre hears the source late. */
static void sound_tone(kf_field_map *map, const kf_sound_field *field, const kf_vec3 *points,
                       int count)
{
    float complex centre = 0;
    kf_sound_field_tone(field, map->frequency, &map->room->centre, 1, &centre);
    kf_sound_field_tone(field, map->frequency, points, count, map->values);
    map->at_centre = cabsf(centre);
    const double complex turn =
        delayed(map, ideal(map, map->room->centre).delay) * cexp(-I * carg(centre));
    for (int i = 0; i < count; i++)
        map->values[i] *= (float complex)turn;
}

static void sound_pulse(kf_field_map *map, const kf_sound_field *field, const kf_vec3 *points,
                        int count)
{
    const kf_arrival arrival = kf_sound_field_arrival(field, map->frequency, map->room->centre);
    const double late = arrival.time - ideal(map, map->room->centre).delay;
    float *pressures = kf_alloc(count, sizeof *pressures);
    kf_sound_field_pulse(field, map->frequency, map->time + late, points, count, pressures);
    map->at_centre = arrival.pressure;
    for (int i = 0; i < count; i++)
        map->values[i] = pressures[i];
    free(pressures);
}

static float decibels(double amplitude)
{
    return (float)(20 * log10(fmax(amplitude, silence)));
}

static bool compute_sound(kf_field_map *map, const kf_vec3 *points, int count, kf_error *error)
{
    kf_sound_field *field = kf_sound_field_new(map->room, map->still, sample_rate, error);
    if (!field)
        return false;
    map->drives = kf_alloc(field->count, sizeof *map->drives);
    for (int i = 0; i < field->count; i++)
        map->drives[i] = cabs(kf_sound_field_drive(field, i, map->frequency));
    (isnan(map->time) ? sound_tone : sound_pulse)(map, field, points, count);
    kf_sound_field_free(field);
    if (!(map->at_centre > silence))
        return kf_fail(error, "no loudspeaker plays this source");

    const double fit = ideal(map, map->room->centre).amplitude / map->at_centre;
    for (int i = 0; i < count; i++)
        if (map->quantity == KF_SHOW_LEVEL) {
            map->values[i] = decibels(cabsf(map->values[i]));
        } else if (map->quantity == KF_SHOW_ERROR) {
            const wave w = ideal(map, points[i]);
            map->values[i] =
                decibels(cabs(map->values[i] * (fit / w.amplitude) - delayed(map, w.delay)));
        }
    return true;
}

/* For a source in each cell, the number of the loudspeaker with the highest gain; 0 for none. */
static bool compute_zones(kf_field_map *map, const kf_vec3 *points, int count, kf_error *error)
{
    kf_probe *probe = kf_probe_new(map->room, error);
    if (!probe)
        return false;
    const kf_still *still = map->still;
    kf_pose pose = kf_source_pose(&still->source, 0);
    for (int i = 0; i < count; i++) {
        pose.position = points[i];
        const kf_feed *feed = kf_probe_pan(probe, &still->scene, &still->source, pose);
        float highest = 0;
        for (int s = 0; s < map->room->speaker_count; s++)
            if (feed->gain[0][s] > highest && map->room->speakers[s].role == KF_MAIN) {
                highest = feed->gain[0][s];
                map->values[i] = (float)(s + 1);
            }
    }
    kf_probe_free(probe);
    return true;
}

bool kf_field_map_compute(kf_field_map *map, kf_error *error)
{
    const int count = map->slice.columns * map->slice.rows;
    kf_vec3 *points = kf_alloc(count, sizeof *points);
    for (int i = 0; i < count; i++)
        points[i] = kf_slice_point(&map->slice, i);
    map->values = kf_alloc(count, sizeof *map->values);
    const bool ok =
        (map->quantity == KF_SHOW_ZONES ? compute_zones : compute_sound)(map, points, count, error);
    free(points);
    return ok;
}

void kf_field_map_free(kf_field_map *map)
{
    free(map->values);
    free(map->drives);
}
