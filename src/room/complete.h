/* Fills in what a room's files have left out. */
#pragma once

#include "room/room.h"

/* The polygon from the loudspeakers, normals that face the centre, and one node for all. */
void kf_room_complete(kf_room *room);
