#include "base/clock.h"

#include <time.h>

static double read_clock(clockid_t id)
{
    struct timespec time;
    clock_gettime(id, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

double kf_now(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

double kf_wall_time(void)
{
    return read_clock(CLOCK_REALTIME);
}
