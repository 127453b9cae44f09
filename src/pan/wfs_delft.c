/* The driving functions are Verheijen's (Delft, 1997), and the rows are Montag's multiple line
 * arrays (2011). All geometry is seen from above; height only chooses among the rows. */
#include "pan/wfs_delft.h"

#include "pan/wfs_rows.h"

enum { SPREADING, FOCUSED };

static const double plane_distance = 1e5; /* metres; a point so far away makes a plane wave */
static const double head_room = 0.7;      /* metres from the listener within which level stays */
static const float turning_range = 0.3F;  /* metres from the listener over which a focus turns */

/* What one wave of one row gives at its reference point, with gains as they come from the law. */
typedef struct {
    float coherent, power; /* sums; see coherence() */
    float height;          /* of the loudspeakers, summed with the weights of `coherent` */
} arrival;

typedef struct {
    const kf_wfs_row *row;
    float x, y, distance; /* the source, from the centre */
    float listener_x, listener_y;
    bool plane;
    float *outside; /* result: from 0 for a source in front of the row to 1 behind it */
    arrival *arrivals;
} row_job;

/* r - |s|, as (r^2 - |s|^2) / (r + |s|): no digits cancel far away. */
KF_INLINE float lead_of(float x, float y, float sx, float sy, float r, float distance)
{
    return (x * (x - 2 * sx) + y * (y - 2 * sy)) / (r + distance + 1e-9F);
}

/* Metres by which the source is behind the loudspeakers that are nearest to it. */
KF_INLINE float find_depth(const row_job *job)
{
    const row_job j = *job;
    const kf_wfs_row a = *j.row;
    const float per_spacing = 1 / a.spacing;
    float nearest = INFINITY, depth = 0, total = 1e-30F;
#pragma omp simd reduction(min : nearest)
    for (int i = 0; i < a.padded; i++) {
        const float dx = a.x[i] - j.x, dy = a.y[i] - j.y;
        a.path[i] = sqrtf(dx * dx + dy * dy);
        a.lead[i] = lead_of(a.x[i], a.y[i], j.x, j.y, a.path[i], j.distance);
        nearest = KF_MIN(nearest, a.lead[i]);
    }
#pragma omp simd reduction(+ : depth, total)
    for (int i = 0; i < a.padded; i++) {
        const float further = (a.lead[i] - nearest) * per_spacing, u = 1 + further * further;
        const float weight = a.share[i] / (u * u);
        depth += weight * ((a.x[i] - j.x) * a.normal_x[i] + (a.y[i] - j.y) * a.normal_y[i]);
        total += weight;
    }
    return depth / total;
}

/* Metres by which arrivals may differ and still add up: a radian at 900 Hz, or more for wide rows.
 */
KF_INLINE float coherence_length(const kf_wfs_row *row)
{
    return KF_MAX(0.06F, 0.3F * row->spacing);
}

/* Weights an arrival that is late by so many coherence lengths w. The weighted sum of the arrivals,
 * over pi sqrt(w), has the same stationary-phase limit as the filtered field, at any frequency. */
KF_INLINE float coherence(float lateness)
{
    return 1 / (1 + lateness * lateness);
}

/* Times `behind`, which saves a division. */
KF_INLINE float wall_taper(const kf_wall_end *end, int i, float x, float y, float behind)
{
    const float next = end->offset[i] - x * end->normal_x[i] - y * end->normal_y[i];
    return end->taper[i] * behind + (1 - end->taper[i]) * kf_clampf(next, 0, behind);
}

/* gain = share taper cos sqrt(rho / (r (r + rho))), with rho the distance to the centre. */
KF_INLINE void spread(const row_job *job)
{
    const row_job j = *job;
    const kf_wfs_row a = *j.row;
    const float per_length = 1 / coherence_length(&a);
    float coherent = 0, power = 0, height = 0;
#pragma omp simd reduction(+ : coherent, power, height)
    for (int i = 0; i < a.padded; i++) {
        const float behind = KF_MAX(
            (a.x[i] - j.x) * a.normal_x[i] + (a.y[i] - j.y) * a.normal_y[i] + a.spacing / 2, 0);
        const float taper = wall_taper(&a.ends[KF_BEFORE], i, j.x, j.y, behind) *
                            wall_taper(&a.ends[KF_AFTER], i, j.x, j.y, behind);
        const float rho = a.rho[i], r = KF_MAX(a.path[i], a.spacing / 2);
        const float heard =
            a.share[i] * taper / ((behind + 1e-9F) * r * sqrtf(rho * r * (r + rho)));
        const float counted = heard * coherence((a.lead[i] + a.radius[i]) * per_length);
        a.gains[SPREADING][i] = heard * rho;
        coherent += counted;
        power += heard * heard;
        height += counted * a.z[i];
    }
    j.arrivals[SPREADING] = (arrival){coherent, power, height};
}

