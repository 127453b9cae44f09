#include "dsp/isa.h"

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

const char *kf_isa_name(kf_isa isa)
{
    static const char *const names[KF_ISA_COUNT] = {"avx512", "avx2", "baseline", "plain"};
    return names[isa];
}

bool kf_isa_available(kf_isa isa)
{
#ifdef __x86_64__
    if (isa == KF_ISA_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("fma");
    if (isa == KF_ISA_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
    return isa >= KF_ISA_BASELINE;
}

kf_isa kf_isa_best(void)
{
    kf_isa isa = 0;
    while (!kf_isa_available(isa))
        isa++;
    return isa;
}

unsigned long kf_denormals_flush(void)
{
    unsigned long mode = 0;
#if defined(__x86_64__)
    mode = _mm_getcsr();
    kf_denormals_restore(mode | 0x8040); /* MXCSR: flush to zero, denormals are zero */
#elif defined(__aarch64__)
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    kf_denormals_restore(mode | 1UL << 24); /* FPCR.FZ */
#endif
    return mode;
}

void kf_denormals_restore(unsigned long mode)
{
#if defined(__x86_64__)
    _mm_setcsr((unsigned)mode);
#elif defined(__aarch64__)
    __asm__ volatile("msr fpcr, %0" : : "r"(mode));
#else
    (void)mode;
#endif
}
