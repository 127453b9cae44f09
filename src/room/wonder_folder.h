/* A WONDER configuration folder: its two configs, and a folder of array files for each node. */
#pragma once

#include "room/wonder_files.h"

bool kf_read_wonder_folder(kf_room *room, const char *folder, kf_error *error);
