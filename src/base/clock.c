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

double kf_clock_lead(double *lead, double (*other)(void))
{
    const double tolerance = 1e-5;
    const double before = kf_now(), reading = other(), after = kf_now();
    if (*lead < reading - after - tolerance || *lead > reading - before + tolerance)
        *lead = reading - (before + after) / 2;
    return *lead;
}
