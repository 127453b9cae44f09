#include "targets.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The kinds of room share a reader that tells them apart, but each has inputs of its own. */
static const struct {
    const char *name;
    fuzz_target *run;
} targets[] = {
    {"osc", fuzz_osc},         {"adm", fuzz_adm},       {"score", fuzz_score},
    {"project", fuzz_project}, {"state", fuzz_state},   {"table", fuzz_room},
    {"room", fuzz_room},       {"ssr", fuzz_room},      {"spatgris", fuzz_room},
    {"iem", fuzz_room},        {"wonder", fuzz_wonder}, {"cluster", fuzz_cluster},
    {"dbap", fuzz_dbap},       {"spots", fuzz_spots},
};

static struct {
    const char *bytes; /* NULL between two runs */
    size_t size;
} input;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*): the linker's names */
FILE *__real_fopen(const char *path, const char *mode);
FILE *__wrap_fopen(const char *path, const char *mode);

FILE *__wrap_fopen(const char *path, const char *mode)
{
    return input.bytes && *mode == 'r' ? fmemopen((char *)input.bytes, input.size, "r")
                                       : __real_fopen(path, mode);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*) */

void fuzz_require(bool holds, const char *what)
{
    if (holds)
        return;
    fprintf(stderr, "broken: %s\n", what);
    abort();
}

/* Copying is much quicker than kf_scene_init, which would take most of each run. */
kf_scene *fuzz_fresh_scene(void)
{
    static struct {
        kf_scene scene;
        kf_source sources[FUZZ_SOURCES];
    } fresh;
    static kf_scene scene;
    static kf_source sources[FUZZ_SOURCES];
    if (!fresh.scene.sources)
        kf_scene_init(&fresh.scene, fresh.sources, FUZZ_SOURCES, (kf_defaults){.speakers = 4});
    scene = fresh.scene;
    scene.sources = memcpy(sources, fresh.sources, sizeof sources);
    return &scene;
}

void fuzz_check_scene(const kf_scene *scene, double now)
{
    static const double later[] = {0, 0.37, 1e5};
    for (const kf_source *s = scene->sources; s < scene->sources + scene->source_count; s++) {
        for (int i = 0; i < KF_COUNT(later); i++) {
            const double time = now + later[i];
            const kf_pose pose = kf_source_pose(s, time);
            fuzz_require(isfinite(kf_length(pose.position) + pose.angle), "a finite pose");
            fuzz_require(isfinite(kf_length(kf_motion_at(&s->wall.motion, time))), "a finite wall");
            fuzz_require(isfinite(kf_scene_level(scene, s, time)), "a finite level");
        }
    }
}

void fuzz_run(const char *name, const char *bytes, size_t size)
{
    int i = 0;
    while (i < KF_COUNT(targets) && strcmp(targets[i].name, name) != 0)
        i++;
    fuzz_require(i < KF_COUNT(targets), "the target is named like a folder of tests/fuzz/inputs");
    input.bytes = bytes;
    input.size = size;
    targets[i].run(bytes, size);
    input.bytes = NULL;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const char *name = getenv("KLANGFELD_TARGET");
    fuzz_run(name ? name : "", (const char *)bytes, size);
    return 0;
}
