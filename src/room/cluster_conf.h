/* WONDER's cluster.conf. It is a shell script, of which only plain assignments are read. */
#pragma once

#include "room/room.h"

bool kf_read_cluster_conf(kf_room *room, const char *path, kf_error *error);
