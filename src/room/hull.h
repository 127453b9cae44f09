/* Convex hulls, by Qhull. */
#pragma once

#include "base/vec3.h"

/* A triangle, or in two dimensions an edge, of which the third corner is not used. */
typedef struct {
    int corners[3]; /* indices of points */
    kf_vec3 normal; /* a unit vector, outwards */
    double offset;  /* the facet lies where normal . x = offset */
} kf_facet;

/* The hull in 3 dimensions, or in 2, where z is ignored. Returns the number of facets, which are to
 * be freed; 0 if the points do not span so many dimensions. */
int kf_convex_hull(const kf_vec3 *points, int count, int dimensions, kf_facet **facets);
