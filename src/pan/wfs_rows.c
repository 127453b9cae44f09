#include "pan/wfs_rows.h"

#include <stdlib.h>

static const double taper_length = 1.5; /* metres: about a wavelength at 200 Hz */
static const double corner = 0.85;      /* the cosine of the least turn that ends a wall */

static void take_arrays(kf_wfs_row *row, int size, kf_pool *pool)
{
    row->padded = kf_round_up(size, KF_LANES);
    row->output = kf_pool_take(pool, row->padded, sizeof(int));
    kf_wall_end *a = &row->ends[KF_BEFORE], *b = &row->ends[KF_AFTER];
    float **columns[] = {&row->x,        &row->y,        &row->z,         &row->normal_x,
                         &row->normal_y, &row->share,    &row->row_taper, &row->path,
                         &row->lead,     &row->gains[0], &row->gains[1],  &a->taper,
                         &a->normal_x,   &a->normal_y,   &a->offset,      &b->taper,
                         &b->normal_x,   &b->normal_y,   &b->offset};
    for (int c = 0; c < KF_COUNT(columns); c++)
        *columns[c] = kf_pool_take(pool, row->padded, sizeof(float));
}

typedef struct {
    double metres; /* infinite if there is no end */
    int beyond;    /* the first loudspeaker behind it, or -1 */
} way_to_end;

/* Follows a row to its end, or to a turn whose cosine is below `sharp`. */
static way_to_end walk(const kf_seat *seats, int from, int side, double sharp)
{
    way_to_end way = {seats[from].share / 2, seats[from].neighbours[side]};
    for (int i = from; way.beyond >= 0 && kf_dot(seats[i].facing, seats[way.beyond].facing) > sharp;
         way.beyond = seats[i].neighbours[side]) {
        i = way.beyond;
        way.metres += i == from ? INFINITY : seats[i].share;
        if (i == from)
            break;
    }
    return way;
}

/* A parabola that rises over at most a third of the stretch. */
static float taper(way_to_end end, way_to_end other)
{
    const double u = fmin(end.metres / fmin(taper_length, (end.metres + other.metres) / 3), 1);
    return (float)(u * (2 - u));
}

static void seat(kf_wfs_row *row, const kf_room *room, const kf_seat *seats, int i, int output)
{
    const int k = row->count++;
    const kf_vec3 p = kf_sub(room->speakers[i].position, room->centre);
    row->output[k] = output;
    /* The padding stands where the last one does, so that it is never the nearest. */
    for (int pad = k; pad < kf_round_up(row->count, KF_LANES); pad++) {
        row->x[pad] = (float)p.x;
        row->y[pad] = (float)p.y;
        row->z[pad] = (float)p.z;
    }
    row->normal_x[k] = (float)seats[i].facing.x;
    row->normal_y[k] = (float)seats[i].facing.y;
    row->share[k] = (float)seats[i].share;

    const way_to_end whole[] = {walk(seats, i, KF_BEFORE, -2), walk(seats, i, KF_AFTER, -2)};
    const way_to_end wall[] = {walk(seats, i, KF_BEFORE, corner), walk(seats, i, KF_AFTER, corner)};
    row->row_taper[k] = taper(whole[0], whole[1]) * taper(whole[1], whole[0]);
    for (int side = KF_BEFORE; side <= KF_AFTER; side++) {
        const kf_wall_end *end = &row->ends[side];
        const int next = wall[side].beyond;
        end->taper[k] = taper(wall[side], wall[!side]);
        if (next < 0)
            continue;
        end->normal_x[k] = (float)seats[next].facing.x;
        end->normal_y[k] = (float)seats[next].facing.y;
        end->offset[k] =
            (float)kf_dot(kf_sub(room->speakers[next].position, room->centre), seats[next].facing);
    }
}

kf_wfs_rows *kf_wfs_rows_new(const kf_room *room, const kf_panner *panner, kf_pool *pool)
{
    kf_wfs_rows *rows = kf_pool_take(pool, 1, sizeof *rows);
    if (!rows)
        return NULL;
    kf_rows *found = kf_rows_find(room);
    rows->count = found->count;
    for (int r = 0; r < found->count; r++) {
        take_arrays(&rows->rows[r], found->sizes[r], pool);
        rows->rows[r].spacing = (float)found->spacings[r];
    }
    const kf_array *own = &panner->array;
    rows->slant = kf_pool_take(pool, own->padded, sizeof(float));
    for (int i = 0; i < room->speaker_count && !pool->failed; i++)
        if (found->seats[i].row >= 0)
            seat(&rows->rows[found->seats[i].row], room, found->seats, i, i - panner->first);
    for (int i = 0; i < own->count && !pool->failed; i++) {
        const float flat = hypotf(own->x[i], own->y[i]);
        rows->slant[i] = hypotf(flat, own->z[i]) - flat;
    }
    free(found);
    return pool->failed ? NULL : rows;
}
