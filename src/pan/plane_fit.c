#include "pan/plane_fit.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static const double flat = 0.05; /* how far off its plane a ring may be, per metre of distance */

static kf_vec3 times(const kf_vec3 rows[3], kf_vec3 a)
{
    return (kf_vec3){kf_dot(rows[0], a), kf_dot(rows[1], a), kf_dot(rows[2], a)};
}

kf_vec3 kf_fit_plane(const kf_vec3 *points, int count, kf_vec3 origin)
{
    /* The normal is the axis of the largest moment of inertia, which repeated squaring finds. */
    kf_vec3 m[3] = {{1e-30, 0, 0}, {0, 1e-30, 0}, {0, 0, 2e-30}};
    for (int i = 0; i < count; i++) {
        const kf_vec3 p = kf_sub(points[i], origin);
        const double square = kf_dot(p, p);
        m[0] = kf_add(m[0], kf_sub((kf_vec3){square, 0, 0}, kf_scale(p, p.x)));
        m[1] = kf_add(m[1], kf_sub((kf_vec3){0, square * (1 + 1e-10), 0}, kf_scale(p, p.y)));
        m[2] = kf_add(m[2], kf_sub((kf_vec3){0, 0, square * (1 + 1e-9)}, kf_scale(p, p.z)));
    }
    for (int round = 0; round < 48; round++) {
        const double trace = m[0].x + m[1].y + m[2].z;
        kf_vec3 next[3];
        for (int i = 0; i < 3; i++)
            next[i] = kf_scale(times(m, m[i]), 1 / (trace * trace));
        memcpy(m, next, sizeof m);
    }
    return kf_normalised(m[2].z >= KF_MAX(m[0].x, m[1].y) ? m[2] : m[m[1].y >= m[0].x]);
}

kf_vec3 kf_mean_point(const kf_vec3 *points, int count)
{
    kf_vec3 sum = {0};
    for (int i = 0; i < count; i++)
        sum = kf_add(sum, kf_scale(points[i], 1.0 / count));
    return sum;
}

/* The largest distance from a plane, as a share of the distance from the centre. */
static double unevenness(const kf_vec3 *points, int count, kf_vec3 origin, kf_vec3 normal)
{
    double worst = 0;
    for (int i = 0; i < count; i++)
        worst = fmax(worst, fabs(kf_dot(kf_sub(points[i], origin), normal)) / kf_length(points[i]));
    return worst;
}

bool kf_is_ring(const kf_vec3 *positions, int count, kf_vec3 *axis)
{
    const kf_vec3 centre = {0}, mean = kf_mean_point(positions, count);
    kf_vec3 *directions = kf_alloc(count, sizeof *directions);
    for (int i = 0; i < count; i++)
        directions[i] = kf_normalised(positions[i]);
    *axis = kf_fit_plane(directions, count, centre);
    free(directions);
    if (unevenness(positions, count, centre, *axis) < flat)
        return true;
    /* A plane that misses the centre is a wall if it is steep, and a ceiling if it has a
     * loudspeaker higher than 50 degrees. Both need triangles. */
    *axis = kf_fit_plane(positions, count, mean);
    return fabs(axis->z) > cos(kf_radians(30)) &&
           unevenness(positions, count, mean, *axis) < flat &&
           unevenness(positions, count, centre, *axis) < sin(kf_radians(50));
}
