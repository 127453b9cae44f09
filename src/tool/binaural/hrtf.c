#include "tool/binaural/hrtf.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "tool/binaural/hrir.h"

/* The grid has a point every STEP degrees, from straight down and from behind on the right. */
enum { STEP = 5, COLUMNS = 360 / STEP + 1, ROWS = 180 / STEP + 1, ITERATIONS = 8 };

static const double filter_time = 0.003; /* seconds */
static const double head_reach = 0.2;    /* metres within which a sound loses its direction */

static float dot(const float *a, const float *b, int count)
{
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

static inline void add_scaled(float *restrict to, const float *restrict from, float factor,
                              int count)
{
#pragma omp simd
    for (int i = 0; i < count; i++)
        to[i] += factor * from[i];
}

static void add_pair(kf_ear_pair *to, const kf_ear_pair *from, float factor)
{
    for (int ear = 0; ear < KF_EARS; ear++) {
        add_scaled(to->weights[ear], from->weights[ear], factor, KF_COMPONENTS);
        to->delays[ear] += factor * from->delays[ear];
    }
}

/* Gram-Schmidt, twice for the rounding. A file of few directions leaves some components 0. */
static void orthonormalise(float *components, int taps)
{
    for (float *c = components; c < components + KF_COMPONENTS * taps; c += taps) {
        const float before = dot(c, c, taps);
        for (int pass = 0; pass < 2; pass++)
            for (const float *earlier = components; earlier < c; earlier += taps)
                add_scaled(c, earlier, -dot(c, earlier, taps), taps);
        const float after = dot(c, c, taps);
        const float factor = after > 1e-11F * before ? 1 / sqrtf(after) : 0;
        for (int i = 0; i < taps; i++)
            c[i] *= factor;
    }
}

/* By subspace iteration. Every filter counts alike, so that the far ear is as exact as the near. */
static void find_components(kf_hrtf *h, const float *filters, int count)
{
    const int taps = h->taps;
    for (int k = 0; k < KF_COMPONENTS; k++)
        memcpy(h->components + k * taps, filters + (size_t)k * count / KF_COMPONENTS * taps,
               taps * sizeof(float));
    orthonormalise(h->components, taps);
    for (int k = 0; k < KF_COMPONENTS; k++)
        h->components[k * taps + k] += 0.1F; /* in case some of those were the same */
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        float *next = kf_alloc(KF_COMPONENTS, taps * sizeof *next);
        for (const float *f = filters; f < filters + (size_t)count * taps; f += taps) {
            const float energy = dot(f, f, taps) + 1e-12F;
            for (int k = 0; k < KF_COMPONENTS; k++)
                add_scaled(next + k * taps, f, dot(f, h->components + k * taps, taps) / energy,
                           taps);
        }
        orthonormalise(next, taps);
        free(h->components);
        h->components = next;
    }
}

static void describe(kf_hrtf *h, const float *filters, const double *delays, int count,
                     kf_ear_pair *measured)
{
    double earliest = 0, latest = 0;
    for (int row = 0; row < KF_EARS * count; row++) {
        earliest = fmin(earliest, delays[row]);
        latest = fmax(latest, delays[row]);
    }
    h->lead = (int)ceil(-earliest * h->rate);
    h->longest = h->lead + (int)ceil(latest * h->rate);
    for (int row = 0; row < KF_EARS * count; row++) {
        kf_ear_pair *pair = &measured[row / KF_EARS];
        pair->delays[row % KF_EARS] = (float)(h->lead + delays[row] * h->rate);
        for (int k = 0; k < KF_COMPONENTS; k++)
            pair->weights[row % KF_EARS][k] =
                dot(filters + (size_t)row * h->taps, h->components + k * h->taps, h->taps);
    }
    for (int m = 0; m < count; m++)
        add_pair(&h->inside, &measured[m], 1.0F / count);
}

/* Inverse distances, out to one spacing beyond the nearest measurement. That meets measurements
 * exactly, and closes the hole that most files have below the head. */
