#include "pan/amplitude.h"

#include <string.h>

static const kf_amplitude_method *const methods[KF_METHOD_COUNT] = {
    [KF_DBAP] = &kf_dbap, [KF_VBAP] = &kf_vbap, [KF_AMBISONICS] = &kf_ambisonics};

void kf_amplitude_prepare(kf_panner *panner, const kf_room *room, kf_pool *pool)
{
    for (int method = 0; method < KF_METHOD_COUNT && !pool->failed; method++)
        if (methods[method] && (!room->encoding_order || method == KF_AMBISONICS))
            panner->layouts[method] = methods[method]->prepare(room, panner, pool);
}

static inline float distance_to(const kf_array *array, int i, kf_vec3 point)
{
    const float dx = array->x[i] - (float)point.x, dy = array->y[i] - (float)point.y,
                dz = array->z[i] - (float)point.z;
    return sqrtf(dx * dx + dy * dy + dz * dz);
}

/* Makes every loudspeaker seem as far from a point as the furthest one is. */
static void align(const kf_panner *panner, kf_vec3 point, bool levels_too, kf_feed *feed)
{
    float furthest = 1e-6F;
#pragma omp simd reduction(max : furthest)
    for (int i = 0; i < panner->all.padded; i++)
        furthest = KF_MAX(furthest, panner->all.is_main[i] * distance_to(&panner->all, i, point));
#pragma omp simd
    for (int i = 0; i < panner->array.padded; i++) {
        const float distance = distance_to(&panner->array, i, point);
        feed->detour[0][i] = KF_MAX(furthest - distance, 0);
        feed->gain[0][i] *= levels_too ? distance / furthest : 1;
    }
}

void kf_amplitude_pan(const kf_placement *placement, kf_feed *feed)
{
    const kf_panner *panner = placement->panner;
    const kf_scene *scene = placement->scene;
    const int method = kf_pan_method(placement);
    feed->layers = 1;
    methods[method]->gains(panner->layouts[method], placement, feed->gain[0]);
    if (method == KF_DBAP && scene->dbap.align)
        align(panner, kf_sub(scene->dbap.listener, panner->centre), false, feed);
    else if (method != KF_DBAP && scene->compensate && !panner->encoding_order)
        align(panner, (kf_vec3){0}, true, feed);
    else
        memset(feed->detour[0], 0, panner->array.padded * sizeof(float));
}
