#include "pan/enclosure.h"

#include <stdlib.h>

#include "room/hull.h"

/* A piece of the boundary: as many corners as the hull has dimensions, and a ball around them. */
typedef struct {
    kf_vec3 corners[3], middle;
    double radius;
} face;

typedef struct {
    kf_vec3 position;
    int index;
} corner;

/* Faces are in the coordinates of `axes`, so that a tilted plane is z = 0 and a line is y = z = 0.
 */
struct kf_enclosure {
    kf_isa isa;
    int rank, face_count, corner_count;
    kf_vec3 origin, axes[3];
    double thickness; /* how far the points of a flat hull lie off it */
    face *faces;
    double *x, *y, *z, *offset; /* the faces' planes */
    double *heights;            /* scratch: of a point above each plane */
    corner *corners;
};

static kf_vec3 to_local(const kf_enclosure *hull, kf_vec3 point)
{
    const kf_vec3 p = kf_sub(point, hull->origin), *axes = hull->axes;
    return (kf_vec3){kf_dot(p, axes[0]), kf_dot(p, axes[1]), kf_dot(p, axes[2])};
}

static kf_vec3 to_room(const kf_enclosure *hull, kf_vec3 p)
{
    return kf_add(kf_add(hull->origin, kf_scale(hull->axes[0], p.x)),
                  kf_add(kf_scale(hull->axes[1], p.y), kf_scale(hull->axes[2], p.z)));
}

/* Gram-Schmidt, each time on the point that the axes so far explain least. */
static void find_axes(kf_enclosure *hull, const kf_vec3 *points, int count)
{
    hull->origin = points[0];
    for (; hull->rank < 3; hull->rank++) {
        kf_vec3 furthest = {0};
        for (int i = 0; i < count; i++) {
            const kf_vec3 off = kf_sub(points[i], to_room(hull, to_local(hull, points[i])));
            furthest = kf_length(off) > kf_length(furthest) ? off : furthest;
        }
        hull->thickness = kf_length(furthest);
        if (hull->thickness <= KF_HULL_TOLERANCE)
            return;
        hull->axes[hull->rank] = kf_scale(furthest, 1 / hull->thickness);
    }
    hull->thickness = 0;
}

static int find_facets(int rank, const kf_vec3 *local, int count, kf_facet **facets)
{
    const int found = rank >= 2 ? kf_convex_hull(local, count, rank, facets) : 0;
    if (found)
        return found;
    int low = 0, high = 0;
    for (int i = 0; i < count; i++) {
        low = local[i].x < local[low].x ? i : low;
        high = local[i].x > local[high].x ? i : high;
    }
    const kf_facet ends[] = {{{low}, {-1, 0, 0}, -local[low].x},
                             {{high}, {1, 0, 0}, local[high].x}};
    *facets = kf_duplicate(ends, 2, sizeof *ends);
    return 2;
}

static void add_face(kf_enclosure *hull, int i, const kf_facet *facet, const kf_vec3 *local,
                     bool *is_corner)
{
    face *f = &hull->faces[i];
    for (int c = 0; c < 3; c++) {
        const int index = facet->corners[c < hull->rank ? c : 0];
        is_corner[index] = true;
        f->corners[c] = local[index];
        f->middle = kf_add(f->middle, kf_scale(local[index], 1.0 / 3));
    }
    for (int c = 0; c < 3; c++)
        f->radius = fmax(f->radius, kf_distance(f->middle, f->corners[c]));
    hull->x[i] = facet->normal.x;
    hull->y[i] = facet->normal.y;
    hull->z[i] = facet->normal.z;
    hull->offset[i] = facet->offset;
}

kf_enclosure *kf_enclosure_new(const kf_vec3 *points, int count, kf_isa isa, kf_pool *pool)
{
    kf_enclosure *hull = kf_pool_take(pool, 1, sizeof *hull);
    if (!hull)
        return NULL;
    hull->isa = isa;
    find_axes(hull, points, count);
    kf_vec3 *local = kf_alloc(count, sizeof *local);
    bool *is_corner = kf_alloc(count, sizeof *is_corner);
    for (int i = 0; i < count; i++)
        local[i] = to_local(hull, points[i]);
    kf_facet *facets = NULL;
    hull->face_count = find_facets(hull->rank, local, count, &facets);
    hull->faces = kf_pool_take(pool, hull->face_count, sizeof *hull->faces);
    hull->corners = kf_pool_take(pool, count, sizeof *hull->corners);
    double **columns[] = {&hull->x, &hull->y, &hull->z, &hull->offset, &hull->heights};
    for (int c = 0; c < KF_COUNT(columns); c++)
        *columns[c] = kf_pool_take(pool, hull->face_count, sizeof(double));
    for (int i = 0; i < hull->face_count && !pool->failed; i++)
        add_face(hull, i, &facets[i], local, is_corner);
    for (int i = 0; i < count; i++)
        if (is_corner[i])
            hull->corners[hull->corner_count++] = (corner){points[i], i};
    free(facets);
    free(is_corner);
    free(local);
    return pool->failed ? NULL : hull;
}

