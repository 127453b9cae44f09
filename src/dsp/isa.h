/* The instruction sets that the inner loops are compiled for, and the choice among them. */
#pragma once

#include <stdbool.h>

/* Best first. The baseline is whatever every processor of the architecture has: SSE2, or NEON. */
typedef enum { KF_ISA_AVX512, KF_ISA_AVX2, KF_ISA_BASELINE, KF_ISA_PLAIN, KF_ISA_COUNT } kf_isa;

const char *kf_isa_name(kf_isa isa);
bool kf_isa_available(kf_isa isa);
kf_isa kf_isa_best(void);

#ifdef __x86_64__
#define KF_TARGET(features) __attribute__((target(features)))
#else
#define KF_TARGET(features)
#endif

#define KF_INLINE static inline __attribute__((always_inline))

/* Compiles `KF_INLINE void loop(const type *)` once per instruction set, into `loop_for[isa]`. This
 * is for plain loops that the compiler vectorises, such as the gain laws. */
/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are a name and a type */
#define KF_COMPILE_PER_ISA(loop, type)                                  \
    KF_TARGET("avx512f,fma") static void loop##_avx512(const type *job) \
    {                                                                   \
        loop(job);                                                      \
    }                                                                   \
    KF_TARGET("avx2,fma") static void loop##_avx2(const type *job)      \
    {                                                                   \
        loop(job);                                                      \
    }                                                                   \
    static void loop##_baseline(const type *job)                        \
    {                                                                   \
        loop(job);                                                      \
    }                                                                   \
    static void (*const loop##_for[KF_ISA_COUNT])(const type *) = {     \
        loop##_avx512, loop##_avx2, loop##_baseline, loop##_baseline}
/* NOLINTEND(bugprone-macro-parentheses) */

/* Makes the calling thread treat denormal numbers, which are slow, as zero. Returns the previous
 * mode for kf_denormals_restore. */
unsigned long kf_denormals_flush(void);
void kf_denormals_restore(unsigned long mode);
