/* Records that wait for their time, within a bound on memory. Start from a zeroed schedule. */
#pragma once

#include "base/error.h"

typedef struct {
    struct kf_appointment *heap;
    size_t count, bytes, serial;
} kf_schedule;

/* Keeps a copy of the record. */
bool kf_schedule_add(kf_schedule *schedule, double due, const void *record, size_t size,
                     kf_error *error);

/* When the next record is due; infinity if there is none. */
double kf_schedule_next(const kf_schedule *schedule);

/* Moves that record to `record`. Those for one time come in the order in which they were added. */
void kf_schedule_take(kf_schedule *schedule, void *record);

void kf_schedule_free(kf_schedule *schedule);