/* gain = share window cos sqrt(rho / r), with rho the distance to the listener. The window picks
 * the loudspeakers whose sound goes on to the listener after the focus; at the listener, all. */
KF_INLINE void focus(const row_job *job)
{
    const row_job j = *job;
    const kf_wfs_row a = *j.row;
    const float per_length = 1 / coherence_length(&a);
    const float to_x = j.listener_x - j.x, to_y = j.listener_y - j.y;
    const float onward = sqrtf(to_x * to_x + to_y * to_y);
    const float per_onward = 1 / sqrtf(onward * onward + turning_range * turning_range);
    float *aim = a.gains[FOCUSED], best = -1, coherent = 0, power = 0, height = 0;
#pragma omp simd reduction(max : best)
    for (int i = 0; i < a.padded; i++) {
        /* The wave is taken to come from a little behind the loudspeaker, even when the source is
         * on it. */
        const float dx = j.x - a.x[i] + a.spacing * a.normal_x[i];
        const float dy = j.y - a.y[i] + a.spacing * a.normal_y[i];
        const float cosine =
            (dx * to_x + dy * to_y) * per_onward / sqrtf(dx * dx + dy * dy + 1e-6F);
        aim[i] = a.share[i] > 0 ? cosine : -1;
        best = KF_MAX(best, aim[i]);
    }
#pragma omp simd reduction(+ : coherent, power, height)
    for (int i = 0; i < a.padded; i++) {
        const float ahead = KF_MAX(
            (j.x - a.x[i]) * a.normal_x[i] + (j.y - a.y[i]) * a.normal_y[i] + a.spacing / 2, 0);
        const float window = a.row_taper[i] * kf_ease(2 * (aim[i] - best) + 1.6F);
        const float dx = a.x[i] - j.listener_x, dy = a.y[i] - j.listener_y;
        const float flat = dx * dx + dy * dy, rho = sqrtf(flat + a.z[i] * a.z[i] + 0.01F);
        const float r = KF_MAX(a.path[i], a.spacing / 2);
        const float heard = a.share[i] * window * ahead / (r * sqrtf(rho * r));
        const float counted = heard * coherence((sqrtf(flat) - a.path[i] - onward) * per_length);
        a.gains[FOCUSED][i] = heard * rho;
        coherent += counted;
        power += heard * heard;
        height += counted * a.z[i];
    }
    j.arrivals[FOCUSED] = (arrival){coherent, power, height};
}

KF_INLINE void drive_row(const row_job *j)
{
    const float depth = find_depth(j);
    *j->outside = j->plane ? 1 : kf_ease(0.5F + depth / j->row->spacing);
    if (*j->outside > 0)
        spread(j);
    if (*j->outside < 1)
        focus(j);
}
KF_COMPILE_PER_ISA(drive_row, row_job);

/* What a row makes of the source. */
typedef struct {
    double scales[KF_LAYERS]; /* for its gains, such that it alone gives the right level */
    double cover;             /* about 1 if it spans the way from the source, near 0 if not */
    double height;            /* where it does */
} verdict;

/* 1 / distance, levelling off smoothly around the head. */
static double level_at(kf_vec3 way)
{
    const double square = kf_dot(way, way);
    return 1 / sqrt(sqrt(square * square + pow(head_room, 4)));
}

static verdict judge(const kf_wfs_row *row, const kf_placement *placement, kf_vec3 source)
{
    const kf_panner *panner = placement->panner;
    const kf_vec3 listener = kf_sub(placement->listener, panner->centre);
    const bool plane = placement->source->type == KF_PLANE;
    const double distance = sqrt(source.x * source.x + source.y * source.y);
    float outside = 0;
    arrival arrivals[KF_LAYERS] = {{0}};
    drive_row_for[panner->isa](&(row_job){row, (float)source.x, (float)source.y, (float)distance,
                                          (float)listener.x, (float)listener.y, plane, &outside,
                                          arrivals});

    /* The pre-filter is 1 above the aliasing frequency, where sqrt(f / c) is this. */
    const double filter = 1 / sqrt(2.0 * row->spacing);
    const kf_vec3 ways[] = {source, kf_sub(source, listener)};
    verdict v = {.cover = 1e-30};
    for (int layer = 0; layer < KF_LAYERS; layer++) {
        const arrival *a = &arrivals[layer];
        if (a->coherent <= 0)
            continue;
        /* The two waves are a quarter of a period apart, so their powers add. */
        const double share = layer == SPREADING ? outside : 1 - outside;
        const double unit = level_at((kf_vec3){ways[layer].x, ways[layer].y, 0});
        const double lawful = layer == SPREADING ? unit : sqrt(unit);
        const double coherent = a->coherent / (M_PI * sqrtf(coherence_length(row)));
        /* Where no loudspeaker is on the way, powers add. A plane wave that grazes a row fades. */
        const double level =
            fmax(fmax(coherent, 0.7 * filter * sqrtf(a->power)), lawful * (plane ? 0.1 : 1e-7));
        const double wanted = plane ? panner->wfs.plane_gain : level_at(ways[layer]);
        v.scales[layer] = sqrt(share) * filter * wanted / level;
        v.cover += share * coherent / lawful;
        v.height += share * a->height / a->coherent;
    }
    return v;
}

