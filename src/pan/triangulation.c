#include "pan/triangulation.h"

#include <string.h>

#include "pan/mesh.h"

/* Once a hollow vertex has this share of a direction, its whole rim fades in. */
static const double near_pole = 0.75;

typedef struct {
    kf_vec3 rows[3]; /* the inverse of the matrix of a triangle's corners */
} base;

struct kf_triangulation {
    kf_mesh mesh;
    base *bases;
    int side, *starts; /* a triangle for each cell of a cube around the centre */
    int count;
    const float *is_main;
};

/* Writes the corners' weights, and returns the corner with the least. */
static int solve(const base *b, kf_vec3 direction, double weights[3])
{
    for (int c = 0; c < 3; c++)
        weights[c] = kf_dot(b->rows[c], direction);
    const int least = weights[1] < weights[0];
    return weights[2] < weights[least] ? 2 : least;
}

/* Walks from a triangle to the one that holds the direction. */
static int walk(const kf_triangulation *t, int at, kf_vec3 direction, double weights[3])
{
    for (int step = 0; step < t->mesh.triangle_count; step++) {
        const int least = solve(&t->bases[at], direction, weights);
        if (weights[least] > -1e-9)
            return at;
        at = t->mesh.triangles[at].beyond[least];
    }
    /* Only a Delaunay mesh rules out a walk in circles, and the fans make ours not quite one. */
    double best = -INFINITY;
    for (int i = 0; i < t->mesh.triangle_count; i++) {
        const int least = solve(&t->bases[i], direction, weights);
        if (weights[least] > best) {
            best = weights[least];
            at = i;
        }
    }
    solve(&t->bases[at], direction, weights);
    return at;
}

/* The direction's largest component must be 1 or -1. */
static int cell_of(int side, kf_vec3 direction)
{
    const double d[] = {direction.x, direction.y, direction.z};
    int axis = fabs(d[1]) > fabs(d[0]);
    axis = fabs(d[2]) > fabs(d[axis]) ? 2 : axis;
    int cell = 2 * axis + (d[axis] < 0);
    for (int i = 1; i < 3; i++)
        cell = cell * side + (int)kf_clamp((d[(axis + i) % 3] + 1) / 2 * side, 0, side - 1);
    return cell;
}

static kf_vec3 middle_of(int side, int cell)
{
    const int face = cell / (side * side), axis = face / 2, row = cell / side % side;
    double d[3] = {0};
    d[axis] = face % 2 ? -1 : 1;
    d[(axis + 1) % 3] = (2.0 * row + 1) / side - 1;
    d[(axis + 2) % 3] = (2.0 * (cell % side) + 1) / side - 1;
    return (kf_vec3){d[0], d[1], d[2]};
}

static base invert(const kf_mesh *mesh, const int corners[3])
{
    base b;
    for (int c = 0; c < 3; c++) {
        const kf_vec3 across = kf_cross(mesh->vertices[corners[(c + 1) % 3]].point,
                                        mesh->vertices[corners[(c + 2) % 3]].point);
        const double volume = kf_dot(across, mesh->vertices[corners[c]].point);
        b.rows[c] = kf_scale(across, 1 / copysign(fmax(fabs(volume), 1e-18), volume));
    }
    return b;
}

static void *keep(kf_pool *pool, const void *from, int count, size_t size)
{
    void *to = kf_pool_take(pool, count + 1, size);
    return to && count ? memcpy(to, from, count * size) : to;
}

