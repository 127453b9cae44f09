#include "pan/decoders.h"

#include <string.h>

#include "pan/decoder_fit.h"
#include "pan/triangulation.h"

enum { CIRCLE_POINTS = 2880, SPHERE_RINGS = 48 };

#define FLAT_RANGE 10.0     /* degrees of elevation that a flat layout spans at most */
#define SAME_COSINE 0.99999 /* of two directions that count as one: a quarter of a degree */

void kf_encode_channels(int dimensions, kf_vec3 direction, int order, double *channels)
{
    if (dimensions == 3) {
        kf_harmonics(direction, order, channels);
        for (int n = 1; n <= order; n++)
            for (int c = n * n; c < kf_harmonic_count(n); c++)
                channels[c] *= sqrt(2 * n + 1);
        return;
    }
    double cosine = M_SQRT2, sine = 0;
    channels[0] = 1;
    for (int c = 1; c < 2 * order; c += 2) {
        channels[c] = sine * direction.y - cosine * direction.x;
        channels[c + 1] = cosine * direction.y + sine * direction.x;
        sine = channels[c];
        cosine = channels[c + 1];
    }
}

/* Daniel's weights (2000). In 3D, max-rE takes the largest root of the next Legendre polynomial. */
void kf_order_weights(int kind, int dimensions, int order, double *weights)
{
    static const double roots[KF_MAX_ORDER + 1] = {0,          0.57735027, 0.77459667, 0.86113631,
                                                   0.90617985, 0.93246951, 0.94910791, 0.96028986};
    kf_legendre(kind == KF_WEIGHTS_MAX_RE ? roots[order] : 1, order, weights);
    for (int n = 1; n <= order; n++)
        if (kind == KF_WEIGHTS_IN_PHASE)
            weights[n] = weights[n - 1] * (order - n + 1) / (order + n + dimensions - 2);
        else if (kind == KF_WEIGHTS_MAX_RE && dimensions == 2)
            weights[n] = cos(n * M_PI / (2 * order + 2));
}

static void visit_ring(int count, double elevation, double share, kf_direction_visitor *visit,
                       void *context)
{
    for (int i = 0; i < count; i++)
        visit(context, kf_polar(360 * (i + 0.5) / count, elevation, 1), share / count);
}

void kf_visit_sphere(int rings, kf_direction_visitor *visit, void *context)
{
    for (int ring = 0; ring < rings; ring++) {
        const double polar = M_PI * (ring + 0.5) / rings;
        double share = 1; /* Fejér's first quadrature rule */
        for (int k = 1; k <= rings / 2; k++)
            share -= 2 * cos(2 * k * polar) / (4 * k * k - 1);
        const int count = kf_round_up((int)(2 * rings * sin(polar)), 8);
        visit_ring(KF_MAX(count, 16), 90 - kf_degrees(polar), share / rings, visit, context);
    }
}

void kf_visit_directions(int dimensions, kf_direction_visitor *visit, void *context)
{
    if (dimensions == 2)
        visit_ring(CIRCLE_POINTS, 0, 1, visit, context);
    else
        kf_visit_sphere(SPHERE_RINGS, visit, context);
}

/* Of length 1, or 0 for an output that has no direction or takes no part. */
static kf_vec3 direction_of(const kf_array *all, int i, int dimensions)
{
    const kf_vec3 p = {all->x[i], all->y[i], dimensions == 3 ? all->z[i] : 0};
    const double length = kf_length(p);
    return kf_scale(p, length > 1e-4 ? all->is_main[i] / length : 0);
}

/* A ring stays one if a few more loudspeakers stand beside it, unless they are steeply above or
 * below. */
static bool is_flat(const kf_array *all)
{
    double sum = 0, count = 1e-9, strays = 0;
    for (int i = 0; i < all->count; i++) {
        const kf_vec3 d = direction_of(all, i, 3);
        sum += kf_degrees(asin(kf_clamp(d.z, -1, 1)));
        count += kf_dot(d, d);
    }
    for (int i = 0; i < all->count; i++) {
        const kf_vec3 d = direction_of(all, i, 3);
        const double off =
            kf_dot(d, d) * fabs(kf_degrees(asin(kf_clamp(d.z, -1, 1))) - sum / count);
        strays += off > 45 ? count : off > FLAT_RANGE / 2;
    }
    return strays <= 0.05 * count;
}

/* On a regular ring of N, the circular harmonics below the order N sum to 0. */
static bool is_regular(const kf_array *all)
{
    double sums[4 * KF_MAX_ORDER + 1] = {0}, channels[4 * KF_MAX_ORDER + 1];
    for (int i = 0; i < all->count; i++) {
        kf_encode_channels(2, direction_of(all, i, 2), 2 * KF_MAX_ORDER, channels);
        for (int c = 0; c < KF_COUNT(sums); c++)
            sums[c] += all->is_main[i] * channels[c];
    }
    for (int c = 1; c < KF_COUNT(sums) && c < 2 * sums[0] - 1; c += 2)
        if (hypot(sums[c], sums[c + 1]) > 0.03 * sums[0])
            return false;
    return sums[0] >= 3;
}

