/* Built with -mavx2 -mfma on x86-64, and never chosen elsewhere. */
#define LANES 8
#define KERNEL kf_kernel_avx2
#include "dsp/kernel_vector.h"
