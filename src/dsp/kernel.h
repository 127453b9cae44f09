/* The inner loops: a source's Farrow planes, and moving taps that add them to loudspeakers. */
#pragma once

#include <stdint.h>

#include "base/prefetch.h"
#include "dsp/farrow.h"
#include "dsp/isa.h"

enum {
    KF_BLOCK = 128, /* most frames between two computations of the gains and delays */
    KF_LANES = 16,  /* floats in the widest vector; arrays are padded to a multiple */
    KF_BATCH = 16,  /* sources without a delay that are played together */
    KF_MARGIN = 64, /* samples before and after the planes that a kernel may touch */
};

/* What KF_LANES neighbouring loudspeakers play of one source during a block, side by side so that
 * vector code can work it out. In frame i, tap k adds
 *
 *     (gain + i gain_step) x(i + whole + fraction + i drift)
 *
 * to row `row + k` of the bus, if bit k of `sounding` is set. */
typedef struct {
    _Alignas(64) int32_t whole[KF_LANES];
    float fraction[KF_LANES], drift[KF_LANES]; /* less than a sample a frame, either way */
    float gain[KF_LANES], gain_step[KF_LANES];
    uint32_t sounding;
    uint32_t steady; /* those of them that stay within KF_FARROW_REACH of `whole` */
    int row;
} kf_taps;

/* Plane k starts at first + k * stride, which is aligned to 64 bytes. */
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
    /* Plays taps whose place 0 is sample `origin` of the planes. The bus is aligned to 64 bytes.
     * It may run some of the errands meanwhile. */
    void (*mix)(kf_planes planes, int origin, const kf_taps *taps, int count, kf_row *bus,
                int frames, kf_errands *errands);
    void (*blend)(const kf_batch *batch, kf_row *bus, int frames);
} kf_kernel;

/* `isa` has to be available. */
const kf_kernel *kf_kernel_for(kf_isa isa);

extern const kf_kernel kf_kernel_avx512, kf_kernel_avx2, kf_kernel_baseline, kf_kernel_plain;
