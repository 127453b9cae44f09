/* Panning: a source's pose in, a gain and a delay for each of a renderer's loudspeakers out.
 * Everything but the functions that take a pool is safe on the audio thread. */
#pragma once

#include "base/memory.h"
#include "dsp/kernel.h"
#include "room/room.h"
#include "scene/scene.h"

/* A loudspeaker may play a source twice, with different delays: as a wave that spreads from behind
 * it, and as one that converges in front of it. Fading between the two is what lets a source cross
 * the array without a jump in delay. */
enum { KF_LAYERS = 2 };

/* Arrays hold one value per loudspeaker. Delays are path lengths in metres. */
typedef struct {
    double distance; /* common to all; a double, since a float is too coarse for long paths */
    float level;     /* common to all, too */
    int layers;      /* in use */
    float *gain[KF_LAYERS];
    float *detour[KF_LAYERS]; /* added to `distance`; valid where the gain is 0, too */
} kf_feed;

/* The yes-or-no decisions of a gain law, per source and loudspeaker. Each moves from 0 to 1 over
 * KF_GATE_TIME instead of switching, so the law is exact at rest and has no step in motion. */
typedef struct {
    float *in_front, *close;
    float inside;
    float nearby; /* never below any of `close` */
} kf_gates;

#define KF_GATE_TIME 0.02 /* seconds */

/* Loudspeakers, relative to the room's centre, in arrays for vector loops. */
typedef struct {
    int count;
    int padded; /* the arrays' length: a multiple of KF_LANES */
    float *x, *y, *z;
    float *normal_x, *normal_y, *normal_z;
    float *slope_cosine;
    float *is_main; /* 1 or 0 */
} kf_array;

/* An output of the room that takes no part in panning. */
typedef struct {
    int row; /* in the array, or beyond it */
    bool subwoofer;
    kf_vec3 position; /* from the centre */
} kf_aside;

typedef struct {
    kf_isa isa;
    kf_array array; /* the renderer's own loudspeakers */
    kf_array all;   /* the room's, of which its own start at `first` */
    int first;
    kf_aside *asides;
    int aside_count;
    kf_vec3 centre;
    kf_box box;    /* around the room's loudspeakers */
    double radius; /* from the centre to the furthest corner or loudspeaker */
    double spread; /* metres by which the detours of a feed usually differ, at most */
    double max_distance, speed_of_sound;
    kf_polygon polygon;
    kf_wfs_settings wfs;
    int encoding_order;             /* the room's */
    void *layouts[KF_METHOD_COUNT]; /* what each method has prepared */
} kf_panner;

/* For the room's loudspeakers from `first` to `first + count`. */
void kf_panner_init(kf_panner *panner, const kf_room *room, int first, int count, kf_isa isa,
                    kf_pool *pool);
void kf_feed_init(kf_feed *feed, const kf_panner *panner, kf_pool *pool);
void kf_gates_init(kf_gates *gates, const kf_panner *panner, kf_pool *pool);

typedef struct {
    const kf_panner *panner;
    const kf_scene *scene;
    const kf_source *source;
    kf_pose pose;
    kf_vec3 listener;
} kf_placement;

static inline int kf_pan_method(const kf_placement *placement)
{
    return placement->panner->encoding_order ? KF_AMBISONICS : placement->source->method;
}

static inline bool kf_pan_prefiltered(const kf_placement *placement)
{
    return kf_pan_method(placement) == KF_WFS && placement->scene->prefilter;
}

/* The source as a point, from the centre. A plane wave is where it enters the room. */
kf_vec3 kf_pan_point(const kf_placement *placement);

/* A number that changes whenever the source's feed would change abruptly, though it stood still. */
int kf_pan_mode(const kf_placement *placement);

/* Metres by which a path changes, at most, when the source turns by a degree. */
double kf_pan_leverage(const kf_placement *placement);

/* A feed's layers. The gates move by up to `gate_step`; 1 sets them at once. */
void kf_pan(const kf_placement *placement, kf_gates *gates, float gate_step, kf_feed *feed);
