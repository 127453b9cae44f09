#include "engine/prefilter.h"

#include <stdlib.h>

#include "room/rows.h"

/* A minimum-phase fit to sqrt(s) from 1/40 of the corner up, and to 1 above it. */
static const kf_analog prototype[KF_SECTIONS] = {
    {{0.02957 * 0.16467, 0.02957 + 0.16467, 1}, {0.07536 * 0.38573, 0.07536 + 0.38573, 1}},
    {{0.51273, 1.02274, 1}, {0.65339, 1.07871, 1}},
};

static const double ringing = 30; /* periods of the corner, in which the lowest pole loses 120 dB */

kf_prefilter *kf_prefilter_new(const kf_room *room, const kf_engine_settings *settings,
                               kf_pool *pool)
{
    kf_prefilter *prefilter = kf_pool_take(pool, 1, sizeof *prefilter);
    if (!prefilter)
        return NULL;
    prefilter->bus = kf_pool_take(pool, kf_round_up(settings->outputs, KF_LANES), sizeof(kf_row));
    kf_filter_bank_init(&prefilter->bank, settings->outputs, settings->isa, pool);
    kf_rows *rows = kf_rows_find(room);
    for (int i = 0; i < settings->outputs && !pool->failed; i++) {
        const int row = rows->seats[settings->first_output + i].row;
        kf_biquad sections[KF_SECTIONS] = {{.b0 = 1}, {.b0 = 1}}; /* a subwoofer forms no front */
        for (int s = 0; s < KF_SECTIONS && row >= 0; s++) {
            const double hertz = fmax(kf_aliasing_frequency(room, rows->spacings[row]), 20);
            sections[s] = kf_biquad_from(prototype[s], hertz / settings->sample_rate);
            prefilter->tail =
                KF_MAX(prefilter->tail, (int)(ringing * settings->sample_rate / hertz));
        }
        kf_filter_bank_set(&prefilter->bank, i, sections);
    }
    prefilter->tail += KF_BLOCK;
    free(rows);
    return prefilter;
}

typedef struct {
    kf_row *from, *to;
    int rows;
} move_job;

KF_INLINE void move_rows(const move_job *job)
{
    const move_job j = *job;
    for (int row = 0; row < j.rows; row++) {
#pragma omp simd
        for (int i = 0; i < KF_BLOCK; i++) {
            j.to[row][i] += j.from[row][i];
            j.from[row][i] = 0;
        }
    }
}
KF_COMPILE_PER_ISA(move_rows, move_job);

void kf_prefilter_flush(kf_prefilter *prefilter, kf_row *to, int frames)
{
    if (prefilter->remaining <= 0)
        return;
    prefilter->remaining -= frames;
    kf_filter_bank_run(&prefilter->bank, prefilter->bus, frames);
    move_rows_for[prefilter->bank.isa](&(move_job){prefilter->bus, to, prefilter->bank.rows});
}
