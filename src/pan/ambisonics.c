#include "pan/ambisonics.h"

#include <string.h>

#include "pan/amplitude.h"
#include "pan/decoders.h"

#define CENTRE_RADIUS 0.2 /* metres, within which a source loses its direction */
#define ENERGY_LEEWAY 1.7 /* 2.3 dB either way, before a source's level is corrected */

/* What the scene's settings come to on a layout. */
typedef struct {
    const kf_decoder *decoder;
    int dimensions, order, count;
    double weights[KF_MAX_HARMONICS]; /* per channel; they make the mean energy 1 */
} decoding;

static void scale_order(int dimensions, int order, double factor, double *channels)
{
    const int end = kf_channel_count(dimensions, order);
    for (int c = kf_channel_count(dimensions, order - 1); c < end; c++)
        channels[c] *= factor;
}

static decoding choose(const kf_decoders *decoders, const kf_scene *scene, int highest_order)
{
    decoding d = {.dimensions = scene->ambisonics.dimensions};
    if (!d.dimensions)
        d.dimensions = decoders->flat ? 2 : 3;
    const bool gerzon = scene->ambisonics.decoder == KF_DECODER_AUTO
                            ? decoders->regular_ring && d.dimensions == 2
                            : scene->ambisonics.decoder == KF_DECODER_GERZON;
    d.decoder = &(gerzon ? decoders->gerzon : decoders->allrad)[d.dimensions - 2];
    d.order = scene->ambisonics.order ? scene->ambisonics.order : d.decoder->order;
    d.order = KF_MIN(d.order, highest_order);
    if (!gerzon && d.dimensions == 3 && decoders->fitted.matrix &&
        d.order == decoders->fitted.order && scene->ambisonics.weights == KF_WEIGHTS_MAX_RE)
        d.decoder = &decoders->fitted;
    d.count = kf_channel_count(d.dimensions, d.order);

    double weights[KF_MAX_ORDER + 1] = {0}, energy = 0;
    kf_order_weights(scene->ambisonics.weights, d.dimensions, d.order, weights);
    for (int n = 0, c = 0; n <= d.order; n++)
        for (; c < kf_channel_count(d.dimensions, n); c++) {
            d.weights[c] = weights[n];
            energy += weights[n] * weights[n] * d.decoder->gram[c][c];
        }
    for (int c = 0; c < d.count; c++)
        d.weights[c] *= energy > 0 ? 1 / sqrt(energy) : 0;
    return d;
}

/* Gerzon and Barton's forward dominance (1992) is a Lorentz transformation of first-order
 * B-format. As a gain, which is returned, and a move towards the front, it suits any order. */
static double dominate(double decibels, kf_vec3 *direction)
{
    if (decibels == 0)
        return 1;
    const double lambda = pow(10, decibels / 20);
    const double even = (lambda + 1 / lambda) / 2, odd = (lambda - 1 / lambda) / 2;
    const double gain = even + odd * direction->y;
    direction->y = even * direction->y + odd;
    *direction = kf_scale(*direction, 1 / gain);
    return gain;
}

/* Spreads a source evenly over an arc or a cap, and fades its orders as `focus` goes to 0. */
static void widen(int dimensions, int order, double spread, double focus, double *channels)
{
    const double half = kf_radians(spread) / 2;
    double p[KF_MAX_ORDER + 2] = {0}, fade = 1;
    if (half > 1e-4)
        kf_legendre(cos(half), order + 1, p);
    for (int n = 1; n <= order; n++) {
        double mean = 1;
        if (half > 1e-4)
            mean = dimensions == 2 ? sin(n * half) / (n * half)
                                   : (p[n - 1] - p[n + 1]) / ((2 * n + 1) * (1 - p[1]));
        fade *= focus;
        scale_order(dimensions, n, mean * fade, channels);
    }
}

/* The factor that keeps a source's level. It gives back what width, or height above a ring, takes
 * from the channels, and then limits what the decoder adds or loses where loudspeakers lack. */
static double level(const decoding *d, const double *channels)
{
    double full = 0, left = 0, energy = 0;
    for (int a = 0; a < d->count; a++) {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int b = 0; b < d->count; b++)
            sum += d->decoder->gram[a][b] * channels[b];
        energy += sum * channels[a];
        full += d->weights[a] * d->weights[a];
        left += channels[a] * channels[a];
    }
    if (energy < 1e-12)
        return 0;
    return sqrt(kf_clamp(energy * full / left, 1 / ENERGY_LEEWAY, ENERGY_LEEWAY) / energy);
}

