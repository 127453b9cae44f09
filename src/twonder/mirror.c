#include "twonder/mirror.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "scene/describe.h"

/* Seconds to wait for the polygon, which usually follows the count, so as to build only once. */
static const double polygon_wait = 0.05;

static void rebuild_soon(kf_mirror *mirror, double seconds)
{
    mirror->rebuild_at = fmin(mirror->rebuild_at, kf_now() + seconds);
}

void kf_mirror_set_sources(kf_mirror *mirror, int count)
{
    if (count == mirror->scene.source_count)
        return;
    kf_scene *scene = &mirror->scene;
    kf_scene fresh;
    kf_scene_init(&fresh, kf_alloc(count, sizeof(kf_source)), count,
                  kf_room_defaults(mirror->room));
    for (int id = 0; id < KF_MIN(count, scene->source_count); id++)
        fresh.sources[id] = scene->sources[id];
    free(scene->sources);
    if (scene->source_count == 0)
        *scene = fresh;
    scene->sources = fresh.sources;
    scene->source_count = count;
    rebuild_soon(mirror, polygon_wait);
}

void kf_mirror_set_polygon(kf_mirror *mirror, const kf_command *command)
{
    if (isfinite(mirror->rebuild_at))
        rebuild_soon(mirror, 0);
    if (mirror->whole_room)
        return;
    const kf_polygon *polygon = &mirror->room->polygon;
    kf_vec3 corners[KF_MAX_CORNERS];
    const int count = KF_MIN((int)command->values[0], (command->count - 1) / 3);
    bool same = count == polygon->count;
    for (int i = 0; i < count; i++) {
        memcpy(&corners[i], &command->values[1 + 3 * i], sizeof corners[i]);
        same = same && kf_distance(corners[i], polygon->corners[i]) < 1e-4;
    }
    if (!same) {
        kf_room_set_polygon(mirror->room, corners, count);
        rebuild_soon(mirror, 0);
    }
}

typedef struct {
    kf_mirror *mirror;
    kf_engine *engine;
    double due;
} posting;

static void post(void *context, const kf_command *command)
{
    const posting *p = context;
    kf_command shifted;
    memcpy(&shifted, command, kf_command_size(command));
    shifted.time += p->mirror->jack_lead;
    p->mirror->behind |= !kf_engine_post(p->engine, &shifted, p->due + p->mirror->jack_lead);
}

void kf_mirror_apply(kf_mirror *mirror, const kf_command *command, double due)
{
    kf_scene_apply(&mirror->scene, command);
    mirror->last_due = due;
    if (!mirror->audio || !mirror->audio->newest || mirror->behind)
        return;
    if (command->id < kf_engine_sources(mirror->audio->newest) || !kf_op_on_source(command->op))
        post(&(posting){mirror, mirror->audio->newest, due}, command);
}

static void post_state(kf_mirror *mirror, kf_engine *engine)
{
    posting p = {mirror, engine, fmax(mirror->last_due, kf_now())};
    mirror->behind = false;
    const int count = KF_MIN(mirror->scene.source_count, kf_engine_sources(engine));
    for (int id = KF_ALL; id < count && !mirror->behind; id++)
        kf_scene_describe_owner(&mirror->scene, id, KF_AUDIBLE, p.due, post, &p);
    if (mirror->behind)
        kf_engine_discard(engine);
    kf_engine_commit(engine);
}

static bool rebuild(kf_mirror *mirror, kf_error *error)
{
    kf_engine_settings settings =
        kf_engine_defaults(mirror->room, mirror->scene.source_count, mirror->rate);
    settings.first_output = mirror->first_output;
    settings.outputs = mirror->outputs;
    settings.active = false;
    settings.soft_start = mirror->audio->newest != NULL;
    kf_engine *engine = kf_engine_create(mirror->room, &settings, error);
    if (!engine)
        return false;
    mirror->rebuild_at = INFINITY;
    post_state(mirror, engine);
    return kf_audio_play(mirror->audio, engine, error);
}

bool kf_mirror_commit(kf_mirror *mirror, kf_error *error)
{
    kf_audio *audio = mirror->audio;
    if (!audio || mirror->scene.source_count == 0)
        return true;
    kf_clock_lead(&mirror->jack_lead, kf_jack_time);
    kf_audio_tidy(audio);
    if (!audio->newest || mirror->rate != kf_audio_rate(audio))
        rebuild_soon(mirror, polygon_wait);
    mirror->rate = kf_audio_rate(audio);
    if (kf_now() >= mirror->rebuild_at)
        return rebuild(mirror, error);
    if (audio->newest)
        kf_engine_commit(audio->newest);
    if (audio->newest && mirror->behind)
        post_state(mirror, audio->newest);
    return true;
}
