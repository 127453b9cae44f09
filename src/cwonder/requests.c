#include "cwonder/requests.h"

#include <string.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "cwonder/actions.h"
#include "cwonder/changes.h"

enum { BATCH = 64 }; /* datagrams between two looks at the timers */

static kf_outcome set_property(kf_controller *controller, const kf_request *request,
                               const kf_command *command, kf_error *error)
{
    if (kf_op_is(command->op, KF_NOTICE) || kf_op_is(command->op, KF_INTERNAL))
        return kf_fail(error, "expected a request, but this is what a controller sends");
    if (!kf_change_allowed(controller, command, error))
        return KF_FAILED;
    kf_change(controller, command, (kf_audience){KF_EVERYBODY, &request->sender});
    return KF_DONE;
}

#define STREAM(first)                                                                    \
    [(first) + KF_CONNECT] = kf_connect, [(first) + KF_CONNECT_TO] = kf_connect_to,      \
               [(first) + KF_DISCONNECT] = kf_disconnect, [(first) + KF_PONG] = kf_pong, \
               [(first) + KF_SEND] = kf_pass_on

static kf_action *const actions[KF_OP_COUNT] = {
    [KF_PROJECT_CREATE] = kf_open_project,
    [KF_PROJECT_LOAD] = kf_open_project,
    [KF_PROJECT_SAVE] = kf_save_project,
    [KF_PROJECT_LIST] = kf_list_projects,
    [KF_SNAPSHOT_TAKE] = kf_snapshot,
    [KF_SNAPSHOT_RECALL] = kf_snapshot,
    [KF_SNAPSHOT_DELETE] = kf_snapshot,
    [KF_SNAPSHOT_RENAME] = kf_snapshot,
    [KF_SNAPSHOT_COPY] = kf_snapshot,
    STREAM(KF_RENDER_STREAM),
    STREAM(KF_VISUAL_STREAM),
    STREAM(KF_TIMER_STREAM),
    [KF_VISUAL_EXTEND] = kf_connect,
    [KF_QUERY] = kf_query,
    [KF_QUERY_GAINS] = kf_query_panning,
    [KF_QUERY_HULL] = kf_query_panning,
    [KF_QUERY_ROOM] = kf_query_room,
    [KF_QUERY_LEVELS] = kf_query_levels,
    [KF_STATUS] = kf_status,
    [KF_LINK_HELLO] = kf_hello,
    [KF_LINK_LEVELS] = kf_take_meters,
    [KF_LINK_SPEAKERS] = kf_take_meters,
    [KF_LINK_RECORD] = kf_record,
    [KF_LINK_ASK] = kf_tell_timing,
};

/* Where a message comes from, and how far it has got. */
typedef struct {
    kf_controller *controller;
    kf_peer sender;
    double time;
    bool waited;   /* its delay is over */
    bool answered; /* with success */
} arrival;

/* A message in a schedule, cut short. */
typedef struct {
    arrival arrival;
    size_t size;
    char bytes[KF_MAX_DATAGRAM];
} parked;

static bool park(kf_schedule *schedule, arrival a, const kf_message *message, kf_error *error)
{
    parked record;
    record.arrival = a;
    record.size = message->size;
    memcpy(record.bytes, message->bytes, message->size);
    return kf_schedule_add(schedule, a.time, &record, offsetof(parked, bytes) + message->size,
                           error);
}

/* A message with a delay is answered now. One with a time tag is answered when its time comes,
 * since only then is it known whether its source is active. */
static kf_outcome postpone(arrival a, const kf_message *message, const kf_command *command,
                           double tag, kf_error *error)
{
    a.waited = true;
    a.answered = tag <= a.time && !a.controller->session.opening;
    a.time = fmax(tag, a.time) + command->delay;
    if ((a.answered && !kf_change_allowed(a.controller, command, error)) ||
        !park(&a.controller->schedule, a, message, error))
        return KF_FAILED;
    return a.answered ? KF_DONE : KF_NO_REPLY;
}