/* The highest order that has no more channels than the layout has directions. */
static int supported_order(const kf_array *all, int dimensions)
{
    kf_vec3 seen[KF_MAX_HARMONICS];
    int count = 0, order = 1;
    for (int i = 0; i < all->count && count < KF_MAX_HARMONICS; i++) {
        const kf_vec3 d = direction_of(all, i, dimensions);
        bool is_new = kf_dot(d, d) > 0;
        for (int j = 0; j < count && is_new; j++)
            is_new = kf_dot(d, seen[j]) < SAME_COSINE;
        if (is_new)
            seen[count++] = d;
    }
    while (order < KF_MAX_ORDER && kf_channel_count(dimensions, order + 1) <= count)
        order++;
    return order;
}

/* A decoder in the making, for the whole room. */
typedef struct {
    const kf_array *all;
    const kf_triangulation *triangulation;
    int dimensions;
    float *gains;
    double (*rows)[KF_MAX_HARMONICS];
} draft;

/* AllRAD (Zotter and Frank, 2012): decode to many virtual loudspeakers, and pan those by VBAP. */
static void add_virtual_speaker(void *context, kf_vec3 direction, double share)
{
    const draft *d = context;
    const int count = kf_channel_count(d->dimensions, KF_MAX_ORDER);
    double channels[KF_MAX_HARMONICS] = {0};
    kf_encode_channels(d->dimensions, direction, KF_MAX_ORDER, channels);
    kf_triangulation_pan(d->triangulation, direction, d->gains);
    for (int i = 0; i < d->all->count; i++)
        if (d->gains[i] != 0)
            for (int c = 0; c < count; c++)
                d->rows[i][c] += share * d->gains[i] * channels[c];
}

/* Gerzon's equations for regular layouts: each loudspeaker samples the field in its direction. */
static void sample_at_speakers(const draft *d)
{
    for (int i = 0; i < d->all->count; i++) {
        const kf_vec3 direction = direction_of(d->all, i, d->dimensions);
        if (d->all->is_main[i] > 0)
            kf_encode_channels(d->dimensions, direction,
                               kf_dot(direction, direction) > 0 ? KF_MAX_ORDER : 0, d->rows[i]);
    }
}

/* Copies the draft's rows into a decoder. */
static void finish(const draft *d, const kf_panner *panner, kf_decoder *decoder, kf_pool *pool)
{
    const int count = kf_channel_count(d->dimensions, KF_MAX_ORDER);
    const size_t padded = panner->array.padded;
    decoder->dimensions = d->dimensions;
    decoder->order = supported_order(d->all, d->dimensions);
    decoder->matrix = kf_pool_take(pool, count * padded, sizeof(float));
    for (int c = 0; c < count && decoder->matrix; c++)
        for (int i = 0; i < panner->array.count; i++)
            decoder->matrix[c * padded + i] = (float)d->rows[panner->first + i][c];
    for (int i = 0; i < d->all->count; i++)
        for (int a = 0; a < count; a++)
            for (int b = 0; b < count; b++)
                decoder->gram[a][b] += d->rows[i][a] * d->rows[i][b];
}

static bool fit(const draft *d, int order, kf_pool *scratch)
{
    if (order > KF_FIT_MAX_ORDER || d->all->count > KF_FIT_MAX_OUTPUTS)
        return false;
    kf_vec3 directions[KF_FIT_MAX_OUTPUTS] = {0};
    for (int i = 0; i < d->all->count; i++)
        directions[i] = direction_of(d->all, i, 3);
    kf_decoder_fit(d->rows, directions, d->all->count, order, scratch);
    return true;
}

kf_decoders *kf_decoders_new(const kf_panner *panner, kf_pool *pool)
{
    kf_pool scratch = {0};
    const kf_array *all = &panner->all;
    kf_decoders *decoders = kf_pool_take(pool, 1, sizeof *decoders);
    draft d = {.all = all, .triangulation = kf_triangulate(all, &scratch)};
    d.gains = kf_pool_take(&scratch, all->padded, sizeof *d.gains);
    d.rows = kf_pool_take(&scratch, all->padded, sizeof *d.rows);
    pool->failed |= scratch.failed;
    if (!pool->failed) {
        decoders->flat = is_flat(all);
        decoders->regular_ring = decoders->flat && is_regular(all);
    }
    for (d.dimensions = 2; d.dimensions <= 3 && !pool->failed; d.dimensions++) {
        memset(d.rows, 0, all->count * sizeof *d.rows);
        kf_visit_directions(d.dimensions, add_virtual_speaker, &d);
        finish(&d, panner, &decoders->allrad[d.dimensions - 2], pool);
        if (d.dimensions == 3 && !decoders->flat && fit(&d, decoders->allrad[1].order, &scratch))
            finish(&d, panner, &decoders->fitted, pool);
        pool->failed |= scratch.failed;
        memset(d.rows, 0, all->count * sizeof *d.rows);
        sample_at_speakers(&d);
        finish(&d, panner, &decoders->gerzon[d.dimensions - 2], pool);
    }
    kf_pool_free(&scratch);
    return decoders;
}
