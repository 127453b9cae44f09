/* WONDER's three XML formats. Each reader adds what its file says to a room. */
#pragma once

#include <limits.h>

#include "base/xml.h"
#include "room/room.h"

/* twonder_speakerarray.xml: appends its loudspeakers, of which there may be none. */
bool kf_read_wonder_array(kf_room *room, const char *path, kf_error *error);

/* twonder_config.xml: the constants of the gain law. */
bool kf_read_twonder_config(kf_room *room, const char *path, kf_error *error);

typedef struct {
    char project_folder[PATH_MAX];
    int sources;
} kf_controller_settings;

/* cwonder_config.xml: the room's name and polygon, and the controller's settings. */
bool kf_read_cwonder_config(kf_room *room, kf_controller_settings *settings, const char *path,
                            kf_error *error);