/* While the disk is busy with a project, changes take effect at once and again after it has opened,
 * and what needs the project waits. So all ends as if the disk had taken no time. */
static kf_outcome carry_out(arrival a, const kf_request *request, const kf_command *command,
                            kf_error *error)
{
    kf_controller *controller = a.controller;
    kf_action *action = actions[command->op] ? actions[command->op] : set_property;
    kf_controller_stamp(controller, a.time);
    const bool needs_project =
        action == kf_open_project || action == kf_save_project || action == kf_snapshot;
    if (!controller->session.opening || !(needs_project || action == set_property))
        return action(controller, request, command, error);
    const bool done = !needs_project && action(controller, request, command, error) == KF_DONE;
    a.answered |= done;
    a.waited = true;
    a.time = 0;
    const bool held = park(&controller->session.held, a, request->message, error);
    return done ? KF_DONE : held ? KF_NO_REPLY : KF_FAILED;
}

static void on_message(void *context, const kf_message *message)
{
    const arrival *a = context;
    kf_controller *controller = a->controller;
    /* Two programs must not answer each other for ever. */
    if (kf_address_is(message->address, KF_REPLY) || kf_address_is(message->address, KF_JFWONDER))
        return;
    kf_request request = {.sender = a->sender, .message = message};
    kf_text_copy(request.address, sizeof request.address, message->address);
    kf_command command;
    kf_error error;
    kf_outcome outcome = KF_FAILED;
    if (kf_message_parse(message, controller->scene.source_count, &command, &error)) {
        request.quiet = a->answered || (controller->basic && kf_op_on_source(command.op));
        const double tag = message->time - kf_clock_lead(&controller->wall_lead, kf_wall_time);
        outcome = !a->waited && (tag > a->time || command.delay > 0)
                      ? postpone(*a, message, &command, tag, &error)
                      : carry_out(*a, &request, &command, &error);
    }
    if (outcome != KF_NO_REPLY)
        kf_reply(controller, &request, outcome == KF_DONE ? NULL : &error);
}

void kf_requests_handle(kf_controller *controller, const kf_peer *sender, const char *packet,
                        size_t size)
{
    arrival a = {controller, *sender, .time = kf_now()};
    kf_requests_run(controller, a.time);
    if (!kf_packet_read(packet, size, on_message, &a) && controller->verbose)
        kf_log("%s sent a packet that is not OSC", kf_peer_format(sender).host);
}

void kf_requests_receive(kf_controller *controller)
{
    kf_datagram datagram;
    for (int i = 0; i < BATCH && kf_udp_receive(controller->socket, &datagram); i++)
        if (kf_allows(&controller->allowed, &datagram.sender))
            kf_requests_handle(controller, &datagram.sender, datagram.bytes, datagram.size);
}

void kf_requests_from_pages(kf_controller *controller)
{
    kf_page_event event;
    for (int i = 0; i < BATCH && kf_pages_receive(controller->pages, &event); i++) {
        kf_client *client = kf_streams_find(controller, KF_VISUAL_STREAM, &event.page);
        kf_controller_stamp(controller, kf_now());
        if (event.kind == KF_PAGE_OPENED)
            kf_streams_join(controller, KF_DIALECT_EXTENDED, &event.page, "page", NULL);
        else if (client && event.kind == KF_PAGE_SPOKE)
            kf_requests_handle(controller, &event.page, event.packet, event.size);
        else if (client)
            kf_streams_leave(controller, client);
    }
}

static void resume(kf_schedule *schedule, double time)
{
    parked record;
    kf_schedule_take(schedule, &record);
    record.arrival.time = time;
    kf_packet_read(record.bytes, record.size, on_message, &record.arrival);
}

double kf_requests_run(kf_controller *controller, double now)
{
    kf_session *session = &controller->session;
    while (!session->opening && session->held.count)
        resume(&session->held, now);
    double due;
    while ((due = kf_schedule_next(&controller->schedule)) <= now)
        resume(&controller->schedule, due);
    return due;
}
