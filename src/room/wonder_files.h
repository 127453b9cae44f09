/* WONDER's three XML formats. Each reader adds what its file says to a room. */
#pragma once

#include "base/xml.h"
#include "room/room.h"

/* twonder_speakerarray.xml: appends its loudspeakers, of which there may be none. */
bool kf_read_wonder_array(kf_room *room, const char *path, kf_error *error);
bool kf_read_wonder_segments(kf_room *room, const xmlNode *root, kf_error *error);
bool kf_read_wonder_segment(kf_room *room, const xmlNode *node, kf_error *error);

/* twonder_config.xml: the constants of the gain law. */
bool kf_read_twonder_config(kf_room *room, const char *path, kf_error *error);

/* Fails, and blames the node, if the law has no value with these constants. */
bool kf_check_wfs(const kf_wfs_settings *wfs, const xmlNode *node, kf_error *error);

/* cwonder_config.xml: the room's name and polygon, and the controller's settings. */
bool kf_read_cwonder_config(kf_room *room, const char *path, kf_error *error);
