/* The attributes of room.xml's elements, for its reader and its writer. */
#pragma once

#include "base/number.h"
#include "room/room.h"

enum { KF_ROOM_VERSION = 1 };

typedef enum {
    KF_FIELD_END,
    KF_FIELD_NUMBER,
    KF_FIELD_INT,
    KF_FIELD_WORD,
    KF_FIELD_TEXT
} kf_field_kind;

typedef struct {
    const char *name;
    size_t offset;
    kf_range range;           /* of a text, `max` is its size */
    const char *const *words; /* for an int from 0 on */
    kf_field_kind kind;
    bool required;
} kf_field;

/* The first three lie in a kf_room; the others in what they are named after. */
extern const kf_field kf_room_fields[], kf_wfs_fields[], kf_controller_fields[], kf_node_fields[],
    kf_speaker_fields[], kf_cable_fields[], kf_point_fields[];
