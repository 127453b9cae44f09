#include "twonder/uplink.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/log.h"
#include "osc/reader.h"
#include "twonder/meters.h"

enum { BATCH = 256 }; /* datagrams between two looks at the timers */

/* Seconds. */
static const double connect_interval = 0.5;
static const double longest_silence = 10; /* of a controller that does not ping */
static const double clock_tolerance = 0.0005;
static const double longest_lead = 3; /* a command that is due later would hold up all others */

/* One datagram. */
typedef struct {
    kf_uplink *uplink;
    kf_peer sender;
    double now;
    bool on_link, dropped;
    double due, since; /* from /link/time */
} arrival;

static bool is_linked(const kf_uplink *uplink, double now)
{
    return uplink->session != 0 && now < uplink->link_heard_at + KF_LINK_TIMEOUT;
}

static void open_packet(arrival *a, double session, double number)
{
    kf_uplink *uplink = a->uplink;
    a->on_link = true;
    if (session != uplink->session) {
        a->dropped = session < uplink->session && is_linked(uplink, a->now);
        if (a->dropped)
            return;
        kf_log("connected to the controller at %s", kf_peer_format(&a->sender).host);
        uplink->session = session;
        uplink->packet = 0;
        uplink->clock = (kf_clock_offset){0};
        uplink->wants_state = true;
    }
    a->dropped = number <= uplink->packet;
    if (a->dropped)
        return;
    uplink->wants_state |= number != uplink->packet + 1;
    uplink->packet = number;
    uplink->link_heard_at = a->now;
    uplink->pinged_at = uplink->next_connect = 0;
}

static void read_clock(arrival *a, double asked, double answered)
{
    kf_uplink *uplink = a->uplink;
    kf_clock_offset_add(&uplink->clock, asked, answered, a->now);
    /* Glides that are under way began at a time that now reads differently. */
    uplink->wants_state |= fabs(uplink->clock.offset - uplink->offset_in_use) > clock_tolerance;
}

/* Another controller gives no time, but a fixed wait at least keeps the spacing of its messages. */
static void apply_unstamped(kf_uplink *uplink, kf_command *command, double time)
{
    const kf_audio *audio = uplink->mirror->audio;
    command->time = time + (audio ? kf_audio_period(audio) : 0);
    if (!kf_op_on_source(command->op) || command->id < uplink->mirror->scene.source_count)
        kf_mirror_apply(uplink->mirror, command, command->time);
}

static void take_property(arrival *a, kf_command *command, double time_tag)
{
    kf_uplink *uplink = a->uplink;
    if (uplink->mirror->scene.source_count == 0)
        return;
    if (a->on_link) {
        command->time = a->since - uplink->clock.offset;
        kf_mirror_apply(uplink->mirror, command,
                        fmin(a->due - uplink->clock.offset, a->now + longest_lead));
        return;
    }
    const double tag = time_tag - kf_clock_lead(&uplink->wall_lead, kf_wall_time);
    const double due = fmax(tag, a->now) + command->delay;
    if (due > a->now)
        kf_schedule_add(&uplink->schedule, due, command, kf_command_size(command), NULL);
    else
        apply_unstamped(uplink, command, a->now);
}

static void take(arrival *a, kf_command *command, double time_tag)
{
    kf_uplink *uplink = a->uplink;
    const double *values = command->values;
    switch ((int)command->op) {
    case KF_LINK_PACKET:
        open_packet(a, values[0], values[1]);
        break;
    case KF_LINK_CLOCK:
        read_clock(a, values[0], values[1]);
        kf_meters_report(uplink->mirror, (int)values[2], &uplink->out);
        break;
    case KF_LINK_STATE:
        uplink->wants_state = false;
        uplink->offset_in_use = uplink->clock.offset;
        break;
    case KF_LINK_TIME:
        a->due = values[0];
        a->since = values[1];
        break;
    case KF_SOURCE_COUNT:
        kf_mirror_set_sources(uplink->mirror, (int)values[0]);
        if (!a->on_link)
            uplink->next_connect = a->now + longest_silence;
        break;
    case KF_RENDER_POLYGON:
        kf_mirror_set_polygon(uplink->mirror, command);
        break;
    case KF_RENDER_STREAM + KF_PING:
        /* The controller has forgotten us if three more do not come. */
        uplink->next_connect =
            a->now + fmin(3 * fmax(a->now - uplink->pinged_at, 1), longest_silence);
        uplink->pinged_at = a->now;
        kf_put(&uplink->out, KF_RENDER_STREAM + KF_PONG, "i", (int)values[0]);
        kf_send_each(uplink->socket, &uplink->controller, &uplink->out);
        break;
    default:
        if (kf_op_is(command->op, KF_AUDIBLE))
            take_property(a, command, time_tag);
    }
}

