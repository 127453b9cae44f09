#include "pan/wfs_rows.h"

#include <stdlib.h>

static const double taper_length = 1.5; /* metres: about a wavelength at 200 Hz */
static const double corner = 0.85;      /* the cosine of the least turn that ends a wall */

static void take_arrays(kf_wfs_row *row, int size, kf_pool *pool)
{
    row->padded = kf_round_up(size, KF_LANES);
    row->output = kf_pool_take(pool, row->padded, sizeof(int));
    row->run_end = kf_pool_take(pool, row->padded, sizeof(int));
    kf_wall_end *a = &row->ends[KF_BEFORE], *b = &row->ends[KF_AFTER];
    float **columns[] = {
        &row->x,         &row->y,      &row->z,    &row->normal_x, &row->normal_y, &row->share,
        &row->row_taper, &row->path,   &row->lead, &row->gains[0], &row->gains[1], &a->taper,
        &a->normal_x,    &a->normal_y, &a->offset, &b->taper,      &b->normal_x,   &b->normal_y,
        &b->offset,      &row->radius, &row->rho};
    for (int c = 0; c < KF_COUNT(columns); c++)
        *columns[c] = kf_pool_take(pool, row->padded, sizeof(float));
}

typedef struct {
    double metres; /* infinite if there is no end */
    int beyond;    /* the first loudspeaker behind it, or -1 */
} way_to_end;

/* From each loudspeaker to the end of its row, or to a turn whose cosine is below `sharp`. It walks
 * back from the ends; what that does not reach is a closed row. */
static way_to_end *ways_to_end(const kf_seat *seats, int count, int side, double sharp)
{
    way_to_end *ways = kf_alloc(count, sizeof *ways);
    bool *goes_on = kf_alloc(count, sizeof *goes_on);
    for (int i = 0; i < count; i++) {
        const int next = seats[i].neighbours[side];
        goes_on[i] = next >= 0 && kf_dot(seats[i].facing, seats[next].facing) > sharp;
        ways[i] = (way_to_end){INFINITY, i};
    }
    for (int end = 0; end < count; end++) {
        double metres = 0;
        for (int i = end; i >= 0 && goes_on[i] == (i != end); i = seats[i].neighbours[!side]) {
            ways[i] = (way_to_end){metres + seats[i].share / 2, seats[end].neighbours[side]};
            metres += seats[i].share;
            if (seats[i].neighbours[!side] == end)
                break;
        }
    }
    free(goes_on);
    return ways;
}

typedef struct {
    way_to_end *whole[2], *wall[2]; /* by side, and then by loudspeaker */
} all_ways;

/* A parabola that rises over at most a third of the stretch. */
static float taper(way_to_end end, way_to_end other)
{
    const double u = fmin(end.metres / fmin(taper_length, (end.metres + other.metres) / 3), 1);
    return (float)(u * (2 - u));
}

static void seat(kf_wfs_row *row, const kf_room *room, const kf_seat *seats, const all_ways *ways,
                 int i, int output)
{
    const int k = row->count++;
    const kf_vec3 p = kf_sub(room->speakers[i].position, room->centre);
    row->output[k] = output;
    /* The padding stands where the last one does, so that it is never the nearest. */
    for (int pad = k; pad < kf_round_up(row->count, KF_LANES); pad++) {
        row->x[pad] = (float)p.x;
        row->y[pad] = (float)p.y;
        row->z[pad] = (float)p.z;
        row->radius[pad] = (float)hypot(p.x, p.y);
        row->rho[pad] = (float)sqrt(kf_dot(p, p) + 0.01); /* never 0 */
    }
    row->normal_x[k] = (float)seats[i].facing.x;
    row->normal_y[k] = (float)seats[i].facing.y;
    row->share[k] = (float)seats[i].share;

    const way_to_end whole[] = {ways->whole[KF_BEFORE][i], ways->whole[KF_AFTER][i]};
    const way_to_end wall[] = {ways->wall[KF_BEFORE][i], ways->wall[KF_AFTER][i]};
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

static void find_runs(kf_wfs_row *row)
{
    for (int k = row->count - 1, end = row->count; k >= 0; k--) {
        row->run_end[k] = end;
        if (k > 0 && row->output[k] != row->output[k - 1] + 1)
            end = k;
    }
}

static void seat_all(kf_wfs_rows *rows, const kf_room *room, const kf_seat *seats, int first)
{
    all_ways ways;
    for (int side = KF_BEFORE; side <= KF_AFTER; side++) {
        ways.whole[side] = ways_to_end(seats, room->speaker_count, side, -2);
        ways.wall[side] = ways_to_end(seats, room->speaker_count, side, corner);
    }
    for (int i = 0; i < room->speaker_count; i++)
        if (seats[i].row >= 0)
            seat(&rows->rows[seats[i].row], room, seats, &ways, i, i - first);
    for (int r = 0; r < rows->count; r++)
        find_runs(&rows->rows[r]);
    for (int side = KF_BEFORE; side <= KF_AFTER; side++) {
        free(ways.whole[side]);
        free(ways.wall[side]);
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
    if (!pool->failed)
        seat_all(rows, room, found->seats, panner->first);
    for (int i = 0; i < own->count && !pool->failed; i++) {
        const float flat = hypotf(own->x[i], own->y[i]);
        rows->slant[i] = hypotf(flat, own->z[i]) - flat;
    }
    free(found);
    return pool->failed ? NULL : rows;
}
