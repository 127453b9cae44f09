#include "cwonder/changes.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static bool may_change(const kf_scene *scene, kf_op op, int id)
{
    return !kf_op_on_source(op) || kf_op_property(op) == KF_SOURCE_ACTIVATE ||
           scene->sources[id].active;
}

bool kf_change_allowed(const kf_controller *controller, const kf_command *command, kf_error *error)
{
    return command->id == KF_ALL || may_change(&controller->scene, command->op, command->id) ||
           kf_fail(error, "source %d is not active; expected /source/activate first", command->id);
}

void kf_change_unsaved(kf_controller *controller)
{
    if (controller->session.changes++ == controller->session.saved_changes)
        kf_streams_project_state(controller);
}

void kf_change(kf_controller *controller, const kf_command *command, kf_audience audience)
{
    kf_scene *scene = &controller->scene;
    kf_command one;
    memcpy(&one, command, kf_command_size(command));
    one.time = controller->stamp;
    for (int end = kf_scene_range(scene, kf_op_owner(one.op), command->id, &one.id); one.id < end;
         one.id++) {
        if (may_change(scene, one.op, one.id)) {
            kf_scene_apply(scene, &one);
            kf_streams_publish(controller, kf_op_property(one.op), one.id, audience);
        }
    }
    if (!kf_op_is(one.op, KF_UNSAVED))
        kf_change_unsaved(controller);
}

typedef struct {
    kf_controller *controller;
    const kf_scene *goal;
    bool opening; /* a project, which also resets what is inactive */
    double duration;
    kf_audience audience;
} recall;

/* False if the property is there already, or is none of a snapshot's business. */
static bool approach(const recall *r, kf_op op, int id, double duration)
{
    kf_controller *controller = r->controller;
    kf_command wanted, present;
    kf_scene_target(r->goal, op, id, controller->stamp, &wanted);
    kf_scene_target(&controller->scene, op, id, controller->stamp, &present);
    if (kf_op_is(op, KF_UNSAVED) ||
        (kf_op_is(op, KF_DESK) && kf_scene_is_default(r->goal, &wanted)) ||
        (wanted.op == KF_SOURCE_DEACTIVATE && controller->basic) ||
        (kf_command_same(&wanted, &present) && present.duration == 0))
        return false;
    wanted.duration = duration;
    kf_scene_apply(&controller->scene, &wanted);
    return true;
}

static void recall_owner(const recall *r, kf_owner owner, int id)
{
    const bool was = kf_scene_is_active(&r->controller->scene, owner, id);
    const bool will_be = kf_scene_is_active(r->goal, owner, id);
    bool changed[KF_OP_COUNT] = {false};
    /* What comes in appears in its place, and what goes out fades where it is. */
    KF_EACH_PROPERTY (op, owner)
        if (will_be || r->opening || kf_specs[op].store == KF_STORE_ON)
            changed[op] = approach(r, op, id, was && will_be ? r->duration : 0);
    KF_EACH_PROPERTY (op, owner)
        if (changed[op] && (will_be || kf_specs[op].store == KF_STORE_ON))
            kf_streams_publish(r->controller, op, id, r->audience);
}

bool kf_change_recall(kf_controller *controller, int snapshot, double duration,
                      kf_audience audience, kf_error *error)
{
    const kf_scene *scene = &controller->scene;
    kf_scene goal;
    kf_scene_init(&goal, kf_alloc(scene->source_count, sizeof(kf_source)), scene->source_count,
                  scene->defaults);
    const bool ok = kf_project_recall(controller->session.project, snapshot, &goal, error);
    const recall r = {controller, &goal, snapshot == KF_SCENARIO, duration, audience};
    for (kf_owner owner = 0; ok && owner < KF_OWNER_COUNT; owner++)
        for (int id, end = kf_scene_range(scene, owner, KF_ALL, &id); id < end; id++)
            recall_owner(&r, owner, id);
    free(goal.sources);
    return ok;
}
