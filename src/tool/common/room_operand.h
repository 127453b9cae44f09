/* Command lines whose one operand is a ROOM. */
#pragma once

#include "base/options.h"
#include "room/room.h"

/* Parses the command line and opens the room, or ends the program. *centre is read after parsing.
 */
kf_room *kf_room_operand(kf_usage usage, const char *const *centre, int argc, char **argv);
