/* VBAP and VBIP for a source: the triangulation's weights, widened and brought to the norm. */
#include <string.h>

#include "pan/amplitude.h"
#include "pan/triangulation.h"

static const double centre_radius = 0.25; /* metres within which a source widens to everywhere */
static const double full_cap = 20;        /* degrees of half width up to which the cap fades in */

typedef struct {
    const kf_triangulation *triangulation;
    float *gains; /* scratch, for the whole room */
} layout;

static void *prepare(const kf_room *room, const kf_panner *panner, kf_pool *pool)
{
    (void)room;
    layout *l = kf_pool_take(pool, 1, sizeof *l);
    if (l)
        *l = (layout){kf_triangulate(&panner->all, pool),
                      kf_pool_take(pool, panner->all.padded, sizeof(float))};
    return l;
}

/* The factor that makes the gains to the power of p sum to 1. */
static float to_norm(const float *gains, int count, float p)
{
    float sum = 1e-30F;
    if (p == 2) {
#pragma omp simd reduction(+ : sum)
        for (int i = 0; i < count; i++)
            sum += gains[i] * gains[i];
        return 1 / sqrtf(sum);
    }
    for (int i = 0; i < count; i++)
        sum += gains[i] > 0 ? powf(gains[i], p) : 0;
    return powf(sum, -1 / p);
}

/* Adds the power of a cap with a soft edge around the source. It depends on angles alone, so it is
 * as symmetric as the room. At a half width of pi it is level, and nothing else is left. */
static void widen(const kf_array *all, kf_vec3 point, double half_width, float *gains)
{
    const float narrow = to_norm(gains, all->padded, 2) * (float)sqrt(1 - half_width / M_PI);
    const float height = (float)KF_MIN(half_width / kf_radians(full_cap), 1);
    const float outer = (float)(1.5 * half_width), inner = (float)(half_width * half_width / M_PI);
    const double lowest = outer < M_PI ? cosf(outer) : -2, distance = kf_length(point);
    for (int i = 0; i < all->count; i++) {
        const kf_vec3 speaker = {all->x[i], all->y[i], all->z[i]};
        const double cosine = kf_dot(speaker, point) / (kf_length(speaker) * distance + 1e-30);
        float cap = 0;
        if (cosine > lowest) {
            const float angle = (float)acos(kf_clamp(cosine, -1, 1));
            cap = all->is_main[i] * height * kf_ease((outer - angle) / (outer - inner));
        }
        const float direct = narrow * gains[i];
        gains[i] = sqrtf(direct * direct + cap * cap);
    }
}

static void pan(void *prepared, const kf_placement *placement, float *gains)
{
    const layout *l = prepared;
    const kf_panner *panner = placement->panner;
    const kf_vec3 point = kf_pan_point(placement);
    kf_triangulation_weigh(l->triangulation, point, l->gains);
    if (placement->scene->vbap.vbip) {
#pragma omp simd
        for (int i = 0; i < panner->all.padded; i++)
            l->gains[i] = sqrtf(l->gains[i]);
    }
    const double away = kf_ease((float)KF_MIN(kf_length(point) / centre_radius, 1));
    const double half_width = kf_lerp(M_PI, kf_radians(placement->source->spread / 2), away);
    if (half_width > 1e-9)
        widen(&panner->all, point, KF_MIN(half_width, M_PI), l->gains);

    const float scale = to_norm(l->gains, panner->all.padded, (float)placement->scene->vbap.norm);
    const int count = panner->array.count;
    const float *own = l->gains + panner->first;
#pragma omp simd
    for (int i = 0; i < count; i++)
        gains[i] = scale * own[i];
    memset(gains + count, 0, (panner->array.padded - count) * sizeof *gains);
}

const kf_amplitude_method kf_vbap = {prepare, pan};
