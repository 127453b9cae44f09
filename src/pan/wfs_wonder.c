#include "pan/wfs_wonder.h"

/* The law's constants as floats; R and T are named as in docs/wfs.md. */
typedef struct {
    kf_array array;
    kf_gates gates;
    kf_feed feed;
    float x, y, z, distance; /* of the source, from the centre */
    float R, T, limit, per_margin;
    float close_gain, close_slope; /* the straight line that stands in for the law where r <= T */
    float inside, gate_step;
    float along_normal; /* 1 for the law of 2015, which takes d along the normal; else 0 */
} point_job;

KF_INLINE float move_gate(float gate, bool open, float step)
{
    return kf_clampf(gate + (open ? step : -step), 0, 1);
}

/* (1 - cos(pi u)) / 2 = sin^2(pi u / 2) on [0, 1], by the sine's Taylor series, which vectorises.
 */
KF_INLINE float raised_cosine(float u)
{
    const float x = (float)M_PI_2 * kf_clampf(u, 0, 1), xx = x * x;
    const float sine =
        x * (1 + xx * (-1.0F / 6 + xx * (1.0F / 120 + xx * (-1.0F / 5040 + xx * (1.0F / 362880)))));
    return sine * sine;
}

/* A source and one loudspeaker. */
typedef struct {
    float r, ahead; /* the distance, and its part along the normal */
    float in_front; /* the gate, eased */
} pair;

/* Also sets the first layer's detour, and moves the gate. */
KF_INLINE pair measure(const point_job *j, int i)
{
    const kf_array *a = &j->array;
    const float dx = j->x - a->x[i], dy = j->y - a->y[i], dz = j->z - a->z[i];
    const float r = sqrtf(dx * dx + dy * dy + dz * dz);
    const float ahead = dx * a->normal_x[i] + dy * a->normal_y[i] + dz * a->normal_z[i];

    /* r - distance, as (r^2 - distance^2) / (r + distance): no digits cancel far away. */
    const float squares = -(a->x[i] * (dx + j->x) + a->y[i] * (dy + j->y) + a->z[i] * (dz + j->z));
    j->feed.detour[0][i] = squares / (r + j->distance + 1e-9F);
    const float gate = move_gate(j->gates.in_front[i], ahead > 0, j->gate_step);
    j->gates.in_front[i] = gate;
    return (pair){r, fabsf(ahead), kf_ease(gate)};
}

KF_INLINE void point_loop(const point_job *job)
{
    const point_job j = *job;
#pragma omp simd
    for (int i = 0; i < j.array.padded; i++) {
        const pair p = measure(&j, i);
        j.feed.detour[1][i] = -p.r - j.distance;
        j.gates.close[i] = move_gate(j.gates.close[i], p.r <= j.T, j.gate_step);
        const float close = kf_ease(j.gates.close[i]);

        /* sqrt(R / (R + d)) cos / sqrt(r), for d = r and d = -r. The floor under R - r matters only
         * where the focus limit exceeds R, for which the law has no value. */
        const float far = KF_MAX(p.r, j.T), near = KF_MIN(p.r, j.T);
        const float d = j.along_normal * p.ahead + (1 - j.along_normal) * far;
        const float cosine = (1 - close) * p.ahead / (p.r + 1e-9F);
        const float spreading = cosine * sqrtf(j.R / ((j.R + d) * far));
        const float focused = cosine * sqrtf(j.R / (KF_MAX(j.R - d, 0.02F * j.R) * far));

        j.feed.gain[0][i] =
            (1 - p.in_front) * (spreading + close * (j.close_gain + j.close_slope * near));
        j.feed.gain[1][i] = p.in_front * raised_cosine((j.limit - p.r) * j.per_margin) *
                            (j.inside * focused + close * (j.close_gain - j.close_slope * near));
    }
}
KF_COMPILE_PER_ISA(point_loop, point_job);

