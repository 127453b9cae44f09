#include "base/schedule.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/memory.h"

enum { MOST_BYTES = 32 << 20 };

typedef struct kf_appointment {
    double due;
    size_t serial, size;
    void *record;
} appointment;

static bool before(const appointment *a, const appointment *b)
{
    return a->due < b->due || (a->due == b->due && a->serial < b->serial);
}

bool kf_schedule_add(kf_schedule *schedule, double due, const void *record, size_t size,
                     kf_error *error)
{
    if (schedule->count == KF_MAX_WAITING || schedule->bytes + size > MOST_BYTES)
        return kf_fail(error, "too many messages are waiting for their time (the limit is %d)",
                       KF_MAX_WAITING);
    const appointment added = {due, schedule->serial++, size, kf_duplicate(record, size, 1)};
    appointment *heap = schedule->heap = kf_grow(schedule->heap, schedule->count, sizeof added);
    size_t at = schedule->count++;
    for (; at > 0 && before(&added, &heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = added;
    schedule->bytes += size;
    return true;
}

double kf_schedule_next(const kf_schedule *schedule)
{
    return schedule->count ? schedule->heap[0].due : INFINITY;
}

void kf_schedule_take(kf_schedule *schedule, void *record)
{
    appointment *heap = schedule->heap;
    memcpy(record, heap[0].record, heap[0].size);
    free(heap[0].record);
    schedule->bytes -= heap[0].size;
    const appointment last = heap[--schedule->count];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < schedule->count; at = child) {
        child += child + 1 < schedule->count && before(&heap[child + 1], &heap[child]);
        if (!before(&heap[child], &last))
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
}

void kf_schedule_free(kf_schedule *schedule)
{
    for (size_t i = 0; i < schedule->count; i++)
        free(schedule->heap[i].record);
    free(schedule->heap);
    *schedule = (kf_schedule){0};
}
