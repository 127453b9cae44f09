/* A target for each reader of input. Each must come back from any bytes, and aborts if what was
 * read breaks a promise. None opens a socket or a file. */
#pragma once

#include "scene/scene.h"

typedef void fuzz_target(const char *bytes, size_t size);

fuzz_target fuzz_osc, fuzz_score, fuzz_project, fuzz_dbap;    /* messages.c */
fuzz_target fuzz_room, fuzz_wonder, fuzz_cluster, fuzz_spots; /* files.c */
fuzz_target fuzz_adm, fuzz_state;                             /* controller.c */

/* A file that exists. Like any other, it reads as the input. */
#define FUZZ_FILE "/dev/null"

/* Runs the target that is named like a folder of inputs. */
void fuzz_run(const char *name, const char *bytes, size_t size);

void fuzz_require(bool holds, const char *what);

enum { FUZZ_SOURCES = 3 };

/* Valid until the next call. */
kf_scene *fuzz_fresh_scene(void);

/* Its sources are in finite places at finite levels, now and later. */
void fuzz_check_scene(const kf_scene *scene, double now);
