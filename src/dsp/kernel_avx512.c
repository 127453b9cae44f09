/* Built with -mavx512f on x86-64, and never chosen elsewhere. */
#define LANES 16
#define KERNEL kf_kernel_avx512
#include "dsp/kernel_vector.h"
