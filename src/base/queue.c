#include "base/queue.h"

/* A record never wraps: one that would leaves a gap up to the end of the buffer. */
typedef struct {
    size_t length; /* bytes up to the next header */
    size_t is_gap;
} header;

static header *header_at(const kf_queue *queue, size_t position)
{
    return (header *)(queue->bytes + (position & (queue->capacity - 1)));
}

void kf_queue_init(kf_queue *queue, size_t capacity, kf_pool *pool)
{
    *queue = (kf_queue){.bytes = kf_pool_take(pool, capacity, 1), .capacity = capacity};
}

void *kf_queue_stage(kf_queue *queue, size_t size)
{
    const size_t length = (size + 2 * sizeof(header) - 1) / sizeof(header) * sizeof(header);
    const size_t to_end = queue->capacity - (queue->staged & (queue->capacity - 1));
    const size_t gap = length > to_end ? to_end : 0;
    const size_t used = queue->staged - atomic_load_explicit(&queue->read, memory_order_acquire);
    if (used + gap + length > queue->capacity)
        return NULL;
    if (gap)
        *header_at(queue, queue->staged) = (header){gap, true};
    header *record = header_at(queue, queue->staged + gap);
    *record = (header){length, false};
    queue->staged += gap + length;
    return record + 1;
}

void kf_queue_commit(kf_queue *queue)
{
    atomic_store_explicit(&queue->written, queue->staged, memory_order_release);
}

void kf_queue_discard(kf_queue *queue)
{
    queue->staged = atomic_load_explicit(&queue->written, memory_order_relaxed);
}

const void *kf_queue_peek(kf_queue *queue)
{
    const size_t written = atomic_load_explicit(&queue->written, memory_order_acquire);
    for (;; kf_queue_pop(queue)) {
        const size_t read = atomic_load_explicit(&queue->read, memory_order_relaxed);
        if (read == written)
            return NULL;
        if (!header_at(queue, read)->is_gap)
            return header_at(queue, read) + 1;
    }
}

void kf_queue_pop(kf_queue *queue)
{
    const size_t read = atomic_load_explicit(&queue->read, memory_order_relaxed);
    atomic_store_explicit(&queue->read, read + header_at(queue, read)->length,
                          memory_order_release);
}
