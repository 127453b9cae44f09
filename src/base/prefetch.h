/* Between two periods, other programs push the audio thread's data out of the caches. */
#pragma once

#include "base/memory.h"

static inline void kf_prefetch(const void *start, size_t bytes)
{
#pragma GCC unroll 4
    for (size_t at = 0; at < bytes; at += KF_CACHE_LINE)
        __builtin_prefetch((const char *)start + at);
}

enum { KF_ERRAND_BYTES = 4 * KF_CACHE_LINE, KF_MOST_ERRANDS = 256 };

/* Memory that is needed soon. A processor stalls if it is asked for more than about 16 lines at
 * once, so a loop that has other work runs one errand in each turn. */
typedef struct {
    int count;
    const char *places[KF_MOST_ERRANDS];
} kf_errands;

/* What does not fit is left out, which only costs time. */
static inline void kf_errands_add(kf_errands *errands, const void *start, size_t bytes)
{
    int count = errands->count;
    for (size_t at = 0; at < bytes && count < KF_MOST_ERRANDS; at += KF_ERRAND_BYTES)
        errands->places[count++] = (const char *)start + at;
    errands->count = count;
}

/* Into the second cache, since the first is full of what the loop itself reads. */
static inline void kf_errands_run_one(kf_errands *errands)
{
    if (errands->count == 0)
        return;
    const char *place = errands->places[--errands->count];
#pragma GCC unroll 4
    for (int at = 0; at < KF_ERRAND_BYTES; at += KF_CACHE_LINE)
        __builtin_prefetch(place + at, 0, 2);
}

static inline void kf_errands_finish(kf_errands *errands)
{
    while (errands->count > 0)
        kf_errands_run_one(errands);
}
