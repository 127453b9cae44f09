#include "scene/recall.h"

#include <stdlib.h>

#include "base/memory.h"
#include "scene/describe.h"

typedef struct {
    kf_scene *scene;
    kf_scene goal;
    const kf_recall *how;
    bool opening;
} recall;

/* False if the property is there already, or is none of a snapshot's business. */
static bool approach(const recall *r, kf_op op, int id, double duration)
{
    kf_command wanted, present;
    kf_scene_setting(&r->goal, op, id, r->how->time, &wanted);
    kf_scene_setting(r->scene, op, id, r->how->time, &present);
    if (kf_op_is(op, KF_UNSAVED) ||
        (kf_op_is(op, KF_DESK) && kf_scene_is_default(&r->goal, &wanted)) ||
        (wanted.op == KF_SOURCE_DEACTIVATE && r->how->keeps_active) ||
        (kf_command_same(&wanted, &present) && present.duration == 0))
        return false;
    wanted.duration = duration;
    kf_scene_apply(r->scene, &wanted);
    return true;
}

static void recall_owner(const recall *r, kf_owner owner, int id)
{
    const bool was = kf_scene_is_active(r->scene, owner, id);
    const bool will_be = kf_scene_is_active(&r->goal, owner, id);
    bool changed[KF_OP_COUNT] = {false};
    /* What comes in appears in its place, and what goes out fades where it is. */
    KF_EACH_PROPERTY (op, owner)
        if (will_be || (r->opening && !r->how->keeps_active) || kf_specs[op].store == KF_STORE_ON)
            changed[op] = approach(r, op, id, was && will_be ? r->how->duration : 0);
    KF_EACH_PROPERTY (op, owner)
        if (changed[op] && (will_be || kf_specs[op].store == KF_STORE_ON))
            r->how->changed(r->how->context, op, id);
}

bool kf_scene_recall(kf_scene *scene, const kf_project *project, int snapshot, const kf_recall *how,
                     kf_error *error)
{
    recall r = {scene, .how = how, .opening = snapshot == KF_SCENARIO};
    kf_scene_init(&r.goal, kf_alloc(scene->source_count, sizeof(kf_source)), scene->source_count,
                  scene->defaults);
    const bool ok = kf_project_recall(project, snapshot, &r.goal, error);
    for (kf_owner owner = 0; ok && owner < KF_OWNER_COUNT; owner++)
        for (int id, end = kf_scene_range(scene, owner, KF_ALL, &id); id < end; id++)
            recall_owner(&r, owner, id);
    free(r.goal.sources);
    return ok;
}
