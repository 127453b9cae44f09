/* Built with -mavx512f on x86-64, and never chosen elsewhere. */
#define LANES 16
#define KERNEL kf_kernel_avx512
#ifdef __AVX512F__
#include <immintrin.h>
/* Picks `lanes` out of two vectors side by side. */
#define SLIDE(low, high, lanes) _mm512_permutex2var_ps(low, (__m512i)(lanes), high)
#endif
#include "dsp/kernel_vector.h"
