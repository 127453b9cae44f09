#include "tool/offline/director.h"

#include <stdlib.h>

#include "base/maths.h"
#include "base/memory.h"
#include "scene/describe.h"
#include "scene/recall.h"

struct kf_director {
    kf_piece piece;
    kf_scene scene;
    bool addressed[KF_MAX_SOURCES], started;
    int next; /* cue */
    double now;
    kf_due_sink *sink; /* NULL until the piece starts */
    void *context;
};

static void pass_on(void *context, const kf_command *command)
{
    const kf_director *c = context;
    if (kf_op_is(command->op, KF_AUDIBLE) &&
        (!kf_op_on_source(command->op) || command->id < c->piece.sources))
        c->sink(c->context, command, c->now);
}

static void changed(void *context, kf_op property, int id)
{
    kf_director *c = context;
    if (property == KF_SOURCE_ACTIVATE && c->addressed[id])
        c->scene.sources[id].active = true; /* no snapshot takes a source from the score */
    if (c->sink)
        kf_scene_describe(&c->scene, property, id, c->now, pass_on, c);
}

static bool recall(kf_director *c, int snapshot, double duration, kf_error *error)
{
    const kf_recall how = {c->now, duration, .changed = changed, .context = c};
    return kf_scene_recall(&c->scene, c->piece.project, snapshot, &how, error);
}

static void reset(kf_director *c)
{
    kf_scene_init(&c->scene, c->scene.sources, c->scene.source_count, c->piece.defaults);
}

static bool check(kf_director *c, const kf_command *command, kf_error *error)
{
    const char *address = kf_specs[command->op].address;
    if (kf_op_on_source(command->op) && command->id != KF_ALL)
        c->addressed[command->id] = true;
    if (command->op != KF_SNAPSHOT_RECALL)
        return kf_specs[command->op].store != KF_STORE_NOTHING ||
               kf_fail(error, "%s means nothing offline", address);
    if (!c->piece.project)
        return kf_fail(error, "%s needs --project", address);
    reset(c);
    return kf_project_recall(c->piece.project, (int)command->values[0], &c->scene, error);
}

static bool prepare(kf_director *c, kf_error *error)
{
    const kf_piece *piece = &c->piece;
    kf_command command;
    for (int i = 0; i < piece->score->count; i++) {
        kf_score_command(piece->score, i, &command);
        if (!check(c, &command, error))
            return kf_score_blame(piece->score, i, error);
    }
    reset(c);
    if (piece->project && !recall(c, KF_SCENARIO, 0, error))
        return false;
    if (piece->snapshot != KF_SCENARIO && !recall(c, piece->snapshot, 0, error))
        return false;
    for (int i = 0; i < c->scene.source_count; i++)
        c->scene.sources[i].active |= !piece->project || c->addressed[i];
    return true;
}

kf_director *kf_director_new(const kf_piece *piece, kf_error *error)
{
    kf_director *c = kf_alloc(1, sizeof *c);
    c->piece = *piece;
    const int saved = piece->project ? kf_project_sources(piece->project) : 0;
    c->scene.source_count = KF_MAX(KF_MAX(piece->sources, saved), piece->score->sources);
    c->scene.sources = kf_alloc(c->scene.source_count, sizeof(kf_source));
    if (prepare(c, error))
        return c;
    kf_director_free(c);
    return NULL;
}

void kf_director_free(kf_director *director)
{
    if (director)
        free(director->scene.sources);
    free(director);
}

void kf_director_advance(kf_director *director, double end, kf_due_sink *sink, void *context)
{
    kf_director *c = director;
    c->sink = sink;
    c->context = context;
    for (int id = KF_ALL; !c->started && id < c->piece.sources; id++)
        kf_scene_describe_owner(&c->scene, id, KF_AUDIBLE, 0, pass_on, c);
    c->started = true;
    const kf_score *score = c->piece.score;
    for (kf_command command; c->next < score->count && score->cues[c->next].time < end; c->next++) {
        kf_score_command(score, c->next, &command);
        c->now = command.time;
        if (command.op == KF_SNAPSHOT_RECALL) {
            recall(c, (int)command.values[0], command.duration, NULL);
        } else {
            kf_scene_apply(&c->scene, &command);
            pass_on(c, &command);
        }
    }
}
