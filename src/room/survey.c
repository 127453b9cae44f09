#include "room/survey.h"

#include <stdlib.h>

#include "base/log.h"
#include "base/memory.h"

static bool is_main(const kf_room *room, int speaker)
{
    return room->speakers[speaker].role == KF_MAIN;
}

static double squared_distance(const kf_room *room, int a, int b)
{
    const kf_vec3 way = kf_sub(room->speakers[a].position, room->speakers[b].position);
    return kf_dot(way, way);
}

double kf_neighbour_distance(const kf_room *room, int speaker)
{
    double nearest = INFINITY;
    for (int i = 0; i < room->speaker_count; i++) {
        const double squared = squared_distance(room, i, speaker);
        if (is_main(room, i) && squared >= KF_SAME_PLACE * KF_SAME_PLACE)
            nearest = KF_MIN(nearest, squared);
    }
    return isinf(nearest) ? 0 : sqrt(nearest);
}

static int ascending(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

kf_spacing kf_room_spacing(const kf_room *room)
{
    double *all = kf_alloc(room->speaker_count + 1, sizeof *all);
    kf_nearby *nearby = kf_nearby_new(room);
    int count = 0;
    for (int i = 0; i < room->speaker_count; i++)
        if (is_main(room, i))
            all[count++] = kf_nearby_distance(nearby, room->speakers[i].position);
    free(nearby);
    qsort(all, count, sizeof *all, ascending);
    const kf_spacing spacing = {all[0], all[count / 2], all[KF_MAX(count - 1, 0)]};
    free(all);
    return spacing;
}

int kf_doubled_with(const kf_room *room, int speaker)
{
    for (int i = 0; i < speaker && is_main(room, speaker); i++)
        if (squared_distance(room, i, speaker) < KF_SAME_PLACE * KF_SAME_PLACE && is_main(room, i))
            return i;
    return -1;
}

void kf_warn_of_doubles(const kf_room *room)
{
    int count = 0, first = 0;
    for (int i = 0; i < room->speaker_count; i++)
        if (kf_doubled_with(room, i) >= 0 && count++ == 0)
            first = i;
    if (count)
        kf_log("warning: loudspeakers %d and %d stand in one place (%d doubled in all); see "
               "klangfeld room check",
               kf_doubled_with(room, first) + 1, first + 1, count);
}

/* From the outline, seen from above; negative outside. */
static double depth(const kf_polygon *polygon, kf_vec3 p)
{
    double nearest = INFINITY;
    for (int i = 0, before = polygon->count - 1; i < polygon->count; before = i++) {
        kf_vec3 edge = kf_sub(polygon->corners[i], polygon->corners[before]);
        kf_vec3 offset = kf_sub(p, polygon->corners[before]);
        edge.z = offset.z = 0;
        const double along = kf_dot(offset, edge), whole = kf_dot(edge, edge);
        const double share = along <= 0 ? 0 : along >= whole ? 1 : along / whole;
        const kf_vec3 way = kf_sub(offset, kf_scale(edge, share));
        nearest = KF_MIN(nearest, kf_dot(way, way));
    }
    return kf_polygon_contains(polygon, p) ? sqrt(nearest) : -sqrt(nearest);
}

bool kf_faces_outwards(const kf_room *room, int speaker)
{
    const double step = 0.25; /* metres: more than loudspeakers usually are off the outline */
    const kf_speaker *s = &room->speakers[speaker];
    const double level = hypot(s->normal.x, s->normal.y);
    if (s->role != KF_MAIN || room->polygon.count < 3 || level < 0.1)
        return false;
    const kf_vec3 forwards = kf_scale(s->normal, step / level);
    const double before = depth(&room->polygon, kf_add(s->position, forwards));
    /* One that hangs well inside, as in a dome, may face any way. */
    return before < step &&
           depth(&room->polygon, kf_sub(s->position, forwards)) > before + step / 2;
}

kf_box kf_room_extent(const kf_room *room)
{
    kf_box box = {room->centre, room->centre};
    int seen = 0;
    for (const kf_speaker *s = room->speakers; s < room->speakers + room->speaker_count; s++)
        if (s->role != KF_UNUSED)
            box = kf_box_include(seen++ ? box : (kf_box){s->position, s->position}, s->position);
    return box;
}

double kf_room_reach(const kf_room *room)
{
    double squared = 0;
    for (int i = 0; i < room->speaker_count; i++) {
        if (!is_main(room, i))
            continue;
        for (int k = 0; k < i; k++)
            if (is_main(room, k))
                squared = KF_MAX(squared, squared_distance(room, i, k));
        for (int k = 0; k < room->polygon.count; k++) {
            const kf_vec3 way = kf_sub(room->polygon.corners[k], room->speakers[i].position);
            squared = KF_MAX(squared, way.x * way.x + way.y * way.y);
        }
    }
    return sqrt(squared);
}
