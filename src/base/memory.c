#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"

enum { CACHE_LINE = 64 };

void *kf_or_exit(void *memory)
{
    if (!memory) {
        kf_log("out of memory");
        _Exit(EXIT_FAILURE);
    }
    return memory;
}

void *kf_alloc(size_t count, size_t size)
{
    return kf_or_exit(calloc(count ? count : 1, size));
}

void *kf_resize(void *memory, size_t count, size_t size)
{
    return kf_or_exit(reallocarray(memory, count ? count : 1, size));
}

void *kf_duplicate(const void *memory, size_t count, size_t size)
{
    void *copy = kf_resize(NULL, count, size);
    return count ? memcpy(copy, memory, count * size) : copy;
}

void *kf_grow(void *array, size_t count, size_t size)
{
    const bool full = (count & (count - 1)) == 0; /* capacities are powers of two */
    return full ? kf_resize(array, 2 * count, size) : array;
}

void *kf_pool_take(kf_pool *pool, size_t count, size_t size)
{
    /* The first cache line of each piece links to the piece before. */
    const size_t bytes = CACHE_LINE + count * size;
    void *piece = NULL;
    if (pool->failed || posix_memalign(&piece, CACHE_LINE, bytes) != 0) {
        pool->failed = true;
        return NULL;
    }
    memset(piece, 0, bytes);
    *(void **)piece = pool->newest;
    pool->newest = piece;
    pool->bytes += bytes;
    return (char *)piece + CACHE_LINE;
}

void kf_pool_free(kf_pool *pool)
{
    while (pool->newest) {
        void *piece = pool->newest;
        pool->newest = *(void **)piece;
        free(piece);
    }
    *pool = (kf_pool){0};
}
