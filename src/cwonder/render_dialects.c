/* The render stream, as our link and as the original has it; and the timer stream. */
#include "cwonder/dialect.h"

#include "base/text.h"

void kf_put_room(const kf_controller *controller, kf_op op, kf_precision precision, kf_buffer *out)
{
    const kf_polygon *polygon = &controller->room->polygon;
    kf_command command;
    kf_command_init(&command, op, 0, &(double){polygon->count}, 1);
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

void kf_link_state(const kf_controller *controller, kf_buffer *out)
{
    const size_t opened = kf_bundle_open(out);
    kf_put(out, KF_LINK_STATE, "");
    kf_put_room(controller, KF_RENDER_POLYGON, KF_DOUBLES, out);
    kf_bundle_close(out, opened);
    for (int id = KF_ALL; id < controller->scene.source_count; id++)
        link_owner(controller, id, out);
}

void kf_link_change(const kf_controller *controller, kf_op property, int id, kf_buffer *out)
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

void kf_put_target(const kf_controller *controller, kf_op property, int id, kf_buffer *out)
{
    kf_command command;
    kf_scene_target(&controller->scene, property, id, controller->stamp, &command);
    kf_put_command(out, &command, KF_FLOATS);
}

/* It knows no mute, so a muted source is inactive to it. */
static bool plays(const kf_scene *scene, int id)
{
    return scene->sources[id].active && !scene->sources[id].mute && !scene->master_mute;
}

static void render_source(const kf_controller *controller, int id, kf_buffer *out)
{
    const bool on = plays(&controller->scene, id);
    kf_put(out, on ? KF_SOURCE_ACTIVATE : KF_SOURCE_DEACTIVATE, "i", id);
    KF_EACH_PROPERTY (op, KF_OF_SOURCE)
        if (on && op != KF_SOURCE_ACTIVATE && kf_op_is(op, KF_WONDER | KF_AUDIBLE))
            kf_put_target(controller, op, id, out);
}

void kf_render_state(const kf_controller *controller, kf_buffer *out)
{
    kf_put_room(controller, KF_RENDER_POLYGON, KF_FLOATS, out);
    for (int id = 0; id < controller->scene.source_count; id++)
        render_source(controller, id, out);
}

void kf_render_change(const kf_controller *controller, kf_op property, int id, kf_buffer *out)
{
    if (property == KF_MASTER_MUTE) {
        for (int i = 0; i < controller->scene.source_count; i++)
            if (controller->scene.sources[i].active)
                render_source(controller, i, out);
    } else if (property == KF_SOURCE_ACTIVATE || property == KF_SOURCE_MUTE) {
        render_source(controller, id, out);
    } else if (kf_op_is(property, KF_WONDER | KF_AUDIBLE)) {
        kf_put_target(controller, property, id, out);
    }
}

void kf_timer_state(const kf_controller *controller, kf_buffer *out)
{
    /* It wraps as JACK's counter does. */
    kf_put(out, KF_FRAME_TIME, "i", (int32_t)(uint32_t)fmod(controller->streams.frames, 0x1p32));
}
