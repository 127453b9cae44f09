#include "cwonder/changes.h"

#include <string.h>

#include "scene/recall.h"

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
    kf_audience audience;
} publisher;

static void publish(void *context, kf_op property, int id)
{
    const publisher *p = context;
    kf_streams_publish(p->controller, property, id, p->audience);
}

bool kf_change_recall(kf_controller *controller, int snapshot, double duration,
                      kf_audience audience, kf_error *error)
{
    const kf_recall how = {controller->stamp, duration, controller->basic, publish,
                           &(publisher){controller, audience}};
    return kf_scene_recall(&controller->scene, controller->session.project, snapshot, &how, error);
}
