/* Questions about the scene. */
#include "cwonder/actions.h"
#include "cwonder/dialect.h"
#include "cwonder/streams.h"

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
