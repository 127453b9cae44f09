/* The visual stream, as the original has it and extended. */
#include <stdlib.h>

#include "cwonder/dialect.h"

enum { LARGEST_DUMP = KF_MAX_DATAGRAM - 128 };

typedef void property_writer(const kf_controller *controller, kf_op property, int id,
                             kf_buffer *out);

/* The original's windows show where a source is heading, seen from above. */
static void put_flat(const kf_controller *controller, kf_op property, int id, kf_buffer *out)
{
    if (!kf_op_is(property, KF_WONDER))
        return;
    kf_command command;
    kf_scene_target(&controller->scene, property, id, controller->stamp, &command);
    command.duration = 0;
    if (property == KF_SOURCE_POSITION)
        command.op = KF_SOURCE_POSITION_2D;
    kf_put_command(out, &command, KF_FLOATS);
}

/* For a glide, first the value that it has now: a client can then follow it by itself. */
static void put_extended(const kf_controller *controller, kf_op property, int id, kf_buffer *out)
{
    if (kf_op_is(property, KF_INTERNAL))
        return;
    kf_command command;
    kf_scene_target(&controller->scene, property, id, controller->stamp, &command);
    if (command.duration > 0) {
        kf_scene_value(&controller->scene, property, id, controller->stamp, &command);
        kf_put_command(out, &command, KF_FLOATS);
    }
    kf_put_target(controller, property, id, out);
}

static void put_owner(const kf_controller *controller, kf_owner owner, int id, bool defaults_too,
                      property_writer *put, kf_buffer *out)
{
    const bool active = kf_scene_is_active(&controller->scene, owner, id);
    KF_EACH_PROPERTY (op, owner) {
        kf_command command;
        kf_scene_target(&controller->scene, op, id, controller->stamp, &command);
        if (kf_specs[op].store == KF_STORE_ON ||
            (active && (defaults_too || !kf_scene_is_default(&controller->scene, &command))))
            put(controller, op, id, out);
    }
}

static void put_snapshot(void *out, int id, const char *name)
{
    kf_put(out, KF_SNAPSHOT_TAKE, "is", id, name);
}

static void put_project(const kf_controller *controller, property_writer *put, kf_buffer *out)
{
    const kf_scene *scene = &controller->scene;
    for (kf_owner owner = 0; owner < KF_OWNER_COUNT; owner++)
        for (int id, end = kf_scene_range(scene, owner, KF_ALL, &id); id < end; id++)
            if (kf_scene_is_active(scene, owner, id))
                put_owner(controller, owner, id, true, put, out);
    kf_project_list(controller->session.project, put_snapshot, out);
}

void kf_put_client(const kf_client *client, kf_op event, kf_buffer *out)
{
    const kf_peer_text peer = kf_peer_format(&client->peer);
    kf_put(out, event, "sss", peer.host, peer.port, client->name);
}

static void put_clients(const kf_controller *controller, kf_buffer *out)
{
    KF_EACH_CLIENT (client, controller)
        if (client->dialect != KF_DIALECT_ANSWER)
            kf_put_client(client, KF_CLIENT_CONNECTED, out);
}

/* A project that fits no datagram comes empty, and is then filled as if by another client. */
void kf_visual_project(const kf_controller *controller, kf_buffer *out)
{
    kf_buffer dump = {0};
    kf_project_dump(controller->session.project, &controller->scene, controller->stamp, &dump);
    const bool fits = dump.size <= LARGEST_DUMP;
    if (!fits) {
        dump.size = 0;
        kf_project_dump(controller->session.project, NULL, 0, &dump);
    }
    kf_put(out, KF_PROJECT_DUMP, "is", 0, dump.bytes);
    free(dump.bytes);
    if (!fits)
        put_project(controller, put_flat, out);
}

void kf_visual_state(const kf_controller *controller, kf_buffer *out)
{
    kf_put_room(controller, KF_VISUAL_POLYGON, KF_FLOATS, out);
    kf_visual_project(controller, out);
    put_clients(controller, out);
}

void kf_put_project_state(const kf_controller *controller, kf_buffer *out)
{
    const kf_session *session = &controller->session;
    kf_put(out, KF_PROJECT_STATE, "si", session->name, session->changes != session->saved_changes);
}

/* It opens with the number of sources, at which a client forgets what it knew. */
void kf_extended_state(const kf_controller *controller, kf_buffer *out)
{
    kf_put_room(controller, KF_VISUAL_POLYGON, KF_FLOATS, out);
    put_project(controller, put_extended, out);
    put_clients(controller, out);
    kf_put_project_state(controller, out);
}

/* A client may not have been there when an inactive source got its settings. */
void kf_visual_change(const kf_controller *controller, kf_op property, int id, kf_buffer *out)
{
    if (kf_specs[property].store == KF_STORE_ON)
        put_owner(controller, kf_op_owner(property), id, false, put_flat, out);
    else
        put_flat(controller, property, id, out);
}

void kf_extended_change(const kf_controller *controller, kf_op property, int id, kf_buffer *out)
{
    if (kf_specs[property].store == KF_STORE_ON)
        put_owner(controller, kf_op_owner(property), id, true, put_extended, out);
    else
        put_extended(controller, property, id, out);
}
