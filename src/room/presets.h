/* Rooms that need no file. docs/presets.md describes them. */
#pragma once

#include "room/room.h"

/* Also true of a ring or a line with wrong numbers, so that reading it can say what is wrong. */
bool kf_is_preset(const char *name);

/* Fills in a new room, like any other reader. */
bool kf_read_preset(kf_room *room, const char *name, kf_error *error);

/* For listings: counts from 0, and fails after the last. */
bool kf_describe_preset(int index, const char **name, const char **summary);
