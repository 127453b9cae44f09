/* Built with no flags: SSE2 on x86-64, NEON on ARM. */
#define LANES 4
#define KERNEL kf_kernel_baseline
#include "dsp/kernel_vector.h"
