/* A cascade of biquads for each row of a bus. A recursion cannot be vectorised along time, so rows
 * run side by side. */
#pragma once

#include "base/memory.h"
#include "dsp/kernel.h"

/* (b0 + b1 / z + b2 / z^2) / (1 + a1 / z + a2 / z^2) */
typedef struct {
    double b0, b1, b2, a1, a2;
} kf_biquad;

/* (b[0] + b[1] s + b[2] s^2) / (a[0] + a[1] s + a[2] s^2), where s = j at the corner */
typedef struct {
    double b[3], a[3];
} kf_analog;

/* By the bilinear transform. `corner` is a share of the sample rate. */
kf_biquad kf_biquad_from(kf_analog filter, double corner);

/* Second-order Butterworth filters. Two in a row are one half of a Linkwitz-Riley crossover. */
kf_biquad kf_biquad_low_pass(double corner);
kf_biquad kf_biquad_high_pass(double corner);

enum { KF_SECTIONS = 2 };

typedef struct {
    struct kf_filter_group *groups;
    int rows;
    kf_isa isa;
} kf_filter_bank;

void kf_filter_bank_init(kf_filter_bank *bank, int rows, kf_isa isa, kf_pool *pool);
void kf_filter_bank_set(kf_filter_bank *bank, int row, const kf_biquad sections[KF_SECTIONS]);

/* In place. The bus has a multiple of KF_LANES rows. */
void kf_filter_bank_run(kf_filter_bank *bank, kf_row *bus, int frames);
