/* FNV-1a, to tell things apart. It is no defence against forgery. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define KF_HASH_START 2166136261U

static inline uint32_t kf_hash(uint32_t hash, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * 16777619U;
    return hash;
}
