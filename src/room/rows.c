#include "room/rows.h"

#include <stdlib.h>

#include "base/memory.h"
#include "room/nearby.h"

static const double steepest = 0.45;  /* the slope of a row: more than that of any raked hall */
static const double widest_gap = 3.5; /* in a row, in its spacings; a metre is always allowed */

static kf_vec3 level(kf_vec3 v)
{
    return (kf_vec3){v.x, v.y, 0};
}

static kf_vec3 facing(const kf_room *room, const kf_speaker *speaker)
{
    kf_vec3 way = level(speaker->normal);
    if (kf_length(way) < 1e-3)
        way = level(kf_sub(room->centre, speaker->position));
    return kf_scale(way, kf_length(way) < 1e-6 ? 0 : 1 / kf_length(way));
}

typedef struct {
    const kf_seat *seats;
    int from, side;
} look;

static double cost_in_row(const void *context, int k, kf_vec3 way)
{
    const look *l = context;
    const double gap = kf_length(level(way));
    const kf_vec3 both = kf_add(l->seats[l->from].facing, l->seats[k].facing);
    const bool fits = gap >= KF_SAME_PLACE && fabs(way.z) <= steepest * gap &&
                      kf_cross(way, both).z * (l->side == KF_AFTER ? 1 : -1) > 0.5 * gap;
    return fits ? gap + 4 * fabs(way.z) : INFINITY;
}

/* The nearest loudspeaker to one side that could be in the same row, or -1. */
static int beside(const kf_room *room, const kf_nearby *nearby, const kf_seat *seats, int i,
                  int side)
{
    return kf_nearby_cheapest(nearby, room->speakers[i].position, cost_in_row,
                              &(look){seats, i, side});
}

/* Metres to a neighbour, seen from above; 0 if there is none. */
static double gap_at(const kf_room *room, const kf_seat *seats, int i, int side)
{
    const int k = seats[i].neighbours[side];
    return k < 0 ? 0
                 : kf_length(level(kf_sub(room->speakers[k].position, room->speakers[i].position)));
}

static void link_neighbours(const kf_room *room, const kf_nearby *nearby, kf_seat *seats)
{
    for (int i = 0; i < room->speaker_count; i++) {
        const int k =
            room->speakers[i].role == KF_MAIN ? beside(room, nearby, seats, i, KF_AFTER) : -1;
        if (k >= 0 && beside(room, nearby, seats, k, KF_BEFORE) == i) {
            seats[i].neighbours[KF_AFTER] = k;
            seats[k].neighbours[KF_BEFORE] = i;
        }
    }
    for (int i = 0; i < room->speaker_count; i++) {
        const int k = seats[i].neighbours[KF_AFTER];
        if (k < 0)
            continue;
        const double usual =
            fmax(gap_at(room, seats, i, KF_BEFORE), gap_at(room, seats, k, KF_AFTER));
        if (usual > 0 && gap_at(room, seats, i, KF_AFTER) > fmax(widest_gap * usual, 1))
            seats[i].neighbours[KF_AFTER] = seats[k].neighbours[KF_BEFORE] = -1;
    }
}

/* Half of each gap, but a loudspeaker beside a hole does not make up for all of it. */
static double share_of(const kf_room *room, const kf_nearby *nearby, const kf_seat *seats, int i)
{
    const double a = gap_at(room, seats, i, KF_BEFORE), b = gap_at(room, seats, i, KF_AFTER);
    if (a > 0 && b > 0)
        return fmin((a + b) / 2, 2 * fmin(a, b));
    const double alone = a + b > 0 ? a + b : kf_nearby_distance(nearby, room->speakers[i].position);
    return alone > 0 ? alone : room->wfs.spacing;
}

static void add_row(kf_rows *rows, int member)
{
    const int row = rows->count < KF_MAX_ROWS ? rows->count++ : KF_MAX_ROWS - 1;
    for (int side = KF_BEFORE; side <= KF_AFTER; side++) {
        int i = side == KF_BEFORE ? member : rows->seats[member].neighbours[side];
        for (; i >= 0 && rows->seats[i].row < 0; i = rows->seats[i].neighbours[side]) {
            rows->seats[i].row = row;
            rows->spacings[row] +=
                (rows->seats[i].share - rows->spacings[row]) / ++rows->sizes[row];
        }
    }
}

kf_rows *kf_rows_find(const kf_room *room)
{
    kf_rows *rows = kf_alloc(1, sizeof *rows + room->speaker_count * sizeof *rows->seats);
    for (int i = 0; i < room->speaker_count; i++)
        rows->seats[i] = (kf_seat){-1, {-1, -1}, facing(room, &room->speakers[i]), 0};
    kf_nearby *nearby = kf_nearby_new(room);
    link_neighbours(room, nearby, rows->seats);
    for (int i = 0; i < room->speaker_count; i++)
        rows->seats[i].share = share_of(room, nearby, rows->seats, i);
    free(nearby);
    for (int i = 0; i < room->speaker_count; i++)
        if (room->speakers[i].role == KF_MAIN && rows->seats[i].row < 0)
            add_row(rows, i);
    return rows;
}
