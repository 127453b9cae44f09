/* A closed surface of triangles around the centre, with the loudspeakers among its vertices. */
#pragma once

#include "pan/panner.h"

typedef enum {
    KF_VERTEX_REAL,   /* its members are the loudspeakers in one direction */
    KF_VERTEX_FACE,   /* the centroid of its members, which are the vertices of a flat face */
    KF_VERTEX_HOLLOW, /* closes a hole; its members are the real vertices around it */
} kf_vertex_kind;

typedef struct {
    kf_vertex_kind kind;
    kf_vec3 point;
    double hollow;    /* how much of it is no loudspeaker: 0 to 1 */
    int first, count; /* of the mesh's members */
} kf_vertex;

typedef struct {
    int corners[3];
    int beyond[3]; /* the triangle across the edge opposite each corner */
} kf_triangle;

typedef struct {
    kf_vertex *vertices;
    kf_triangle *triangles; /* none if there are fewer than two directions */
    int *members;
    int vertex_count, triangle_count, member_count;
} kf_mesh;

kf_mesh kf_mesh_build(const kf_array *all);
void kf_mesh_free(kf_mesh *mesh);
