/* Points and directions in metres: x to the right, y to the front, z up. */
#pragma once

#include <stdbool.h>

#include "base/maths.h"

typedef struct {
    double x, y, z;
} kf_vec3;

static inline kf_vec3 kf_add(kf_vec3 a, kf_vec3 b)
{
    return (kf_vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline kf_vec3 kf_sub(kf_vec3 a, kf_vec3 b)
{
    return (kf_vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline kf_vec3 kf_scale(kf_vec3 a, double factor)
{
    return (kf_vec3){a.x * factor, a.y * factor, a.z * factor};
}

static inline double kf_dot(kf_vec3 a, kf_vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline kf_vec3 kf_cross(kf_vec3 a, kf_vec3 b)
{
    return (kf_vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double kf_length(kf_vec3 a)
{
    return sqrt(kf_dot(a, a));
}

static inline double kf_distance(kf_vec3 a, kf_vec3 b)
{
    return kf_length(kf_sub(a, b));
}

static inline bool kf_same(kf_vec3 a, kf_vec3 b)
{
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static inline kf_vec3 kf_between(kf_vec3 from, kf_vec3 to, double share)
{
    return (kf_vec3){kf_lerp(from.x, to.x, share), kf_lerp(from.y, to.y, share),
                     kf_lerp(from.z, to.z, share)};
}

/* Degrees: azimuth 0 is +y and grows to the left, and elevation grows upwards. */
static inline kf_vec3 kf_polar(double azimuth, double elevation, double distance)
{
    const double a = kf_radians(azimuth), e = kf_radians(elevation), level = distance * cos(e);
    return (kf_vec3){-level * sin(a), level * cos(a), distance * sin(e)};
}
