#include "room/hull.h"

#include <libqhull_r/qhull_ra.h>

#include "base/memory.h"

static int collect(qhT *qh, int dimensions, kf_facet **facets)
{
    *facets = kf_alloc(qh->num_facets, sizeof **facets);
    int count = 0;
    for (const facetT *from = qh->facet_list; from && from->next; from = from->next) {
        kf_facet *to = &(*facets)[count++];
        for (int i = 0; i < dimensions; i++)
            to->corners[i] = qh_pointid(qh, SETelemt_(from->vertices, i, vertexT)->point);
        to->normal =
            (kf_vec3){from->normal[0], from->normal[1], dimensions == 3 ? from->normal[2] : 0};
        to->offset = -from->offset;
    }
    return count;
}

int kf_convex_hull(const kf_vec3 *points, int count, int dimensions, kf_facet **facets)
{
    *facets = NULL;
    FILE *complaints = count > dimensions ? fopen("/dev/null", "we") : NULL;
    if (!complaints)
        return 0;
    coordT *coordinates = kf_alloc((size_t)count * dimensions, sizeof *coordinates);
    for (int i = 0; i < count; i++)
        memcpy(coordinates + i * dimensions, &points[i], dimensions * sizeof *coordinates);
    qhT *qh = kf_alloc(1, sizeof *qh);
    qh_zero(qh, complaints);
    char options[] = "qhull Qt Q5"; /* triangles only; no outer planes, which cost quadratic time */
    const bool ok =
        qh_new_qhull(qh, dimensions, count, coordinates, False, options, NULL, complaints) == 0;
    const int facet_count = ok ? collect(qh, dimensions, facets) : 0;
    qh_freeqhull(qh, !qh_ALL);
    qh_memfreeshort(qh, &(int){0}, &(int){0});
    free(qh);
    free(coordinates);
    fclose(complaints);
    return facet_count;
}
