/* The Ambisonic decoders of a layout. Each is made for the highest order and without weights, so
 * that a lower order is its first channels and no setting needs a new one.
 *
 * Channels are orthonormal: N3D in ACN order in 3D, and 1, then √2 sin and √2 cos of each multiple
 * of the azimuth in 2D. */
#pragma once

#include "pan/harmonics.h"
#include "pan/panner.h"

typedef struct {
    int dimensions;
    int order;     /* the highest that the layout supports */
    float *matrix; /* per channel, a gain for each of the panner's own loudspeakers, padded */
    /* Products of two channels' gains, summed over the whole room. With them a renderer knows the
     * room's energy without computing the others' gains. */
    double gram[KF_MAX_HARMONICS][KF_MAX_HARMONICS];
} kf_decoder;

typedef struct {
    bool flat, regular_ring;
    kf_decoder allrad[2], gerzon[2]; /* 2D, 3D */
    kf_decoder fitted; /* 3D AllRAD, evened out for its order and max-rE; may have no matrix */
} kf_decoders;

kf_decoders *kf_decoders_new(const kf_panner *panner, kf_pool *pool);

/* The number of channels up to an order; 0 for the order -1. */
static inline int kf_channel_count(int dimensions, int order)
{
    return dimensions == 3 ? kf_harmonic_count(order) : KF_MAX(2 * order + 1, 0);
}

/* For a direction of length 1. In 2D, order m fades with cos^m of the elevation, as in AmbiX. */
void kf_encode_channels(int dimensions, kf_vec3 direction, int order, double *channels);

/* Calls `visit` for directions all over the circle or sphere, with shares that sum to 1. They are
 * mirror images in all three axes, and integrate a product of two channels exactly. */
typedef void kf_direction_visitor(void *context, kf_vec3 direction, double share);
void kf_visit_directions(int dimensions, kf_direction_visitor *visit, void *context);

/* The same on the sphere with an even number of rings, at least 8: at most 2 rings² directions. */
void kf_visit_sphere(int rings, kf_direction_visitor *visit, void *context);

/* Writes order + 1 weights of a kind such as KF_WEIGHTS_MAX_RE. The first is 1. */
void kf_order_weights(int kind, int dimensions, int order, double *weights);
