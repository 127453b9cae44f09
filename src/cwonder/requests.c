#include "cwonder/requests.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "cwonder/actions.h"
#include "cwonder/streams.h"
#include "osc/reader.h"

enum { BATCH = 64 }; /* datagrams between two looks at the timers */

static kf_action *const actions[KF_OP_COUNT] = {
    [KF_RENDER_CONNECT] = kf_connect,
    [KF_RENDER_CONNECT_TO] = kf_connect_to,
    [KF_RENDER_DISCONNECT] = kf_disconnect,
    [KF_RENDER_PONG] = kf_pong,
    [KF_LINK_HELLO] = kf_hello,
};

/* As it waits in the schedule, with the command cut short. */
typedef struct {
    kf_request request;
    kf_command command;
} order;

static bool may_change(const kf_scene *scene, kf_op op, int id)
{
    return kf_op_property(op) == KF_SOURCE_ACTIVATE || scene->sources[id].active;
}

static bool check_active(const kf_scene *scene, const kf_command *command, kf_error *error)
{
    return !kf_op_on_source(command->op) || command->id == KF_ALL ||
           may_change(scene, command->op, command->id) ||
           kf_fail(error, "source %d is not active; expected /source/activate first", command->id);
}

static void change(kf_controller *controller, kf_command *command, int id)
{
    command->id = id;
    kf_scene_apply(&controller->scene, command);
    kf_streams_publish(controller, kf_op_property(command->op), id);
}

static kf_outcome set_property(kf_controller *controller, kf_command *command, kf_error *error)
{
    if (kf_op_is(command->op, KF_NOTICE) || kf_op_is(command->op, KF_INTERNAL))
        return kf_fail(error, "expected a request, but this is what a controller sends");
    if (!check_active(&controller->scene, command, error))
        return KF_FAILED;
    if (!kf_op_on_source(command->op))
        change(controller, command, command->id);
    else
        for (int id, end = kf_scene_range(&controller->scene, command->id, &id); id < end; id++)
            if (may_change(&controller->scene, command->op, id))
                change(controller, command, id);
    return KF_DONE;
}

static void carry_out(kf_controller *controller, order *o, double time)
{
    kf_controller_stamp(controller, time);
    o->command.time = controller->stamp;
    kf_error error;
    kf_action *action = actions[o->command.op];
    const kf_outcome outcome = action ? action(controller, &o->request, &o->command, &error)
                                      : set_property(controller, &o->command, &error);
    if (outcome != KF_NO_REPLY)
        kf_reply(controller, &o->request, outcome == KF_DONE ? NULL : &error);
}

/* A message with a delay is answered now. One in a bundle is answered when its time comes, since
 * only then is it known whether its source is active. */
static void postpone(kf_controller *controller, order *o, double due, bool tagged)
{
    const kf_request request = o->request;
    o->request.quiet |= !tagged;
    kf_error error;
    const bool ok =
        (tagged || check_active(&controller->scene, &o->command, &error)) &&
        kf_schedule_add(&controller->schedule, due, o,
                        offsetof(order, command) + kf_command_size(&o->command), &error);
    if (!ok || !tagged)
        kf_reply(controller, &request, ok ? NULL : &error);
}

typedef struct {
    kf_controller *controller;
    kf_peer sender;
    double now;
} arrival;

static void on_message(void *context, const kf_message *message)
{
    const arrival *a = context;
    kf_controller *controller = a->controller;
    order o;
    o.request.sender = a->sender;
    kf_text_copy(o.request.address, sizeof o.request.address, message->address);
    if (kf_address_is(message->address, KF_REPLY))
        return; /* two programs must not answer each other for ever */
    kf_error error;
    if (!kf_message_parse(message, controller->scene.source_count, &o.command, &error)) {
        kf_reply(controller, &o.request, &error);
        return;
    }
    o.request.quiet = controller->basic && kf_op_on_source(o.command.op);
    const double tag = message->time - kf_clock_lead(&controller->wall_lead, kf_wall_time);
    if (tag > a->now || o.command.delay > 0)
        postpone(controller, &o, fmax(tag, a->now) + o.command.delay, tag > a->now);
    else
        carry_out(controller, &o, a->now);
}

void kf_requests_receive(kf_controller *controller)
{
    kf_datagram datagram;
    for (int i = 0; i < BATCH && kf_udp_receive(controller->socket, &datagram); i++) {
        arrival a = {controller, datagram.sender, kf_now()};
        kf_requests_run(controller, a.now);
        if (!kf_packet_read(datagram.bytes, datagram.size, on_message, &a) && controller->verbose)
            kf_log("%s sent a packet that is not OSC", kf_peer_format(&a.sender).host);
    }
}

double kf_requests_run(kf_controller *controller, double now)
{
    double due;
    while ((due = kf_schedule_next(&controller->schedule)) <= now) {
        order o;
        kf_schedule_take(&controller->schedule, &o);
        carry_out(controller, &o, due);
    }
    return due;
}
