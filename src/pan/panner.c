#include "pan/panner.h"

#include <string.h>

#include "pan/amplitude.h"
#include "pan/subwoofers.h"
#include "pan/wfs_delft.h"
#include "pan/wfs_rows.h"
#include "pan/wfs_wonder.h"

static void init_array(kf_array *array, const kf_speaker *speakers, int count, kf_vec3 centre,
                       kf_pool *pool)
{
    *array = (kf_array){.count = count, .padded = kf_round_up(count, KF_LANES)};
    float **columns[] = {&array->x,
                         &array->y,
                         &array->z,
                         &array->normal_x,
                         &array->normal_y,
                         &array->normal_z,
                         &array->slope_cosine,
                         &array->is_main};
    for (int c = 0; c < KF_COUNT(columns); c++)
        *columns[c] = kf_pool_take(pool, array->padded, sizeof(float));
    for (int i = 0; i < count && !pool->failed; i++) {
        const kf_vec3 p = kf_sub(speakers[i].position, centre), n = speakers[i].normal;
        const double row[] = {
            p.x, p.y, p.z, n.x, n.y, n.z, speakers[i].slope_cosine, speakers[i].role == KF_MAIN};
        for (int c = 0; c < KF_COUNT(columns); c++)
            (*columns[c])[i] = (float)row[c];
    }
}

void kf_panner_init(kf_panner *panner, const kf_room *room, int first, int count, kf_isa isa,
                    kf_pool *pool)
{
    *panner = (kf_panner){.isa = isa,
                          .first = first,
                          .centre = room->centre,
                          .max_distance = room->max_distance,
                          .speed_of_sound = room->speed_of_sound,
                          .wfs = room->wfs,
                          .encoding_order = room->encoding_order};
    init_array(&panner->array, room->speakers + first, count, room->centre, pool);

    init_array(&panner->all, room->speakers, room->speaker_count, room->centre, pool);
    kf_subwoofers_init(panner, room, pool);

    panner->polygon.corners = kf_pool_take(pool, room->polygon.count, sizeof(kf_vec3));
    for (int i = 0; i < room->polygon.count && !pool->failed; i++) {
        panner->polygon.corners[panner->polygon.count++] = room->polygon.corners[i];
        panner->radius = fmax(panner->radius, kf_distance(room->polygon.corners[i], room->centre));
    }
    for (int i = 0; i < room->speaker_count; i++) {
        const kf_vec3 p = room->speakers[i].position;
        panner->radius = fmax(panner->radius, kf_distance(p, room->centre));
        panner->box = kf_box_include(i ? panner->box : (kf_box){p, p}, p);
    }

    const kf_vec3 corner = count ? room->speakers[first].position : room->centre;
    kf_box box = {corner, corner};
    for (int i = first; i < first + count; i++)
        box = kf_box_include(box, room->speakers[i].position);
    panner->spread = kf_distance(box.low, box.high) + 1;
    panner->layouts[KF_WFS] = kf_wfs_rows_new(room, panner, pool);
    kf_amplitude_prepare(panner, room, pool);
}

void kf_feed_init(kf_feed *feed, const kf_panner *panner, kf_pool *pool)
{
    for (int layer = 0; layer < KF_LAYERS; layer++) {
        feed->gain[layer] = kf_pool_take(pool, panner->array.padded, sizeof(float));
        feed->detour[layer] = kf_pool_take(pool, panner->array.padded, sizeof(float));
    }
}

void kf_gates_init(kf_gates *gates, const kf_panner *panner, kf_pool *pool)
{
    gates->in_front = kf_pool_take(pool, panner->array.padded, sizeof(float));
    gates->close = kf_pool_take(pool, panner->array.padded, sizeof(float));
}

kf_vec3 kf_pan_point(const kf_placement *placement)
{
    const kf_panner *panner = placement->panner;
    return placement->source->type == KF_POINT
               ? kf_sub(placement->pose.position, panner->centre)
               : kf_scale(kf_plane_direction(placement->pose), -KF_MAX(panner->radius, 1));
}

int kf_pan_mode(const kf_placement *placement)
{
    return 2 * kf_pan_method(placement) + placement->source->type;
}

double kf_pan_leverage(const kf_placement *placement)
{
    const kf_panner *panner = placement->panner;
    if (placement->source->type == KF_POINT)
        return 0;
    return kf_radians(kf_distance(panner->centre, placement->pose.position) + panner->radius);
}

void kf_pan(const kf_placement *placement, kf_gates *gates, float gate_step, kf_feed *feed)
{
    if (kf_pan_method(placement) != KF_WFS)
        kf_amplitude_pan(placement, feed);
    else if (placement->scene->law == KF_LAW_DELFT)
        kf_delft_pan(placement, feed);
    else if (placement->source->type == KF_POINT)
        kf_wonder_point(placement, gates, gate_step, feed);
    else
        kf_wonder_plane(placement, feed);
    if (placement->panner->aside_count)
        kf_subwoofers_pan(placement, feed);
}
