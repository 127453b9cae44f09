#include "base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/log.h"
#include "base/maths.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size)
#define ASAN_UNPOISON_MEMORY_REGION(start, size)
#endif

enum { HUGE_PAGE = 2 << 20 };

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

/* The first cache line of each chunk links to the chunk before. */
static bool add_chunk(kf_pool *pool, size_t bytes)
{
    /* Huge pages spare the audio thread most of its address translations. Small pools get none. */
    const size_t wanted = KF_MAX(KF_CACHE_LINE + bytes, KF_MIN(pool->bytes, 16 * HUGE_PAGE));
    const size_t unit = pool->bytes + bytes < HUGE_PAGE / 8 ? KF_CACHE_LINE : HUGE_PAGE;
    const size_t size = (wanted + unit - 1) / unit * unit;
    void *chunk = NULL;
    if (posix_memalign(&chunk, unit, size) != 0)
        return false;
    if (unit == HUGE_PAGE)
        madvise(chunk, size, MADV_HUGEPAGE);
    *(void **)chunk = pool->newest;
    pool->newest = chunk;
    pool->free = (char *)chunk + KF_CACHE_LINE;
    pool->left = size - KF_CACHE_LINE;
    ASAN_POISON_MEMORY_REGION(pool->free, pool->left);
    return true;
}

void *kf_pool_take(kf_pool *pool, size_t count, size_t size)
{
    /* With a gap of a line, for the sanitizer to guard. */
    const size_t bytes =
        (count * size + KF_CACHE_LINE - 1) / KF_CACHE_LINE * KF_CACHE_LINE + KF_CACHE_LINE;
    pool->failed = pool->failed || (bytes > pool->left && !add_chunk(pool, bytes));
    if (pool->failed)
        return NULL;
    char *piece = pool->free;
    pool->free += bytes;
    pool->left -= bytes;
    pool->bytes += bytes;
    ASAN_UNPOISON_MEMORY_REGION(piece, count * size);
    return memset(piece, 0, count * size);
}

void kf_pool_free(kf_pool *pool)
{
    while (pool->newest) {
        void *chunk = pool->newest;
        pool->newest = *(void **)chunk;
        free(chunk);
    }
    *pool = (kf_pool){0};
}
