#include "pan/mesh.h"

#include <stdlib.h>

#include "pan/plane_fit.h"
#include "room/hull.h"

static const double at_centre = 1e-3;      /* metres */
static const double same_direction = 1e-3; /* radians */
static const double widest_pair = 170;     /* degrees */
/* A facet of the hull that passes this near to the centre spans a hole. A tetrahedron has 1/3. */
static const double hole = 0.25, sliver = 0.02;

typedef struct {
    double key;
    int index;
} ranked;

static int by_key(const void *a, const void *b)
{
    const ranked *p = a, *q = b;
    return p->key != q->key ? (p->key > q->key) - (p->key < q->key) : p->index - q->index;
}

static int first_from(const ranked *sorted, int count, double key)
{
    int low = 0;
    for (int high = count; low < high;) {
        const int middle = (low + high) / 2;
        if (sorted[middle].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static int add_vertex(kf_mesh *m, kf_vertex_kind kind, kf_vec3 point)
{
    m->vertices = kf_grow(m->vertices, m->vertex_count, sizeof *m->vertices);
    m->vertices[m->vertex_count] = (kf_vertex){kind, point, kind == KF_VERTEX_HOLLOW, 0, 0};
    return m->vertex_count++;
}

/* A vertex must get all its members in a row. */
static void add_member(kf_mesh *m, int vertex, int member)
{
    kf_vertex *v = &m->vertices[vertex];
    if (!v->count)
        v->first = m->member_count;
    m->members = kf_grow(m->members, m->member_count, sizeof *m->members);
    m->members[m->member_count++] = member;
    v->count++;
}

static int ascending(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

/* For the vertex that got the last members. */
static void drop_repeats(kf_mesh *m, int vertex)
{
    kf_vertex *v = &m->vertices[vertex];
    int *members = m->members + v->first, kept = 1;
    qsort(members, v->count, sizeof *members, ascending);
    for (int i = 1; i < v->count; i++)
        if (members[i] != members[kept - 1])
            members[kept++] = members[i];
    v->count = kept;
    m->member_count = v->first + kept;
}

static void add_triangle(kf_mesh *m, int a, int b, int c)
{
    m->triangles = kf_grow(m->triangles, m->triangle_count, sizeof *m->triangles);
    m->triangles[m->triangle_count++] = (kf_triangle){{a, b, c}, {0}};
}

/* Finds each triangle's neighbours: sorted, the two sides of an edge lie next to each other. */
static void connect(kf_mesh *m)
{
    const int count = 3 * m->triangle_count;
    ranked *edges = kf_alloc(count + 1, sizeof *edges);
    for (int e = 0; e < count; e++) {
        const int *corners = m->triangles[e / 3].corners;
        const int a = corners[(e + 1) % 3], b = corners[(e + 2) % 3];
        edges[e] = (ranked){(double)KF_MIN(a, b) * m->vertex_count + KF_MAX(a, b), e};
    }
    qsort(edges, count, sizeof *edges, by_key);
    for (int e = 0; e + 1 < count; e++) {
        const int a = edges[e].index, b = edges[e + 1].index;
        if (edges[e].key == edges[e + 1].key) {
            m->triangles[a / 3].beyond[a % 3] = b / 3;
            m->triangles[b / 3].beyond[b % 3] = a / 3;
        }
    }
    free(edges);
}

/* One vertex per direction, flattened along `axis` unless that is 0. A flattened vertex stays
 * shorter than 1, which keeps the azimuth of the velocity vector right. */
static void add_speakers(kf_mesh *m, const kf_vec3 *positions, const ranked *speakers, int count,
                         kf_vec3 axis)
{
    kf_vec3 *points = kf_alloc(count, sizeof *points), *units = kf_alloc(count, sizeof *units);
    bool *taken = kf_alloc(count, sizeof *taken);
    /* Sorted along a line that no layout favours, equal directions are near each other. */
    const kf_vec3 line = kf_polar(31, 23, 1);
    ranked *order = kf_alloc(count, sizeof *order);
    for (int i = 0; i < count; i++) {
        const kf_vec3 direction = kf_normalised(positions[i]);
        points[i] = kf_sub(direction, kf_scale(axis, kf_dot(direction, axis)));
        units[i] = kf_normalised(points[i]);
        order[i] = (ranked){kf_dot(units[i], line), i};
    }
    qsort(order, count, sizeof *order, by_key);
    for (int i = 0; i < count; i++) {
        if (taken[i])
            continue;
        const int vertex = add_vertex(m, KF_VERTEX_REAL, points[i]);
        kf_vec3 sum = {0};
        double length = 0;
        const double key = kf_dot(units[i], line), window = 1.01 * same_direction;
        for (int at = first_from(order, count, key - window);
             at < count && order[at].key <= key + window; at++) {
            const int j = order[at].index;
            if (taken[j] || kf_distance(units[i], units[j]) > same_direction)
                continue;
            taken[j] = true;
            add_member(m, vertex, speakers[j].index);
            sum = kf_add(sum, points[j]);
            length += kf_length(points[j]);
        }
        m->vertices[vertex].point =
            kf_scale(kf_normalised(sum), length / m->vertices[vertex].count);
    }
    free(points);
    free(units);
    free(taken);
    free(order);
}

/* Each pair of neighbours makes a triangle with either pole. */
static void span_ring(kf_mesh *m, kf_vec3 axis)
{
    const int count = m->vertex_count;
    const kf_vec3 u = kf_normalised(m->vertices[0].point), v = kf_cross(axis, u);
    ranked *order = kf_alloc(count, sizeof *order);
    for (int i = 0; i < count; i++)
        order[i] =
            (ranked){atan2(kf_dot(m->vertices[i].point, v), kf_dot(m->vertices[i].point, u)), i};
    qsort(order, count, sizeof *order, by_key);
    const int top = add_vertex(m, KF_VERTEX_HOLLOW, axis);
    const int bottom = add_vertex(m, KF_VERTEX_HOLLOW, kf_scale(axis, -1));
    for (int i = 0; i < count; i++) {
        const ranked next = order[(i + 1) % count];
        const double gap = next.key - order[i].key + (i + 1 == count ? 2 * M_PI : 0);
        int from = order[i].index;
        if (gap > kf_radians(widest_pair + 0.01)) {
            const double angle = order[i].key + gap / 2;
            const int middle = add_vertex(m, KF_VERTEX_HOLLOW,
                                          kf_add(kf_scale(u, cos(angle)), kf_scale(v, sin(angle))));
            add_triangle(m, from, middle, top);
            add_triangle(m, from, middle, bottom);
            from = middle;
        }
        add_triangle(m, from, next.index, top);
        add_triangle(m, from, next.index, bottom);
    }
    free(order);
}

/* Puts a vertex over the worst facet, and for symmetry over its equals. False if none is needed. */
static bool plug_holes(kf_mesh *m, const kf_facet *facets, int count, bool among_real_only)
{
    const int before = m->vertex_count;
    double worst = 1;
    for (int pass = 0; pass < 2; pass++) {
        for (const kf_facet *f = facets; f < facets + count; f++) {
            bool real = among_real_only;
            for (int c = 0; c < 3; c++)
                real = real && m->vertices[f->corners[c]].kind == KF_VERTEX_REAL;
            if (f->offset > (real ? hole : sliver))
                continue;
            worst = fmin(worst, f->offset);
            bool wanted = pass == 1 && f->offset < worst + 1e-6;
            for (int v = before; v < m->vertex_count && wanted; v++)
                wanted = kf_distance(m->vertices[v].point, f->normal) > 0.01;
            if (wanted)
                add_vertex(m, KF_VERTEX_HOLLOW, f->normal);
        }
    }
    /* Equals on the same side span one hole, and get one vertex between them. */
    kf_vec3 mean = {0};
    for (int v = before; v < m->vertex_count; v++)
        mean = kf_add(mean, kf_scale(m->vertices[v].point, 1.0 / (m->vertex_count - before)));
    if (kf_length(mean) > 0.9) {
        m->vertices[before].point = kf_normalised(mean);
        m->vertex_count = before + 1;
    }
    return m->vertex_count > before;
}

/* The hull of the vertices, with as many more as it takes to enclose the centre. */
static int closed_hull(kf_mesh *m, kf_facet **facets)
{
    for (int round = 0;; round++) {
        const int vertices = m->vertex_count;
        kf_vec3 *points = kf_alloc(vertices, sizeof *points);
        for (int i = 0; i < vertices; i++)
            points[i] = m->vertices[i].point;
        const kf_vec3 mean = kf_mean_point(points, vertices);
        const kf_vec3 normal = kf_fit_plane(points, vertices, mean);
        const int count = kf_convex_hull(points, vertices, 3, facets);
        free(points);
        if (round == 16 || (count && !plug_holes(m, *facets, count, round < 8)))
            return count;
        if (!count) /* all in one plane */
            add_vertex(m, KF_VERTEX_HOLLOW, kf_scale(normal, kf_dot(normal, mean) > 0 ? -1 : 1));
        free(*facets);
    }
}

/* A thin facet has no exact normal, so its corners may lie in the other's plane instead. */
static bool lies_in(const kf_mesh *m, const kf_facet *a, const kf_facet *b)
{
    double off = 0;
    for (int c = 0; c < 3; c++)
        off = fmax(off, fabs(kf_dot(m->vertices[a->corners[c]].point, b->normal) - b->offset));
    return off < 3e-7 || kf_distance(a->normal, b->normal) < 5e-4;
}

/* Lists the facets in one plane with the first, and marks them with its number plus 1. */
static int gather_face(const kf_mesh *hull, const kf_facet *facets, int first, int *marks,
                       int *face)
{
    int count = 0;
    face[count++] = first;
    marks[first] = first + 1;
    for (int i = 0; i < count; i++) {
        for (int c = 0; c < 3; c++) {
            const int next = hull->triangles[face[i]].beyond[c];
            const kf_facet *a = &facets[face[i]], *b = &facets[next];
            if (!marks[next] && (lies_in(hull, a, b) || lies_in(hull, b, a))) {
                marks[next] = first + 1;
                face[count++] = next;
            }
        }
    }
    return count;
}

static int add_centroid(kf_mesh *m, const kf_facet *facets, const int *face, int count)
{
    const int index = add_vertex(m, KF_VERTEX_FACE, (kf_vec3){0});
    for (int i = 0; i < 3 * count; i++)
        add_member(m, index, facets[face[i / 3]].corners[i % 3]);
    drop_repeats(m, index);
    kf_vertex *centroid = &m->vertices[index];
    for (int i = 0; i < centroid->count; i++) {
        const kf_vertex *corner = &m->vertices[m->members[centroid->first + i]];
        centroid->point = kf_add(centroid->point, kf_scale(corner->point, 1.0 / centroid->count));
        centroid->hollow += corner->hollow / centroid->count;
    }
    return index;
}

/* Any diagonal of a flat face would favour one side, so it becomes a fan around its centroid. */
static void span_hull(kf_mesh *m)
{
    kf_facet *facets;
    const int count = closed_hull(m, &facets);
    kf_mesh hull = {.vertex_count = m->vertex_count};
    for (int f = 0; f < count; f++)
        add_triangle(&hull, facets[f].corners[0], facets[f].corners[1], facets[f].corners[2]);
    connect(&hull);
    int *marks = kf_alloc(count + 1, sizeof *marks), *face = kf_alloc(count + 1, sizeof *face);
    for (int f = 0; f < count; f++) {
        if (marks[f])
            continue;
        hull.vertices = m->vertices;
        const int size = gather_face(&hull, facets, f, marks, face);
        if (size == 1) {
            add_triangle(m, facets[f].corners[0], facets[f].corners[1], facets[f].corners[2]);
            continue;
        }
        const int centroid = add_centroid(m, facets, face, size);
        for (int e = 0; e < 3 * size; e++) {
            const kf_triangle *t = &hull.triangles[face[e / 3]];
            if (marks[t->beyond[e % 3]] != f + 1)
                add_triangle(m, t->corners[(e + 1) % 3], t->corners[(e + 2) % 3], centroid);
        }
    }
    free(hull.triangles);
    free(facets);
    free(marks);
    free(face);
}

static void find_rim(kf_mesh *m, int vertex)
{
    for (const kf_triangle *t = m->triangles; t < m->triangles + m->triangle_count; t++)
        if (t->corners[0] == vertex || t->corners[1] == vertex || t->corners[2] == vertex)
            for (int c = 0; c < 3; c++)
                if (m->vertices[t->corners[c]].kind == KF_VERTEX_REAL)
                    add_member(m, vertex, t->corners[c]);
    if (!m->vertices[vertex].count)
        for (int v = 0; m->vertices[v].kind == KF_VERTEX_REAL; v++)
            add_member(m, vertex, v);
    drop_repeats(m, vertex);
}

kf_mesh kf_mesh_build(const kf_array *all)
{
    kf_mesh m = {0};
    ranked *speakers = kf_alloc(all->count + 1, sizeof *speakers);
    int count = 0;
    for (int i = 0; i < all->count; i++) {
        const double distance = kf_length((kf_vec3){all->x[i], all->y[i], all->z[i]});
        if (all->is_main[i] > 0 && distance > at_centre)
            speakers[count++] = (ranked){distance, i};
    }
    /* Nearest first, so that those in one direction are grouped alike on the left and right. */
    qsort(speakers, count, sizeof *speakers, by_key);
    kf_vec3 *positions = kf_alloc(count + 1, sizeof *positions), axis = {0};
    for (int i = 0; i < count; i++) {
        const int s = speakers[i].index;
        positions[i] = (kf_vec3){all->x[s], all->y[s], all->z[s]};
    }
    const bool ring = count && kf_is_ring(positions, count, &axis);
    if (count)
        add_speakers(&m, positions, speakers, count, ring ? axis : (kf_vec3){0});
    if (m.vertex_count > 1 && ring)
        span_ring(&m, axis);
    else if (m.vertex_count > 1)
        span_hull(&m);
    connect(&m);
    for (int v = 0; v < m.vertex_count; v++)
        if (m.vertices[v].kind == KF_VERTEX_HOLLOW)
            find_rim(&m, v);
    free(speakers);
    free(positions);
    return m;
}

void kf_mesh_free(kf_mesh *mesh)
{
    free(mesh->vertices);
    free(mesh->triangles);
    free(mesh->members);
}