kf_triangulation *kf_triangulate(const kf_array *all, kf_pool *pool)
{
    kf_triangulation *t = kf_pool_take(pool, 1, sizeof *t);
    if (pool->failed)
        return NULL;
    kf_mesh mesh = kf_mesh_build(all);
    t->mesh = mesh;
    t->mesh.vertices = keep(pool, mesh.vertices, mesh.vertex_count, sizeof(kf_vertex));
    t->mesh.triangles = keep(pool, mesh.triangles, mesh.triangle_count, sizeof(kf_triangle));
    t->mesh.members = keep(pool, mesh.members, mesh.member_count, sizeof(int));
    kf_mesh_free(&mesh);
    t->count = all->count;
    t->is_main = keep(pool, all->is_main, all->count, sizeof(float));
    t->side = (int)kf_clamp(2 * sqrt(t->mesh.triangle_count), 1, 64);
    const int cells = 6 * t->side * t->side;
    t->starts = kf_pool_take(pool, cells, sizeof(int));
    t->bases = kf_pool_take(pool, t->mesh.triangle_count + 1, sizeof(base));
    if (pool->failed || !t->mesh.triangles)
        return NULL;
    for (int i = 0; i < t->mesh.triangle_count; i++)
        t->bases[i] = invert(&t->mesh, t->mesh.triangles[i].corners);
    double weights[3];
    for (int cell = 0, at = 0; cell < cells; cell++)
        t->starts[cell] = at = walk(t, at, middle_of(t->side, cell), weights);
    return t;
}

static void add_real(const kf_mesh *mesh, const kf_vertex *v, double weight, float *weights)
{
    for (int i = 0; i < v->count; i++)
        weights[mesh->members[v->first + i]] += (float)(weight / v->count);
}

/* Adds `real` if the vertex is real, and `hollow` to its rim if it is hollow. */
static void add_corner(const kf_mesh *mesh, const kf_vertex *v, double real, double hollow,
                       float *weights)
{
    if (v->kind == KF_VERTEX_REAL)
        add_real(mesh, v, real, weights);
    else if (hollow > 0)
        for (int i = 0; i < v->count; i++)
            add_real(mesh, &mesh->vertices[mesh->members[v->first + i]], hollow / sqrt(v->count),
                     weights);
}

void kf_triangulation_weigh(const kf_triangulation *t, kf_vec3 direction, float *weights)
{
    const kf_mesh *mesh = &t->mesh;
    if (!mesh->triangle_count) {
        memcpy(weights, t->is_main, t->count * sizeof *weights);
        return;
    }
    memset(weights, 0, t->count * sizeof *weights);
    const double level = KF_MAX(fabs(direction.x), fabs(direction.y));
    const double size = KF_MAX(level, fabs(direction.z));
    const bool valid = size > 1e-100 && isfinite(direction.x + direction.y + direction.z);
    direction = valid ? kf_scale(direction, 1 / size) : (kf_vec3){0, 1, 0};

    double w[3], sum = 1e-300, hollow = 0;
    const int *corners =
        mesh->triangles[walk(t, t->starts[cell_of(t->side, direction)], direction, w)].corners;
    for (int c = 0; c < 3; c++) {
        w[c] = w[c] > 1e-12 ? w[c] : 0;
        sum += w[c];
        hollow += w[c] * mesh->vertices[corners[c]].hollow;
    }
    /* Dropping the hollow part moves a direction to the rim. At the pole that would leave nothing,
     * and jump from one side to the other. */
    const double rim = kf_ease((float)((hollow / sum - near_pole) / (1 - near_pole)));
    const double to_real = rim < 1 ? (1 - rim) / (sum - hollow) : 0;
    const double to_hollow = rim > 0 ? rim / hollow : 0;
    for (int c = 0; c < 3; c++) {
        const kf_vertex *v = &mesh->vertices[corners[c]];
        if (v->kind != KF_VERTEX_FACE)
            add_corner(mesh, v, w[c] * to_real, w[c] * to_hollow, weights);
        else
            for (int i = 0; i < v->count; i++)
                add_corner(mesh, &mesh->vertices[mesh->members[v->first + i]],
                           w[c] * to_real / v->count, w[c] * to_hollow / v->count, weights);
    }
}

void kf_triangulation_pan(const kf_triangulation *t, kf_vec3 direction, float *gains)
{
    kf_triangulation_weigh(t, direction, gains);
    float power = 1e-30F;
#pragma omp simd reduction(+ : power)
    for (int i = 0; i < t->count; i++)
        power += gains[i] * gains[i];
    const float scale = 1 / sqrtf(power);
#pragma omp simd
    for (int i = 0; i < t->count; i++)
        gains[i] *= scale;
}