static void decode(const decoding *d, const kf_array *array, const double *channels, double factor,
                   float *gains)
{
    memset(gains, 0, array->padded * sizeof *gains);
    for (int c = 0; c < d->count; c++) {
        const float *column = d->decoder->matrix + (size_t)c * array->padded;
        const float value = (float)(channels[c] * factor);
#pragma omp simd
        for (int i = 0; i < array->padded; i++)
            gains[i] += value * column[i];
    }
}

static void source_gains(void *layout, const kf_placement *placement, float *gains)
{
    const kf_panner *panner = placement->panner;
    const kf_vec3 point = kf_pan_point(placement);
    const double distance = kf_length(point), spread = placement->source->spread;
    const double focus = kf_ease((float)KF_MIN(distance / CENTRE_RADIUS, 1));
    kf_vec3 direction = distance > 1e-9 ? kf_scale(point, 1 / distance) : (kf_vec3){0, 1, 0};
    double channels[KF_MAX_HARMONICS] = {0};
    if (panner->encoding_order) {
        kf_harmonics(direction, panner->encoding_order, channels);
        widen(3, panner->encoding_order, spread, focus, channels);
        for (int i = 0, c = panner->first; i < panner->array.padded; i++, c++)
            gains[i] = i < panner->array.count && c < KF_MAX_HARMONICS ? (float)channels[c] : 0;
        return;
    }
    const decoding d = choose(layout, placement->scene, KF_MAX_ORDER);
    const double gain = dominate(placement->scene->ambisonics.dominance * focus, &direction);
    kf_encode_channels(d.dimensions, direction, d.order, channels);
    widen(d.dimensions, d.order, spread, focus, channels);
    for (int c = 0; c < d.count; c++)
        channels[c] *= d.weights[c];
    decode(&d, &panner->array, channels, gain * level(&d, channels), gains);
}

static void *prepare(const kf_room *room, const kf_panner *panner, kf_pool *pool)
{
    return room->encoding_order ? NULL : kf_decoders_new(panner, pool);
}

const kf_amplitude_method kf_ambisonics = {prepare, source_gains};

/* Dominance and weights as a matrix: what each channel of a recording adds to each of the
 * decoder's. It is exact at first order, and above that the nearest in the least-squares sense. */
typedef struct {
    decoding decoding;
    double dominance;
    double matrix[KF_MAX_HARMONICS][KF_MAX_HARMONICS];
} transform;

static void project(void *context, kf_vec3 direction, double share)
{
    transform *t = context;
    const decoding *d = &t->decoding;
    double from[KF_MAX_HARMONICS] = {0}, to[KF_MAX_HARMONICS] = {0};
    kf_encode_channels(d->dimensions, direction, d->order, from);
    share *= dominate(t->dominance, &direction);
    kf_encode_channels(d->dimensions, direction, d->order, to);
    for (int a = 0; a < d->count; a++)
        for (int b = 0; b < d->count; b++)
            t->matrix[a][b] += share * from[a] * to[b] * d->weights[b];
}

void kf_ambisonics_decoder(const kf_panner *panner, const kf_scene *scene, int order, float *matrix)
{
    const size_t width = kf_harmonic_count(order);
    memset(matrix, 0, panner->array.count * width * sizeof *matrix);
    if (panner->encoding_order) {
        for (size_t i = 0; i < (size_t)panner->array.count && panner->first + i < width; i++)
            matrix[i * width + panner->first + i] = 1;
        return;
    }
    transform t = {.decoding = choose(panner->layouts[KF_AMBISONICS], scene, order),
                   .dominance = scene->ambisonics.dominance};
    const decoding *d = &t.decoding;
    kf_visit_directions(d->dimensions, project, &t);

    double ahead[KF_MAX_HARMONICS];
    kf_harmonics((kf_vec3){0, 1, 0}, d->order, ahead);
    for (int n = 0, c = 0; n <= d->order; n++)
        for (; c < kf_channel_count(d->dimensions, n); c++) {
            /* The circular harmonics are the first and the last of each order of AmbiX. */
            const int last = kf_harmonic_count(n) - 1, circular = c % 2 ? n * n : last;
            const int acn = d->dimensions == 3 ? c : circular;
            const double scale = d->dimensions == 2 && n ? M_SQRT2 / ahead[last] : sqrt(2 * n + 1);
            for (int i = 0; i < panner->array.count; i++) {
                double sum = 0;
                for (int b = 0; b < d->count; b++)
                    sum += t.matrix[c][b] * d->decoder->matrix[b * panner->array.padded + i];
                matrix[i * width + acn] = (float)(sum * scale);
            }
        }
}
