/* Distance-based amplitude panning, after Lossius, Baltazar and de la Hogue:
 * g = k w / d^a, with a = rolloff / (20 log10 2) and k such that the squares add up to 1. */
#include "pan/dbap.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "pan/amplitude.h"
#include "pan/enclosure.h"

typedef struct {
    kf_enclosure *hulls[3]; /* these two by the number of dimensions, less 1 */
    double spreads[3];
    int *mains;               /* the room's index of each point of the hulls */
    float *weights, *scratch; /* for the whole room */
} layout;

static kf_vec3 flatten(kf_vec3 p, int dimensions)
{
    return (kf_vec3){p.x, dimensions > 1 ? p.y : 0, dimensions > 2 ? p.z : 0};
}

/* The sample standard deviation, which makes blur independent of the room's size. */
static double spread_of(const kf_vec3 *points, int count)
{
    kf_vec3 mean = {0};
    for (int i = 0; i < count; i++)
        mean = kf_add(mean, kf_scale(points[i], 1.0 / count));
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += kf_dot(kf_sub(points[i], mean), kf_sub(points[i], mean));
    return count > 1 ? sqrt(sum / (count - 1)) : 0;
}

static void *prepare(const kf_room *room, const kf_panner *panner, kf_pool *pool)
{
    layout *l = kf_pool_take(pool, 1, sizeof *l);
    if (!l)
        return NULL;
    l->mains = kf_pool_take(pool, panner->all.padded, sizeof *l->mains);
    l->weights = kf_pool_take(pool, panner->all.padded, sizeof *l->weights);
    l->scratch = kf_pool_take(pool, panner->all.padded, sizeof *l->scratch);
    int count = 0;
    for (int i = 0; i < room->speaker_count && !pool->failed; i++)
        if (room->speakers[i].role == KF_MAIN)
            l->mains[count++] = i;
    kf_vec3 *points = kf_alloc(count + 1, sizeof *points);
    for (int d = 0; d < 3 && count > 0; d++) {
        for (int i = 0; i < count; i++)
            points[i] = flatten(kf_sub(room->speakers[l->mains[i]].position, room->centre), d + 1);
        l->spreads[d] = spread_of(points, count);
        l->hulls[d] = kf_enclosure_new(points, count, panner->isa, pool);
    }
    free(points);
    return l;
}

typedef union {
    float real;
    int32_t bits;
} word;

/* For normal x > 0: the series of 2 artanh((m - 1) / (m + 1)), with m within a factor of sqrt 2
 * of 1. The first term left out is below 5e-8. */
KF_INLINE float fast_log2(float x)
{
    const int32_t bits = (word){.real = x}.bits, exponent = (bits - 0x3f3504f3) >> 23;
    const float m = (word){.bits = bits - exponent * (1 << 23)}.real;
    const float t = (m - 1) / (m + 1), s = t * t;
    return (float)exponent +
           t * (float)(2 / M_LN2) * (1 + s * (1.0F / 3 + s * (1.0F / 5 + s * (1.0F / 7))));
}

/* For -127 <= x <= 0: Taylor's series about the nearest whole number, good to 2e-7. -127 gives 0.
 */
KF_INLINE float fast_exp2(float x)
{
    const int32_t whole = (int32_t)(x - 0.5F);
    const float y = (x - (float)whole) * (float)M_LN2;
    const float tail = 1.0F / 6 + y * (1.0F / 24 + y * (1.0F / 120 + y * (1.0F / 720)));
    return (1 + y * (1 + y * (0.5F + y * tail))) * (word){.bits = (whole + 127) * (1 << 23)}.real;
}

typedef struct {
    const kf_array *all;
    const float *weights;
    float *gains;
    float x, y, z, uses_y, uses_z;
    float blur, exponent; /* both for squared distances */
} law_job;