static double squared_distance(kf_vec3 a, kf_vec3 b)
{
    return kf_dot(kf_sub(a, b), kf_sub(a, b));
}

static kf_vec3 closest_on_edge(kf_vec3 a, kf_vec3 b, kf_vec3 p)
{
    const double squared = squared_distance(a, b), along = kf_dot(kf_sub(p, a), kf_sub(b, a));
    return squared > 0 ? kf_between(a, b, kf_clamp(along / squared, 0, 1)) : a;
}

/* The foot of the perpendicular if it is within all three edges, and else a point of an edge. */
static kf_vec3 closest_on_face(const face *f, kf_vec3 p)
{
    const kf_vec3 *c = f->corners, normal = kf_cross(kf_sub(c[1], c[0]), kf_sub(c[2], c[0]));
    const double area = kf_dot(normal, normal);
    const bool thin = area < 1e-20;
    kf_vec3 best = c[0];
    bool within = true;
    for (int i = 0; i < 3; i++) {
        const kf_vec3 a = c[i], b = c[(i + 1) % 3];
        if (!thin && kf_dot(kf_cross(kf_sub(b, a), kf_sub(p, a)), normal) >= 0)
            continue;
        within = false;
        const kf_vec3 q = closest_on_edge(a, b, p);
        best = squared_distance(q, p) < squared_distance(best, p) ? q : best;
    }
    return within ? kf_sub(p, kf_scale(normal, kf_dot(kf_sub(p, c[0]), normal) / area)) : best;
}

typedef struct {
    const kf_enclosure *hull;
    kf_vec3 point;
    double *highest;
} height_job;

KF_INLINE void measure(const height_job *job)
{
    const kf_enclosure h = *job->hull;
    const kf_vec3 p = job->point;
    double highest = -INFINITY;
#pragma omp simd reduction(max : highest)
    for (int i = 0; i < h.face_count; i++) {
        const double height = h.x[i] * p.x + h.y[i] * p.y + h.z[i] * p.z - h.offset[i];
        h.heights[i] = height;
        highest = KF_MAX(highest, height);
    }
    *job->highest = highest;
}
KF_COMPILE_PER_ISA(measure, height_job);

/* Only faces that the point sees can hold the answer. The one that it is highest above is a good
 * first guess, after which the balls rule out nearly all others. */
static kf_vec3 closest_from_outside(const kf_enclosure *hull, kf_vec3 p, double highest)
{
    int first = 0;
    while (first < hull->face_count - 1 && hull->heights[first] < highest)
        first++;
    kf_vec3 best = closest_on_face(&hull->faces[first], p);
    double least = kf_distance(best, p);
    for (int i = 0; i < hull->face_count && least > highest + 1e-12; i++) {
        const face *f = &hull->faces[i];
        const double reach = least + f->radius;
        if (squared_distance(f->middle, p) > reach * reach || hull->heights[i] <= 0)
            continue;
        const kf_vec3 q = closest_on_face(f, p);
        if (squared_distance(q, p) < least * least) {
            best = q;
            least = kf_distance(q, p);
        }
    }
    return best;
}

double kf_enclosure_project(kf_enclosure *hull, kf_vec3 point, kf_vec3 *closest)
{
    const kf_vec3 local = to_local(hull, point), off = kf_sub(point, to_room(hull, local));
    const double lift = hull->rank < 3 ? kf_length(off) : 0, rounding = 1e-9;
    double highest = 0;
    measure_for[hull->isa](&(height_job){hull, local, &highest});
    const bool within_rim = highest <= rounding;
    *closest = point;
    if (!within_rim || lift > hull->thickness + rounding) {
        const kf_vec3 foot = within_rim ? local : closest_from_outside(hull, local, highest);
        const double kept = lift > hull->thickness ? hull->thickness / lift : 1;
        *closest = kf_add(to_room(hull, foot), kf_scale(off, hull->rank < 3 ? kept : 0));
    }
    return within_rim && lift <= KF_HULL_TOLERANCE ? KF_MIN(highest, 0)
                                                   : kf_distance(point, *closest);
}

int kf_enclosure_nearest(const kf_enclosure *hull, kf_vec3 point)
{
    int nearest = 0;
    double least = INFINITY;
    for (const corner *c = hull->corners; c < hull->corners + hull->corner_count; c++) {
        const double squared = squared_distance(c->position, point);
        if (squared < least) {
            least = squared;
            nearest = c->index;
        }
    }
    return nearest;
}
