/* An installation: its loudspeakers, its outline and the constants of its sound field. */
#pragma once

#include "base/error.h"
#include "base/limits.h"
#include "base/vec3.h"

typedef struct {
    kf_vec3 position;
    kf_vec3 normal;      /* points into the room */
    double slope_cosine; /* of the segment that it belongs to; 1 if that is level */
} kf_speaker;

/* Whether a source counts as inside the room, where it may be focused. */
typedef enum { KF_INSIDE_BY_POLYGON, KF_INSIDE_ALWAYS, KF_INSIDE_NEVER } kf_inside_rule;

/* The settings of wave field synthesis; lengths in metres. docs/wfs.md has the formulas. */
typedef struct {
    double focus_limit;  /* beyond it a loudspeaker plays no focused source */
    double focus_margin; /* over which it fades out before the limit */
    double spacing;      /* between loudspeakers */
    double reference;    /* from the loudspeakers to where the level is right */
    double plane_gain;
    double predelay; /* the head start that focused sources need */
    kf_inside_rule inside;
} kf_wfs_settings;

/* The room seen from above. */
typedef struct {
    kf_vec3 *corners;
    int count;
} kf_polygon;

struct kf_room {
    char name[KF_MAX_TEXT];
    kf_speaker *speakers; /* one per output, in order */
    int speaker_count;
    kf_polygon polygon;
    kf_vec3 centre;
    double height;         /* of a source whose position has no z */
    double speed_of_sound; /* m/s */
    double max_distance;   /* from the centre; further sources are delayed no more than this */
    kf_wfs_settings wfs;
};

/* A room without loudspeakers, with WONDER's defaults. Free it with kf_room_free. */
kf_room *kf_room_new(void);

bool kf_room_add_speaker(kf_room *room, kf_speaker speaker, kf_error *error);

/* Copies the corners, and moves the centre to the middle of the box around them. */
void kf_room_set_polygon(kf_room *room, const kf_vec3 *corners, int count);

bool kf_polygon_contains(const kf_polygon *polygon, kf_vec3 point);

typedef struct {
    kf_vec3 low, high;
} kf_box;

/* Grows a box to hold a point. Start from (kf_box){point, point}. */
kf_box kf_box_include(kf_box box, kf_vec3 point);
