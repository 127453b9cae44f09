/* The inner loops: a source's Farrow planes, and moving taps that add them to loudspeakers. */
#pragma once

#include <stdint.h>

#include "dsp/farrow.h"
#include "dsp/isa.h"

enum {
    KF_BLOCK = 128, /* most frames between two computations of the gains and delays */
    KF_LANES = 16,  /* floats in the widest vector; arrays are padded to a multiple */
    KF_BATCH = 16,  /* sources without a delay that are played together */
    KF_MARGIN = 64, /* samples before and after the planes that a kernel may touch */
};

/* One sample, in the 32.32 fixed point of a tap's place. */
#define KF_ONE_SAMPLE ((int64_t)1 << 32)

/* What one loudspeaker plays of one source during a block. In frame i it adds
 * (gain + i gain_step) x(i + place + i drift) to its row of the bus. */
typedef struct {
    int64_t place;
    int32_t drift; /* in half the unit of `place`, so below one sample a frame either way */
    int32_t row;
    float gain, gain_step;
} kf_tap;

static inline int64_t kf_tap_drift(const kf_tap *tap)
{
    return 2 * (int64_t)tap->drift;
}

/* Plane k starts at first + k * stride. */
typedef struct {
    float *first;
    int stride;
} kf_planes;

typedef float kf_row[KF_BLOCK];

/* Sources without a delay. In frame i, source s adds (gain + i step) samples[s][i] to a row, with
 * the gain and the step at [s * stride + row], if bit s of sounding[row] is set. */
typedef struct {
    kf_row *samples; /* aligned like the bus, and 0 beyond the block's frames */
    float *gains, *steps;
    uint32_t *sounding;
    int rows, stride;
} kf_batch;

/* All may work on up to KF_LANES - 1 samples or frames more than they are asked to. */
typedef struct {
    /* Computes planes 1 to 4 for samples [from, to) out of plane 0. */
    void (*expand)(const kf_farrow *farrow, kf_planes planes, int from, int to);
    /* Plays taps whose place 0 is sample `origin` of the planes. The bus is aligned to 64 bytes. */
    void (*mix)(kf_planes planes, int origin, const kf_tap *taps, int count, kf_row *bus,
                int frames);
    void (*blend)(const kf_batch *batch, kf_row *bus, int frames);
} kf_kernel;

/* `isa` has to be available. */
const kf_kernel *kf_kernel_for(kf_isa isa);

extern const kf_kernel kf_kernel_avx512, kf_kernel_avx2, kf_kernel_baseline, kf_kernel_plain;
