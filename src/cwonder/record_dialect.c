/* For `klangfeld record`: every property, exactly, as commands that begin at the stamp. */
#include "cwonder/dialect.h"

/* Takes the part that is over off a curve. A walk or an oscillation has no way to say that. */
static void skip_ahead(kf_command *curve, double seconds)
{
    enum { RADIUS = 3, END_RADIUS, AZIMUTH, END_AZIMUTH, SPEED = END_RADIUS };
    double *values = curve->values;
    if (curve->op == KF_SOURCE_ORBIT) {
        values[AZIMUTH] += values[SPEED] * seconds;
    } else if (curve->op == KF_SOURCE_CIRCLE) {
        values[RADIUS] += (values[END_RADIUS] - values[RADIUS]) * seconds / curve->duration;
        values[AZIMUTH] += (values[END_AZIMUTH] - values[AZIMUTH]) * seconds / curve->duration;
        curve->duration -= seconds;
    }
}

/* To somebody who has not followed it, a glide must also say where it is now. */
static void put_property(const kf_controller *controller, kf_op property, int id, bool followed,
                         kf_buffer *out)
{
    if (kf_op_is(property, KF_INTERNAL))
        return;
    const kf_scene *scene = &controller->scene;
    const double now = controller->stamp;
    const kf_motion *motion =
        kf_specs[property].store == KF_STORE_MOTION ? kf_scene_member(scene, property, id) : NULL;
    const bool curves = motion && kf_motion_curves(motion, now);
    kf_command command;
    kf_scene_setting(scene, property, id, now, &command);
    if (!followed && (curves || command.duration > 0)) {
        kf_command present;
        kf_scene_value(scene, property, id, now, &present);
        kf_put_command(out, &present, KF_DOUBLES);
    }
    if (curves) {
        kf_motion_command(motion, id, &command);
        if (now > motion->start)
            skip_ahead(&command, now - motion->start);
    }
    kf_put_command(out, &command, KF_DOUBLES);
}

static size_t open_timed(const kf_controller *controller, kf_buffer *out)
{
    const size_t opened = kf_bundle_open(out);
    kf_put(out, KF_LINK_TIME, "dd", controller->stamp, controller->stamp);
    return opened;
}

static void put_owner(const kf_controller *controller, kf_owner owner, int id, kf_buffer *out)
{
    const size_t opened = open_timed(controller, out);
    KF_EACH_PROPERTY (op, owner) {
        kf_command command;
        kf_scene_setting(&controller->scene, op, id, controller->stamp, &command);
        /* A score should not reset the desk of the hall that plays it. */
        if (!kf_op_is(op, KF_DESK) || command.duration > 0 ||
            !kf_scene_is_default(&controller->scene, &command))
            put_property(controller, op, id, false, out);
    }
    kf_bundle_close(out, opened);
}

void kf_record_state(const kf_controller *controller, kf_buffer *out)
{
    const kf_scene *scene = &controller->scene;
    bool all_active = true;
    for (int id = 0; id < scene->source_count; id++)
        all_active = all_active && scene->sources[id].active;
    const size_t opened = open_timed(controller, out);
    kf_put(out, KF_LINK_STATE, "");
    if (!all_active) /* a score's sources are active unless it says otherwise */
        kf_put(out, KF_SOURCE_DEACTIVATE, "i", KF_ALL);
    kf_bundle_close(out, opened);
    for (kf_owner owner = 0; owner < KF_OWNER_COUNT; owner++)
        for (int id, end = kf_scene_range(scene, owner, KF_ALL, &id); id < end; id++)
            if (kf_scene_is_active(scene, owner, id))
                put_owner(controller, owner, id, out);
}

void kf_record_change(const kf_controller *controller, kf_op property, int id, kf_buffer *out)
{
    const kf_owner owner = kf_op_owner(property);
    if (kf_specs[property].store == KF_STORE_ON &&
        kf_scene_is_active(&controller->scene, owner, id)) {
        put_owner(controller, owner, id, out);
        return;
    }
    const size_t opened = open_timed(controller, out);
    put_property(controller, property, id, true, out);
    kf_bundle_close(out, opened);
}
