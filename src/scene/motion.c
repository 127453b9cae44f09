/* The order of each motion's values is that of its row in the command table. */
#include "scene/motion.h"

#include <stdint.h>
#include <string.h>

static double progress(double start, double duration, double time)
{
    return duration > 0 ? kf_clamp((time - start) / duration, 0, 1) : 1;
}

double kf_glide_at(const kf_glide *glide, double time)
{
    return kf_lerp(glide->from, glide->to, progress(glide->start, glide->duration, time));
}

static kf_vec3 point(const double *values)
{
    return (kf_vec3){values[0], values[1], values[2]};
}

/* A wall has no front, so it turns by the shorter way: with the length and side of its goal. */
static kf_vec3 like(kf_vec3 normal, kf_vec3 goal)
{
    const double length = kf_length(normal);
    return length > 0 ? kf_scale(normal, copysign(kf_length(goal) / length, kf_dot(normal, goal)))
                      : goal;
}

void kf_motion_begin(kf_motion *motion, const kf_command *command, const kf_defaults *defaults)
{
    const kf_op op = command->op;
    const double *v = command->values;
    motion->from = kf_motion_at(motion, command->time);
    if (op == KF_SOURCE_WALL)
        motion->from_normal = like(kf_motion_normal(motion, command->time), point(v + 3));
    motion->start = command->time;
    motion->duration = kf_op_is(op, KF_ENDLESS) ? INFINITY : command->duration;
    motion->op = op;
    motion->count = command->count;
    memcpy(motion->values, v, command->count * sizeof *v);
    if (op == KF_SOURCE_POSITION_2D || op == KF_SOURCE_POSITION_OLD || op == KF_SOURCE_POLAR) {
        const kf_vec3 to = op == KF_SOURCE_POLAR
                               ? kf_add(defaults->centre, kf_polar(v[0], v[1], v[2]))
                               : (kf_vec3){v[0], v[1], defaults->height};
        motion->op = KF_SOURCE_POSITION;
        motion->count = 3;
        memcpy(motion->values, &to, sizeof to);
    }
}

/* From 0 to 1, by the finaliser of SplitMix64 (Steele, Lea and Flood, 2014). */
static double random_share(double seed, int64_t index, int axis)
{
    uint64_t x = ((uint64_t)(int64_t)seed << 32) + (uint64_t)(3 * index + axis);
    x = (x + 1) * 0x9e3779b97f4a7c15;
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return (double)((x ^ x >> 31) >> 11) / 0x1p53;
}

/* A cubic B-spline over random points. It is smooth, and never leaves the range of its points. */
static double wander(double seed, double steps, int axis)
{
    const double u = steps - floor(steps), w = 1 - u;
    const double weights[] = {w * w * w, 4 + u * u * (3 * u - 6), 4 + w * w * (3 * w - 6),
                              u * u * u};
    double sum = 0;
    for (int i = 0; i < 4; i++)
        sum += weights[i] / 6 * random_share(seed, (int64_t)steps + i, axis);
    return sum;
}

static kf_vec3 walk(const double *v, double age)
{
    const double steps = age / v[9], seed = v[10];
    /* Where all azimuths are allowed, two turns let the path cross the back as well. */
    const double far_azimuth = fabs(v[6] - v[5]) >= 360 ? v[5] + 720 : v[6];
    return kf_polar(kf_lerp(v[5], far_azimuth, wander(seed, steps, 0)),
                    kf_lerp(v[7], v[8], wander(seed, steps, 1)),
                    kf_lerp(v[3], v[4], wander(seed, steps, 2)));
}

/* From -1 to 1, for the values: hertz, shape, table. Sine and triangle start at 0, rising. */
static double wave(const double *v, int count, double age)
{
    const double phase = v[0] * age - floor(v[0] * age), *table = v + 2;
    const int points = count - 2;
    if (v[1] == KF_SINE)
        return sin(2 * M_PI * phase);
    if (v[1] == KF_TRIANGLE)
        return 1 - fabs(4 * remainder(phase - 0.25, 1));
    const int before = (int)(phase * points);
    return kf_lerp(table[before % points], table[(before + 1) % points], phase * points - before);
}

kf_vec3 kf_motion_at(const kf_motion *motion, double time)
{
    const double *v = motion->values, age = KF_MAX(time - motion->start, 0);
    const double share = progress(motion->start, motion->duration, time);
    switch (motion->op) {
    case KF_SOURCE_CIRCLE:
        return kf_add(point(v),
                      kf_polar(kf_lerp(v[5], v[6], share), 0, kf_lerp(v[3], v[4], share)));
    case KF_SOURCE_ORBIT:
        return kf_add(point(v), kf_polar(v[5] + v[4] * age, 0, v[3]));
    case KF_SOURCE_WALK:
        return kf_add(point(v), walk(v, age));
    case KF_SOURCE_OSCILLATE:
        return kf_add(point(v), kf_scale(point(v + 3), wave(v + 6, motion->count - 6, age)));
    case KF_SOURCE_WALL_OSCILLATE:
        return kf_add(point(v), kf_scale(point(v + 3), v[6] * wave(v + 7, motion->count - 7, age) /
                                                           kf_length(point(v + 3))));
    default:
        return kf_between(motion->from, point(v), share);
    }
}

kf_vec3 kf_motion_normal(const kf_motion *motion, double time)
{
    const kf_vec3 goal = point(motion->values + 3);
    return motion->op == KF_SOURCE_WALL
               ? kf_between(motion->from_normal, goal,
                            progress(motion->start, motion->duration, time))
               : goal;
}

double kf_motion_end(const kf_motion *motion)
{
    return motion->start + motion->duration;
}

void kf_motion_command(const kf_motion *motion, int id, kf_command *command)
{
    kf_command_init(command, motion->op, id, motion->values, motion->count);
    command->time = motion->start;
    command->duration = isfinite(motion->duration) ? motion->duration : 0;
}

bool kf_motion_curves(const kf_motion *motion, double time)
{
    return kf_op_is(motion->op, KF_VARIANT) && time < kf_motion_end(motion);
}
