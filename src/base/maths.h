/* Small numeric helpers. */
#pragma once

#include <math.h>

#define KF_COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* Unlike fmin and fmax these compile to one instruction, also inside vector loops. */
#define KF_MIN(a, b) ((a) < (b) ? (a) : (b))
#define KF_MAX(a, b) ((a) > (b) ? (a) : (b))

/* NaN gives `low`. */
static inline double kf_clamp(double x, double low, double high)
{
    x = KF_MAX(x, low);
    return KF_MIN(x, high);
}

static inline float kf_clampf(float x, float low, float high)
{
    x = KF_MAX(x, low);
    return KF_MIN(x, high);
}

/* Exact at both ends, however far apart they are. */
static inline double kf_lerp(double from, double to, double share)
{
    return from * (1 - share) + to * share;
}

/* An S-curve from (0, 0) to (1, 1), level outside, with s(x) + s(1 - x) = 1. */
static inline float kf_ease(float x)
{
    x = kf_clampf(x, 0, 1);
    return x * x * (3 - 2 * x);
}

static inline double kf_radians(double degrees)
{
    return degrees * (M_PI / 180);
}

static inline double kf_degrees(double radians)
{
    return radians * (180 / M_PI);
}

static inline int kf_round_up(int count, int multiple)
{
    return (count + multiple - 1) / multiple * multiple;
}
