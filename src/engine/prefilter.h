/* The sqrt(j omega) filter of wave field synthesis. Its corner differs from row to row, so it sits
 * on the loudspeakers' side: voices that need it play into a bus of its own. */
#pragma once

#include "dsp/filter_bank.h"
#include "engine/engine.h"

typedef struct {
    kf_row *bus;
    kf_filter_bank bank;
    int tail;      /* frames in which the filters die away */
    int remaining; /* frames for which they still have to run */
} kf_prefilter;

/* NULL if the pool fails. */
kf_prefilter *kf_prefilter_new(const kf_room *room, const kf_engine_settings *settings,
                               kf_pool *pool);

/* The bus to play into. Ask in every block: the filters rest while nobody does. */
static inline kf_row *kf_prefilter_bus(kf_prefilter *prefilter)
{
    prefilter->remaining = prefilter->tail;
    return prefilter->bus;
}

/* Filters its bus, and moves the result to another one. */
void kf_prefilter_flush(kf_prefilter *prefilter, kf_row *to, int frames);
