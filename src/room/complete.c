#include "room/complete.h"

#include <stdlib.h>

#include "base/memory.h"
#include "room/hull.h"

static const double narrowest = 0.5; /* metres; an outline that is narrower is a wall */

static int by_direction(const void *a, const void *b)
{
    const kf_vec3 n = ((const kf_facet *)a)->normal, m = ((const kf_facet *)b)->normal;
    const double first = atan2(n.y, n.x), second = atan2(m.y, m.x);
    return (first > second) - (first < second);
}

/* The convex outline, anticlockwise; 0 corners if it leaves no room for anybody. */
static int outline(const kf_vec3 *points, int count, kf_vec3 corners[KF_MAX_CORNERS])
{
    kf_facet *edges = NULL;
    const int edge_count = kf_convex_hull(points, count, 2, &edges);
    if (edge_count)
        qsort(edges, edge_count, sizeof *edges, by_direction);
    const int step = edge_count / KF_MAX_CORNERS + 1;
    int made = 0;
    double width = INFINITY;
    for (int i = 0; i < edge_count; i += step) {
        const kf_vec3 a = points[edges[i].corners[0]], b = points[edges[i].corners[1]];
        corners[made++] = kf_cross(edges[i].normal, kf_sub(b, a)).z > 0 ? a : b;
        double depth = 0;
        for (int k = 0; k < count && depth < narrowest; k++)
            depth = fmax(depth, edges[i].offset - kf_dot(edges[i].normal, points[k]));
        width = fmin(width, depth);
    }
    free(edges);
    return width < narrowest ? 0 : made;
}

static void find_polygon(kf_room *room)
{
    kf_vec3 *points = kf_alloc(2 * room->speaker_count + 1, sizeof *points),
            corners[KF_MAX_CORNERS];
    int count = 0;
    for (int i = 0; i < room->speaker_count; i++)
        if (room->speakers[i].role == KF_MAIN)
            points[count++] = room->speakers[i].position;
    if (room->has_centre)
        points[count++] = room->centre;
    int made = outline(points, count, corners);
    if (made == 0) { /* a single wall: the room lies in front of it */
        for (const kf_speaker *s = room->speakers; s < room->speakers + room->speaker_count; s++)
            if (s->role == KF_MAIN)
                points[count++] = kf_add(s->position, kf_scale(s->normal, 2 * room->wfs.reference));
        made = outline(points, count, corners);
    }
    kf_room_set_polygon(room, corners, made);
    free(points);
}

void kf_room_complete(kf_room *room)
{
    if (room->polygon.count == 0)
        find_polygon(room);
    for (kf_speaker *s = room->speakers; s < room->speakers + room->speaker_count; s++) {
        const kf_vec3 inwards = kf_sub(room->centre, s->position);
        if (kf_length(s->normal) == 0 && kf_length(inwards) > 0)
            s->normal = kf_scale(inwards, 1 / kf_length(inwards));
        if (s->slope_cosine == 0)
            s->slope_cosine = 1;
    }
    if (room->node_count == 0)
        kf_room_merge_nodes(room);
}
