/* Questions about the scene. */
#include "cwonder/actions.h"
#include "cwonder/dialect.h"
#include "cwonder/streams.h"
#include "pan/dbap.h"

static bool put_property(kf_controller *controller, const kf_command *query, kf_error *error)
{
    kf_op op = 0;
    while (op < KF_OP_COUNT &&
           (!kf_address_is(query->text, op) || kf_specs[op].store == KF_STORE_NOTHING ||
            kf_op_is(op, KF_INTERNAL)))
        op++;
    if (op == KF_OP_COUNT)
        return kf_fail(error, "expected a property such as /source/position3D, not \"%s\"",
                       query->text);
    const kf_scene *scene = &controller->scene;
    const kf_op property = kf_op_property(op);
    const kf_owner owner = kf_op_owner(op);
    const bool inactive_too = query->id != KF_ALL || property == KF_SOURCE_ACTIVATE;
    for (int id, end = kf_scene_range(scene, owner, query->id, &id); id < end; id++) {
        if (!inactive_too && !kf_scene_is_active(scene, owner, id))
            continue;
        kf_command value;
        kf_scene_value(scene, property, id, controller->stamp, &value);
        if (op == KF_SOURCE_POSITION_2D)
            value.op = op;
        kf_put_command(&controller->scratch, &value, KF_FLOATS);
    }
    return true;
}

kf_outcome kf_query(kf_controller *controller, const kf_request *request, const kf_command *command,
                    kf_error *error)
{
    if (!*command->text)
        kf_extended_state(controller, &controller->scratch);
    else if (!put_property(controller, command, error))
        return KF_FAILED;
    kf_streams_tell(controller, &request->sender);
    return KF_DONE;
}

static void answer_for(kf_controller *controller, kf_op query, int id, kf_command *answer)
{
    const kf_scene *scene = &controller->scene;
    const kf_source *source = &scene->sources[id];
    const kf_pose pose = kf_source_pose(source, controller->stamp);
    if (query == KF_QUERY_HULL) {
        const kf_hull_distance hull =
            kf_dbap_hull(&(kf_placement){&controller->probe->panner, scene, source, .pose = pose});
        kf_command_init(answer, KF_ANSWER_HULL, id, (double[]){hull.distance, hull.speaker + 1}, 2);
        return;
    }
    const kf_feed *feed = kf_probe_pan(controller->probe, scene, source, pose);
    double gains[KF_MAX_SPEAKERS] = {0};
    for (int layer = 0; layer < feed->layers; layer++)
        for (int i = 0; i < controller->room->speaker_count; i++)
            gains[i] += feed->gain[layer][i];
    kf_command_init(answer, KF_ANSWER_GAINS, id, gains, controller->room->speaker_count);
}

kf_outcome kf_query_panning(kf_controller *controller, const kf_request *request,
                            const kf_command *command, kf_error *error)
{
    if (controller->room->speaker_count == 0) {
        kf_error_set(error, "the controller knows no loudspeakers: start it with a room, not -c");
        return KF_FAILED;
    }
    if (!controller->probe)
        controller->probe = kf_probe_new(controller->room, error);
    if (!controller->probe)
        return KF_FAILED;
    const kf_scene *scene = &controller->scene;
    for (int id, end = kf_scene_range(scene, KF_OF_SOURCE, command->id, &id); id < end; id++) {
        if (command->id == KF_ALL && !scene->sources[id].active)
            continue;
        kf_command answer;
        answer_for(controller, command->op, id, &answer);
        kf_put_command(&controller->scratch, &answer, KF_FLOATS);
    }
    kf_streams_tell(controller, &request->sender);
    return KF_DONE;
}
