/* Allocation. Small requests cannot fail; the large ones of an engine go through a pool, which can.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* These end the program if even a small request is refused. kf_alloc's memory is zeroed. */
__attribute__((returns_nonnull)) void *kf_alloc(size_t count, size_t size);
__attribute__((returns_nonnull)) void *kf_resize(void *memory, size_t count, size_t size);
__attribute__((returns_nonnull)) void *kf_duplicate(const void *memory, size_t count, size_t size);

/* The same for what a library has allocated. */
__attribute__((returns_nonnull)) void *kf_or_exit(void *memory);

/* Makes room for one more element in an array of `count` that only this function has grown. */
__attribute__((returns_nonnull)) void *kf_grow(void *array, size_t count, size_t size);

enum { KF_CACHE_LINE = 64 };

/* Memory that is freed all at once. Start from a zeroed pool. */
typedef struct {
    void *newest; /* chunk */
    char *free;
    size_t left;  /* bytes from there on */
    size_t bytes; /* handed out */
    bool failed;  /* some request returned NULL */
} kf_pool;

/* Zeroed, aligned to a cache line, and touched, so that the audio thread meets no page fault. */
void *kf_pool_take(kf_pool *pool, size_t count, size_t size);
void kf_pool_free(kf_pool *pool);
