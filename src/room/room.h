/* An installation: its loudspeakers, its outline, its computers and the constants of its sound
 * field. docs/rooms.md describes each setting. */
#pragma once

#include <limits.h>
#include <stdint.h>

#include "base/defaults.h"
#include "base/error.h"
#include "base/limits.h"
#include "base/vec3.h"

typedef enum {
    KF_MAIN,      /* takes part in panning */
    KF_SUBWOOFER, /* gets the low band instead */
    KF_UNUSED,    /* an output with nothing on it */
} kf_role;

extern const char *const kf_role_names[];

typedef struct {
    kf_vec3 position;
    kf_vec3 normal;      /* points into the room; a reader leaves it 0 for "towards the centre" */
    double slope_cosine; /* of the segment that it belongs to; a reader may leave it 0 for level */
    kf_role role;
    double trim;  /* dB */
    double delay; /* seconds */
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

/* JACK connections between so many ports, whose numbers count up from those in the two names. A
 * name without a colon is the renderer's own port. */
typedef struct {
    char from[KF_MAX_TEXT], to[KF_MAX_TEXT];
    int count;
} kf_cable;

/* What one renderer plays. */
typedef struct {
    char name[KF_MAX_TEXT], host[KF_MAX_TEXT];
    int port;         /* UDP; 0 if it is not fixed */
    int first, count; /* of the room's loudspeakers */
    kf_cable *cables;
    int cable_count;
} kf_node;

typedef struct {
    char host[KF_MAX_TEXT], multicast[KF_MAX_TEXT];
    int port, sources;
    char project_folder[PATH_MAX];
} kf_controller_settings;

struct kf_room {
    char name[KF_MAX_TEXT];
    kf_speaker *speakers; /* one per output, in order */
    int speaker_count;
    kf_polygon polygon;
    kf_vec3 centre;
    bool has_centre;       /* it was given, and is not to follow the polygon */
    double speed_of_sound; /* m/s */
    double max_distance;   /* from the centre; further sources are delayed no more than this */
    double crossover;      /* Hz, for subwoofers */
    kf_defaults defaults;  /* in part; see kf_room_defaults */
    int encoding_order;    /* if not 0, the outputs are no loudspeakers but AmbiX of this order */
    kf_wfs_settings wfs;
    kf_controller_settings controller;
    kf_node *nodes;
    int node_count;
};

/* A room without loudspeakers, with WONDER's defaults. Free it with kf_room_free. */
kf_room *kf_room_new(void);

/* kf_room_load, with the centre as a command line gives it: "x,y,z", or NULL. */
kf_room *kf_room_open(const char *name, const char *centre, kf_error *error);

/* A row for a table of kf_option. */
// clang-format off
#define KF_CENTRE_OPTION(centre) {0, "centre", "X,Y,Z", "the room's centre, in place of its own", .text = (centre)}
// clang-format on

kf_defaults kf_room_defaults(const kf_room *room);

/* How many of its outputs have this role. */
int kf_room_count(const kf_room *room, kf_role role);

/* Loudspeakers belong to the node that was added last, if there is one. */
bool kf_room_add_speaker(kf_room *room, kf_speaker speaker, kf_error *error);
kf_node *kf_room_add_node(kf_room *room, const char *name, kf_error *error);
kf_node *kf_room_find_node(const kf_room *room, const char *name, kf_error *error);

/* Leaves one node that has all loudspeakers, and no cables. */
void kf_room_merge_nodes(kf_room *room);

void kf_node_add_cable(kf_node *node, const char *from, const char *to, int count);

/* From the sound card's first inputs, and to its outputs from a number on. */
void kf_node_add_usual_cables(kf_node *node, int sources, int first_output);

/* Copies the corners. Unless it has one, the centre becomes the middle of the box around them. */
void kf_room_set_polygon(kf_room *room, const kf_vec3 *corners, int count);

bool kf_polygon_contains(const kf_polygon *polygon, kf_vec3 point);

/* Numbers that differ if some loudspeakers, or whole rooms, would not sound the same. */
uint32_t kf_speakers_fingerprint(const kf_speaker *speakers, int count);
uint32_t kf_room_fingerprint(const kf_room *room);

typedef struct {
    kf_vec3 low, high;
} kf_box;

/* Grows a box to hold a point. Start from (kf_box){point, point}. */
kf_box kf_box_include(kf_box box, kf_vec3 point);