static void on_message(void *context, const kf_message *message)
{
    arrival *a = context;
    kf_uplink *uplink = a->uplink;
    kf_command command;
    kf_error error;
    if (a->dropped)
        return;
    if (!kf_message_parse(message, uplink->mirror->scene.source_count, &command, &error)) {
        if (uplink->verbose)
            kf_log("%s: %s", message->address, error.text);
        return;
    }
    /* Times mean nothing before the clock is known; the state will be asked for again. */
    if (!a->on_link || uplink->clock.count > 0 || command.op == KF_LINK_CLOCK)
        take(a, &command, message->time);
}

static void receive_from(kf_uplink *uplink, int socket)
{
    kf_datagram datagram;
    for (int i = 0; i < BATCH && kf_udp_receive(socket, &datagram); i++)
        if (kf_allows(&uplink->allowed, &datagram.sender))
            kf_packet_read(datagram.bytes, datagram.size, on_message,
                           &(arrival){uplink, datagram.sender, .now = kf_now()});
}

void kf_uplink_receive(kf_uplink *uplink)
{
    receive_from(uplink, uplink->socket);
    if (uplink->group_socket >= 0)
        receive_from(uplink, uplink->group_socket);
}

static void say_hello(kf_uplink *uplink, double now)
{
    const kf_audio *audio = uplink->mirror->audio;
    kf_report report = uplink->report;
    report.asked = kf_now();
    report.wants_state = uplink->wants_state;
    report.offset = -uplink->clock.offset;
    if (audio && !audio->lost) {
        report.period = kf_audio_period(audio);
        report.sample_rate = kf_audio_rate(audio);
        report.load = jack_cpu_load(audio->process.client);
        report.xruns = audio->xruns;
    }
    kf_put_hello(&uplink->out, uplink->name, &report);
    uplink->next_hello = now + KF_HELLO_INTERVAL;
}

/* Not knowing whose controller it is, we call in both ways. A few more hellos follow a connect, in
 * case it was ours and the first was lost. */
static void call(kf_uplink *uplink, double now)
{
    const bool linked = is_linked(uplink, now), connecting = !linked && now >= uplink->next_connect;
    if (!linked && uplink->session != 0) {
        kf_log("the controller is silent; the scene plays on as it is");
        uplink->session = 0;
    }
    if (connecting)
        uplink->connected_at = now;
    if (now >= uplink->next_hello && (linked || now < uplink->connected_at + 2 * connect_interval))
        say_hello(uplink, now);
    if (connecting) {
        kf_put(&uplink->out, KF_RENDER_STREAM + KF_CONNECT, "s", uplink->name);
        uplink->next_connect = now + connect_interval;
    }
    kf_send_each(uplink->socket, &uplink->controller, &uplink->out);
}

double kf_uplink_run(kf_uplink *uplink, double now)
{
    call(uplink, now);
    double due;
    while ((due = kf_schedule_next(&uplink->schedule)) <= now) {
        kf_command command;
        kf_schedule_take(&uplink->schedule, &command);
        apply_unstamped(uplink, &command, due);
    }
    return fmin(due, uplink->next_hello > now ? uplink->next_hello : now + KF_HELLO_INTERVAL);
}

void kf_uplink_close(kf_uplink *uplink)
{
    if (uplink->socket >= 0) {
        kf_put(&uplink->out, KF_RENDER_STREAM + KF_DISCONNECT, "");
        kf_send_each(uplink->socket, &uplink->controller, &uplink->out);
        close(uplink->socket);
    }
    if (uplink->group_socket >= 0)
        close(uplink->group_socket);
    kf_schedule_free(&uplink->schedule);
    free(uplink->out.bytes);
}
