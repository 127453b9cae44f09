/* A scene of one source at rest, set up from the command line. */
#pragma once

#include "base/options.h"
#include "room/room.h"
#include "scene/scene.h"

/* It points into itself, so it cannot be copied. */
typedef struct {
    kf_scene scene;
    kf_source source;
} kf_still;

/* A row for a table of kf_option. */
// clang-format off
#define KF_SET_OPTION(lines) {0, "set", "COMMAND", "apply a command first, such as \"/ambisonics/order 3\"; the source is 0", .repeated = (lines)}
// clang-format on

/* The room's defaults, with the source active. */
void kf_still_init(kf_still *still, const kf_room *room);

/* Applies commands so long ago that their glides are over at time 0. */
bool kf_still_set(kf_still *still, const kf_words *lines, kf_error *error);
