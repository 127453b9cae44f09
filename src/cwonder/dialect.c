#include "cwonder/dialect.h"

#include "base/text.h"

static void put_room(const kf_controller *controller, kf_op polygon_op, kf_precision precision,
                     kf_buffer *out)
{
    const kf_polygon *polygon = &controller->room->polygon;
    kf_command command;
    kf_command_init(&command, polygon_op, 0, &(double){polygon->count}, 1);
    kf_text_copy(command.text, sizeof command.text, controller->room->name);
    for (int i = 0; i < polygon->count; i++) {
        command.values[command.count++] = polygon->corners[i].x;
        command.values[command.count++] = polygon->corners[i].y;
        command.values[command.count++] = polygon->corners[i].z;
    }
    kf_put(out, KF_SOURCE_COUNT, "i", controller->scene.source_count);
    kf_put_command(out, &command, precision);
}

/* The link. What must not arrive by halves goes into one inner bundle. */

typedef struct {
    const kf_controller *controller;
    kf_buffer *out;
    double since;
} link_writer;

static void put_timed(void *context, const kf_command *command)
{
    link_writer *writer = context;
    if (command->time != writer->since)
        kf_put(writer->out, KF_LINK_TIME, "dd", writer->controller->stamp, command->time);
    writer->since = command->time;
    kf_put_command(writer->out, command, KF_DOUBLES);
}

/* Of a source, or with KF_ALL of the scene. Nobody needs the settings of an inactive source. */
static void link_owner(const kf_controller *controller, int id, kf_buffer *out)
{
    const kf_scene *scene = &controller->scene;
    link_writer writer = {controller, out, NAN};
    const size_t opened = kf_bundle_open(out);
    if (id == KF_ALL || scene->sources[id].active)
        kf_scene_describe_owner(scene, id, KF_AUDIBLE, controller->stamp, put_timed, &writer);
    else
        kf_scene_describe(scene, KF_SOURCE_ACTIVATE, id, controller->stamp, put_timed, &writer);
    kf_bundle_close(out, opened);
}

static void link_state(const kf_controller *controller, kf_buffer *out)
{
    const size_t opened = kf_bundle_open(out);
    kf_put(out, KF_LINK_STATE, "");
    put_room(controller, KF_RENDER_POLYGON, KF_DOUBLES, out);
    kf_bundle_close(out, opened);
    for (int id = KF_ALL; id < controller->scene.source_count; id++)
        link_owner(controller, id, out);
}

static void link_change(const kf_controller *controller, kf_op property, int id, kf_buffer *out)
{
    if (property == KF_SOURCE_ACTIVATE) {
        link_owner(controller, id, out);
    } else if (kf_op_is(property, KF_AUDIBLE)) {
        const size_t opened = kf_bundle_open(out);
        kf_scene_describe(&controller->scene, property, id, controller->stamp, put_timed,
                          &(link_writer){controller, out, NAN});
        kf_bundle_close(out, opened);
    }
}

/* The original's render stream. */

static void put_target(const kf_controller *controller, kf_op property, int id, kf_buffer *out)
{
    kf_command command;
    kf_scene_target(&controller->scene, property, id, controller->stamp, &command);
    kf_put_command(out, &command, KF_FLOATS);
}

static void render_source(const kf_controller *controller, int id, kf_buffer *out)
{
    put_target(controller, KF_SOURCE_ACTIVATE, id, out);
    for (kf_op op = KF_SOURCE_ACTIVATE + 1; op < KF_OP_COUNT; op++)
        if (controller->scene.sources[id].active && kf_op_is_property(op) && kf_op_on_source(op) &&
            kf_op_is(op, KF_WONDER | KF_AUDIBLE))
            put_target(controller, op, id, out);
}

static void render_state(const kf_controller *controller, kf_buffer *out)
{
    put_room(controller, KF_RENDER_POLYGON, KF_FLOATS, out);
    for (int id = 0; id < controller->scene.source_count; id++)
        render_source(controller, id, out);
}

static void render_change(const kf_controller *controller, kf_op property, int id, kf_buffer *out)
{
    if (property == KF_SOURCE_ACTIVATE)
        render_source(controller, id, out);
    else if (kf_op_is(property, KF_WONDER | KF_AUDIBLE))
        put_target(controller, property, id, out);
}

const kf_speech kf_dialects[KF_DIALECT_COUNT] = {
    [KF_DIALECT_LINK] = {KF_RENDER_CONNECT, link_state, link_change},
    [KF_DIALECT_RENDER] = {KF_RENDER_CONNECT, render_state, render_change},
};