/* Distances are taken relative to the least one, so that no power overflows. */
KF_INLINE void apply_law(const law_job *job)
{
    const law_job j = *job;
    const kf_array a = *j.all;
    float least = FLT_MAX, peak = 0, power = 0;
#pragma omp simd reduction(min : least)
    for (int i = 0; i < a.padded; i++) {
        const float dx = a.x[i] - j.x, dy = j.uses_y * a.y[i] - j.y, dz = j.uses_z * a.z[i] - j.z;
        const float squared = dx * dx + dy * dy + dz * dz + j.blur;
        j.gains[i] = squared;
        const float counted = j.weights[i] > 0 ? squared : FLT_MAX;
        least = KF_MIN(least, counted);
    }
    /* Short loops without branches: GCC does not vectorise them as one. */
    const float tiny = FLT_MIN, on_speaker = j.exponent > 0 ? 0 : 1; /* for the others; 0^0 is 1 */
#pragma omp simd
    for (int i = 0; i < a.padded; i++) {
        const float ratio = (least + tiny) / (j.gains[i] + tiny);
        j.gains[i] = KF_MIN(ratio, 1.0F);
    }
    if (least > 0) {
#pragma omp simd
        for (int i = 0; i < a.padded; i++) {
            const float level = j.exponent * fast_log2(j.gains[i]);
            j.gains[i] = KF_MAX(level, -127.0F);
        }
#pragma omp simd
        for (int i = 0; i < a.padded; i++)
            j.gains[i] = fast_exp2(j.gains[i]);
    } else {
        for (int i = 0; i < a.padded; i++)
            j.gains[i] = j.gains[i] == 1 ? 1 : on_speaker;
    }
#pragma omp simd reduction(max : peak)
    for (int i = 0; i < a.padded; i++) {
        const float gain = j.weights[i] * j.gains[i];
        j.gains[i] = gain;
        peak = KF_MAX(peak, gain);
    }
    const float per_peak = peak >= FLT_MIN ? 1 / peak : 0;
#pragma omp simd reduction(+ : power)
    for (int i = 0; i < a.padded; i++) {
        j.gains[i] *= per_peak;
        power += j.gains[i] * j.gains[i];
    }
    const float scale = power > 0 ? 1 / sqrtf(power) : 0;
#pragma omp simd
    for (int i = 0; i < a.padded; i++)
        j.gains[i] *= scale;
}
KF_COMPILE_PER_ISA(apply_law, law_job);

static const float *weights_of(layout *l, const kf_array *all, const kf_weights *weights)
{
    if (weights->count == 0)
        return all->is_main;
    const int count = KF_MIN(weights->count, all->count);
#pragma omp simd
    for (int i = 0; i < count; i++)
        l->weights[i] = weights->values[i] * all->is_main[i];
    memset(l->weights + count, 0, (all->padded - count) * sizeof(float));
    return l->weights;
}

static void pan(void *prepared, const kf_placement *placement, float *gains)
{
    layout *l = prepared;
    const kf_panner *panner = placement->panner;
    const int dimensions = placement->scene->dbap.dimensions;
    kf_vec3 p = flatten(kf_pan_point(placement), dimensions);
    const double far = 1e9, length = kf_length(p); /* keeps the squares within a float */
    if (length > far)
        p = kf_scale(p, far / length);
    if (placement->scene->dbap.hull && l->hulls[dimensions - 1])
        kf_enclosure_project(l->hulls[dimensions - 1], p, &p);
    const double blur = placement->source->blur * l->spreads[dimensions - 1];
    apply_law_for[panner->isa](&(law_job){
        &panner->all, weights_of(l, &panner->all, &placement->source->weights), l->scratch,
        (float)p.x, (float)p.y, (float)p.z, dimensions > 1, dimensions > 2, (float)(blur * blur),
        (float)(placement->scene->dbap.rolloff / (40 * log10(2)))});
    const kf_array *own = &panner->array;
    memcpy(gains, l->scratch + panner->first, own->count * sizeof *gains);
    memset(gains + own->count, 0, (own->padded - own->count) * sizeof *gains);
}

const kf_amplitude_method kf_dbap = {prepare, pan};

/* Returns NULL if there is no hull. */
static kf_enclosure *hull_of(const kf_placement *placement, kf_vec3 *source)
{
    const layout *l = placement->panner->layouts[KF_DBAP];
    const int dimensions = placement->scene->dbap.dimensions;
    *source = flatten(kf_pan_point(placement), dimensions);
    return l ? l->hulls[dimensions - 1] : NULL;
}

double kf_dbap_hull_distance(const kf_placement *placement)
{
    kf_vec3 source;
    kf_enclosure *hull = hull_of(placement, &source);
    return hull ? kf_enclosure_project(hull, source, &(kf_vec3){0}) : 0;
}

kf_hull_distance kf_dbap_hull(const kf_placement *placement)
{
    const layout *l = placement->panner->layouts[KF_DBAP];
    kf_vec3 source;
    const kf_enclosure *hull = hull_of(placement, &source);
    return (kf_hull_distance){kf_dbap_hull_distance(placement),
                              hull ? l->mains[kf_enclosure_nearest(hull, source)] : -1};
}
