/* A lock-free queue of records of any size, from one thread to one other. */
#pragma once

#include <stdatomic.h>

#include "base/memory.h"

typedef struct {
    char *bytes;
    size_t capacity;
    size_t staged;         /* the writer's position; all three only grow */
    atomic_size_t written; /* how far the reader may read */
    atomic_size_t read;
} kf_queue;

/* `capacity` is a power of two, and at least twice the largest record. */
void kf_queue_init(kf_queue *queue, size_t capacity, kf_pool *pool);

/* Writer: space for a record, NULL if the queue is full. The reader sees all that was staged at
 * once, after kf_queue_commit; kf_queue_discard takes it back. */
void *kf_queue_stage(kf_queue *queue, size_t size);
void kf_queue_commit(kf_queue *queue);
void kf_queue_discard(kf_queue *queue);

/* Reader: the oldest record, or NULL. It stays valid until kf_queue_pop. */
const void *kf_queue_peek(kf_queue *queue);
void kf_queue_pop(kf_queue *queue);