static void interpolate(const kf_sofa *sofa, const kf_ear_pair *measured, kf_vec3 direction,
                        double *distances, kf_ear_pair *pair)
{
    double nearest = INFINITY, sum = 0;
    for (int m = 0; m < sofa->count; m++) {
        distances[m] = kf_distance(direction, sofa->directions[m]) + 1e-6;
        nearest = KF_MIN(nearest, distances[m]);
    }
    const double reach = nearest + sqrt(4 * M_PI / sofa->count);
    kf_ear_pair total = {0};
    for (int m = 0; m < sofa->count; m++) {
        if (distances[m] >= reach)
            continue;
        const double weight = (reach - distances[m]) / distances[m];
        add_pair(&total, &measured[m], (float)weight);
        sum += weight;
    }
    add_pair(pair, &total, (float)(1 / sum));
}

static void fill_grid(kf_hrtf *h, const kf_sofa *sofa, const kf_ear_pair *measured)
{
    double *distances = kf_alloc(sofa->count, sizeof *distances);
    for (int row = 0; row < ROWS; row++)
        for (int column = 0; column < COLUMNS; column++)
            interpolate(sofa, measured, kf_polar(column * STEP - 180, row * STEP - 90, 1),
                        distances, &h->grid[row * COLUMNS + column]);
    free(distances);
}

kf_hrtf *kf_hrtf_new(const kf_sofa *sofa, double rate, kf_error *error)
{
    const int taps = KF_MAX((int)ceil(filter_time * rate), KF_COMPONENTS);
    float *filters = kf_alloc(sofa->count, KF_EARS * taps * sizeof *filters);
    double *delays = kf_alloc(sofa->count, KF_EARS * sizeof *delays);
    kf_hrtf *h = NULL;
    if (kf_hrir_split(sofa, rate, taps, filters, delays, error)) {
        h = kf_alloc(1, sizeof *h);
        *h = (kf_hrtf){rate, taps, .components = kf_alloc(KF_COMPONENTS, taps * sizeof(float)),
                       .grid = kf_alloc(ROWS * COLUMNS, sizeof *h->grid)};
        kf_ear_pair *measured = kf_alloc(sofa->count, sizeof *measured);
        find_components(h, filters, KF_EARS * sofa->count);
        describe(h, filters, delays, sofa->count, measured);
        fill_grid(h, sofa, measured);
        free(measured);
    }
    free(filters);
    free(delays);
    return h;
}

kf_hrtf *kf_hrtf_load(const char *path, double rate, kf_error *error)
{
    kf_sofa sofa;
    if (!kf_sofa_read(&sofa, path, error))
        return NULL;
    kf_hrtf *hrtf = kf_hrtf_new(&sofa, rate, error);
    if (!hrtf)
        kf_error_prefix(error, "%s", path ? path : KF_DEFAULT_SOFA);
    kf_sofa_free(&sofa);
    return hrtf;
}

void kf_hrtf_free(kf_hrtf *hrtf)
{
    if (!hrtf)
        return;
    free(hrtf->components);
    free(hrtf->grid);
    free(hrtf);
}

void kf_hrtf_at(const kf_hrtf *hrtf, kf_vec3 point, kf_ear_pair *pair)
{
    const float x = (float)point.x, y = (float)point.y, z = (float)point.z;
    const double azimuth = kf_degrees(atan2f(-x, y));
    const double elevation = kf_degrees(atan2f(z, sqrtf(x * x + y * y)));
    const double column = kf_clamp((azimuth + 180) / STEP, 0, COLUMNS - 1.000001);
    const double row = kf_clamp((elevation + 90) / STEP, 0, ROWS - 1.000001);
    const float left = (float)(column - (int)column), up = (float)(row - (int)row);
    const float outside = kf_ease((float)(kf_length(point) / head_reach));
    const kf_ear_pair *corner = &hrtf->grid[(int)row * COLUMNS + (int)column];
    *pair = (kf_ear_pair){0};
    add_pair(pair, corner, outside * (1 - left) * (1 - up));
    add_pair(pair, corner + 1, outside * left * (1 - up));
    add_pair(pair, corner + COLUMNS, outside * (1 - left) * up);
    add_pair(pair, corner + COLUMNS + 1, outside * left * up);
    if (outside < 1)
        add_pair(pair, &hrtf->inside, 1 - outside);
}
