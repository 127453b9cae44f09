/* The readers of layouts from other programs, and what they share. docs/layouts.md has the rules.
 */
#pragma once

#include "base/xml.h"
#include "room/room.h"

#define KF_PLACE_RANGE ((kf_range){-KF_MAX_ROOM_SIZE, KF_MAX_ROOM_SIZE, false})
#define KF_OUTPUT_RANGE ((kf_range){1, KF_MAX_SPEAKERS, true})
#define KF_TRIM_RANGE ((kf_range){-120, 40, false})

/* `text` is as kf_text_file_read gives it; the table's reader cuts it up. */
bool kf_read_table(kf_room *room, const char *path, char *text, kf_error *error);
bool kf_read_iem(kf_room *room, const char *path, const char *text, kf_error *error);
bool kf_read_ssr(kf_room *room, const xmlNode *root, kf_error *error);
bool kf_read_spatgris(kf_room *room, const xmlNode *root, kf_error *error);

/* Sets the defaults of a bare layout, and names the room after its file. */
void kf_layout_begin(kf_room *room, const char *path);

/* Takes the name that a file gives itself, unless that is NULL, empty or unfit. */
void kf_layout_name(kf_room *room, const char *name);

/* Checks a loudspeaker and puts it on an output, counted from 1. Gaps before it are unused. */
bool kf_layout_put(kf_room *room, int output, kf_speaker speaker, kf_error *error);

/* The trim in dB for a linear gain; 0 gives the lowest trim. */
bool kf_layout_trim(double gain, double *trim, kf_error *error);