/* What is left of it for a source that is neither focused nor close to any loudspeaker. */
KF_INLINE void outside_loop(const point_job *job)
{
    const point_job j = *job;
#pragma omp simd
    for (int i = 0; i < j.array.padded; i++) {
        const pair p = measure(&j, i);
        const float d = j.along_normal * p.ahead + (1 - j.along_normal) * p.r;
        j.feed.gain[0][i] =
            (1 - p.in_front) * p.ahead * sqrtf(j.R / ((j.R + d) * p.r * p.r * p.r + 1e-20F));
    }
}
KF_COMPILE_PER_ISA(outside_loop, point_job);

/* Whether a source is more than so many metres away from the box around all loudspeakers. */
static bool is_clear_of(kf_box box, kf_vec3 p, double metres)
{
    return p.x < box.low.x - metres || p.x > box.high.x + metres || p.y < box.low.y - metres ||
           p.y > box.high.y + metres || p.z < box.low.z - metres || p.z > box.high.z + metres;
}

static bool is_inside(const kf_panner *panner, kf_vec3 position)
{
    return panner->wfs.inside == KF_INSIDE_BY_POLYGON
               ? kf_polygon_contains(&panner->polygon, position)
               : panner->wfs.inside == KF_INSIDE_ALWAYS;
}

void kf_wonder_point(const kf_placement *placement, kf_gates *gates, float gate_step, kf_feed *feed)
{
    const kf_panner *panner = placement->panner;
    const kf_vec3 source = kf_sub(placement->pose.position, panner->centre);
    const double R = panner->wfs.reference, T = 1.5 * panner->wfs.spacing;
    const double behind = sqrt(R / ((R + T) * T)), in_front = sqrt(R / ((R - T) * T));
    const bool was_nearby = gates->nearby > 0;
    gates->inside =
        move_gate(gates->inside, is_inside(panner, placement->pose.position), gate_step);
    gates->nearby =
        move_gate(gates->nearby, !is_clear_of(panner->box, placement->pose.position, T), gate_step);
    /* The full law runs once more after the gates have shut, to shut those of each loudspeaker. */
    feed->layers = gates->inside > 0 || gates->nearby > 0 || was_nearby ? 2 : 1;
    (feed->layers == 2 ? point_loop_for : outside_loop_for)[panner->isa](&(point_job){
        .array = panner->array,
        .gates = *gates,
        .feed = *feed,
        .x = (float)source.x,
        .y = (float)source.y,
        .z = (float)source.z,
        .distance = (float)kf_length(source),
        .R = (float)R,
        .T = (float)T,
        .limit = (float)panner->wfs.focus_limit,
        .per_margin = (float)(1 / KF_MAX(panner->wfs.focus_margin, 1e-3)),
        .close_gain = (float)((behind + in_front) / 2),
        .close_slope = (float)((behind - in_front) / (2 * T)),
        .inside = kf_ease(gates->inside),
        .gate_step = gate_step,
        .along_normal = (float)(placement->scene->law == KF_LAW_WONDER_2015),
    });
}

typedef struct {
    kf_array array;
    kf_feed feed;
    float x, y; /* the direction of travel */
    float gain;
} plane_job;

KF_INLINE void plane_loop(const plane_job *job)
{
    const plane_job j = *job;
    const kf_array a = j.array;
#pragma omp simd
    for (int i = 0; i < a.padded; i++) {
        /* The rounding error of cos 90 degrees must not make a whole wall play at -150 dB. */
        const float facing = a.normal_x[i] * j.x + a.normal_y[i] * j.y;
        j.feed.gain[0][i] = (facing > 1e-7F ? facing : 0) * j.gain * a.slope_cosine[i];
        j.feed.detour[0][i] = a.x[i] * j.x + a.y[i] * j.y;
    }
}
KF_COMPILE_PER_ISA(plane_loop, plane_job);

void kf_wonder_plane(const kf_placement *placement, kf_feed *feed)
{
    const kf_panner *panner = placement->panner;
    const kf_vec3 direction = kf_plane_direction(placement->pose);
    feed->layers = 1;
    plane_loop_for[panner->isa](&(plane_job){panner->array, *feed, (float)direction.x,
                                             (float)direction.y, (float)panner->wfs.plane_gain});
}