/* Linear panning by height, among the rows that cover the source. */
static void weigh_rows(const verdict *verdicts, int count, double height, double *weights)
{
    const double closest = 0.3; /* metres; rows nearer than this in height play together */
    double best = 0, able[KF_MAX_ROWS], norm = 1e-30;
    for (int r = 0; r < count; r++)
        best = KF_MAX(best, verdicts[r].cover);
    for (int r = 0; r < count; r++)
        able[r] = kf_ease((float)(2.5 * verdicts[r].cover / best - 0.25));
    for (int r = 0; r < count; r++) {
        double taken = 0; /* by the row that the source has moved furthest towards */
        for (int k = 0; k < count && able[r] > 0; k++) {
            const double rise = verdicts[k].height - verdicts[r].height;
            const double way =
                (height - verdicts[r].height) * rise / KF_MAX(rise * rise, closest * closest);
            taken = KF_MAX(taken, able[k] * KF_MIN(way, 1));
        }
        weights[r] = able[r] * (1 - taken);
        norm += weights[r] * sqrt(weights[r]);
    }
    /* Rows add as amplitudes at low frequencies and as powers at high ones: the 1.5-norm. */
    const double scale = count == 1 ? 1 : pow(norm, -2.0 / 3);
    for (int r = 0; r < count; r++)
        weights[r] *= scale;
}

typedef struct {
    kf_array array;
    const float *slant;
    kf_feed feed;
    float x, y, distance;
} detour_job;

/* A row above or below the centre plays earlier by its longer way, so that all arrive together. */
KF_INLINE void detour_loop(const detour_job *job)
{
    const detour_job j = *job;
    const kf_array a = j.array;
#pragma omp simd
    for (int i = 0; i < a.padded; i++) {
        const float dx = a.x[i] - j.x, dy = a.y[i] - j.y, r = sqrtf(dx * dx + dy * dy);
        j.feed.detour[SPREADING][i] = lead_of(a.x[i], a.y[i], j.x, j.y, r, j.distance) - j.slant[i];
        j.feed.detour[FOCUSED][i] = -r - j.distance - j.slant[i];
        j.feed.gain[SPREADING][i] = j.feed.gain[FOCUSED][i] = 0;
    }
}
KF_COMPILE_PER_ISA(detour_loop, detour_job);

static void deal(const kf_wfs_row *row, int layer, float scale, int outputs, float *gains)
{
    const float *from = row->gains[layer];
    for (int i = 0, end = 0; i < row->count && scale > 0; i = end) {
        end = row->run_end[i];
        const int shift = row->output[i] - i, last = KF_MIN(end, outputs - shift);
#pragma omp simd
        for (int k = KF_MAX(i, -shift); k < last; k++)
            gains[k + shift] = scale * from[k];
    }
}

void kf_delft_pan(const kf_placement *placement, kf_feed *feed)
{
    const kf_panner *panner = placement->panner;
    const kf_wfs_rows *rows = panner->layouts[KF_WFS];
    const kf_vec3 place = kf_sub(placement->pose.position, panner->centre);
    const kf_vec3 source = placement->source->type == KF_POINT
                               ? place
                               : kf_scale(kf_plane_direction(placement->pose), -plane_distance);
    detour_loop_for[panner->isa](
        &(detour_job){panner->array, rows->slant, *feed, (float)source.x, (float)source.y,
                      (float)sqrt(source.x * source.x + source.y * source.y)});

    verdict verdicts[KF_MAX_ROWS];
    double weights[KF_MAX_ROWS];
    feed->layers = 1;
    for (int r = 0; r < rows->count; r++) {
        verdicts[r] = judge(&rows->rows[r], placement, source);
        if (verdicts[r].scales[FOCUSED] > 0)
            feed->layers = KF_LAYERS;
    }
    weigh_rows(verdicts, rows->count, place.z, weights);
    for (int r = 0; r < rows->count; r++)
        for (int layer = 0; layer < KF_LAYERS; layer++)
            deal(&rows->rows[r], layer, (float)(weights[r] * verdicts[r].scales[layer]),
                 panner->array.count, feed->gain[layer]);
}
