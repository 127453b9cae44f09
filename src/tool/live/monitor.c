/* klangfeld monitor: what the renderers play, on headphones. */
#include <stdlib.h>

#include "base/clock.h"
#include "base/daemon.h"
#include "base/log.h"
#include "tool/common/remote.h"
#include "tool/live/headset.h"
#include "tool/live/wiring.h"
#include "tool/tool.h"

enum { PACKETS_PER_TURN = 256 };

static const char name[] = "klangfeld monitor";

/* Seconds. A controller pings about once a second; one that does not has forgotten us. */
static const double wiring_interval = 0.2, retry_interval = 0.5, longest_silence = 1.5;

typedef struct {
    kf_words operands, from;
    const char *centre;
    kf_headset_settings settings;
    bool no_connect;

    kf_room *room;
    kf_headset *headset;
    int missing; /* loudspeakers, as last logged */
    kf_remote remote;
    kf_buffer out;
    double next_subscription;
    kf_listener listener;
    bool moved; /* and the audio thread is yet to be told */
} monitor;

static void parse(monitor *m, int argc, char **argv)
{
    const kf_option options[] = {
        {0, "from", "CLIENT", "a renderer's JACK name; repeat it in the room's order (the nodes')",
         .repeated = &m->from},
        {0, "no-connect", NULL, "leave left and right unconnected", .flag = &m->no_connect},
        {'j', "jackname", "NAME", "the JACK name (klangfeld-monitor)", .text = &m->settings.name},
        {0, "gain", "DB", "before the limiter (0)", .number = &m->settings.gain, .min = -100,
         .max = 40},
        {0, "sofa", "FILE", "the HRTFs (libmysofa's default)", .text = &m->settings.sofa},
        KF_CENTRE_OPTION(&m->centre),
        {0, "host", "HOST", "the controller's host (the room's, or 127.0.0.1)",
         .text = &m->remote.host},
        {0, "port", "PORT", "the controller's port (the room's, or 58100)",
         .integer = &m->remote.port, .min = 1, .max = 65535},
    };
    kf_options_parse(&(kf_usage){name, "[OPTION]... ROOM",
                                 "Plays the running renderers' loudspeakers on headphones, for a "
                                 "listener\nwhom /listener/... moves. Ctrl-C ends it.",
                                 "klangfeld monitor config/lab", options, KF_COUNT(options),
                                 &m->operands, 1, .max_operands = 1},
                     argc, argv);
}

static void on_message(void *context, const kf_message *message)
{
    monitor *m = context;
    kf_command command;
    if (!kf_message_parse(message, KF_MAX_SOURCES, &command, NULL))
        return;
    m->moved |= kf_listener_apply(&m->listener, &command);
    if (command.op == KF_VISUAL_STREAM + KF_PING) {
        m->next_subscription = kf_now() + longest_silence;
        kf_put(&m->out, KF_VISUAL_STREAM + KF_PONG, "i", (int)command.values[0]);
    }
}

static void follow(monitor *m)
{
    for (int n = 0; n < PACKETS_PER_TURN && kf_remote_receive(&m->remote, 0, on_message, m);)
        n++;
    if (kf_now() >= m->next_subscription) {
        m->next_subscription = kf_now() + retry_interval;
        kf_put(&m->out, KF_VISUAL_EXTEND, "s", name);
    }
    kf_remote_send(&m->remote, &m->out);
    m->moved = m->moved && !kf_headset_move(m->headset, &m->listener.head);
}

static void wire(monitor *m)
{
    const int missing = kf_wire_renderers(kf_headset_client(m->headset),
                                          kf_headset_inputs(m->headset), m->room, &m->from);
    if (missing == m->missing || !kf_headset_check(m->headset, NULL))
        return;
    m->missing = missing;
    if (missing)
        kf_log("waiting for the renderers of %d loudspeakers%s", missing,
               m->from.count ? "" : "; --from names them if the room does not");
    else
        kf_log("all loudspeakers are connected");
}

static bool set_up(monitor *m, kf_error *error)
{
    m->room = kf_room_open(m->operands.words[0], m->centre, error);
    if (!m->room)
        return false;
    m->listener = kf_listener_at(m->room->centre);
    kf_daemon_start();
    m->headset = kf_headset_open(m->room, &m->settings, error);
    if (!m->headset)
        return false;
    if (!m->no_connect && !kf_headset_plug_in(m->headset, error))
        kf_log("%s", error->text);
    const kf_controller_settings *controller = &m->room->controller;
    if (!m->remote.host)
        m->remote.host = *controller->host ? controller->host : KF_REMOTE_DEFAULTS.host;
    if (!m->remote.port)
        m->remote.port = controller->port;
    if (!kf_remote_open(&m->remote, error))
        kf_log("%s; the listener stays at the centre", error->text);
    return true;
}

static bool run(monitor *m, kf_error *error)
{
    double next_wiring = 0;
    while (kf_daemon_wait(&(struct pollfd){m->remote.socket, POLLIN, 0}, 1, next_wiring)) {
        if (!kf_headset_check(m->headset, error))
            return false;
        if (m->remote.socket >= 0)
            follow(m);
        if (kf_now() >= next_wiring) {
            wire(m);
            next_wiring = kf_now() + wiring_interval;
        }
    }
    return true;
}

int kf_monitor_main(int argc, char **argv)
{
    monitor m = {.settings.name = "klangfeld-monitor", .missing = -1, .remote.socket = -1};
    parse(&m, argc, argv);
    kf_error error;
    const int status = set_up(&m, &error) && run(&m, &error) ? 0 : kf_log_failure(&error);
    if (m.remote.socket >= 0) {
        kf_put(&m.out, KF_VISUAL_STREAM + KF_DISCONNECT, "");
        kf_remote_send(&m.remote, &m.out);
    }
    kf_remote_close(&m.remote);
    kf_headset_close(m.headset);
    kf_room_free(m.room);
    free(m.out.bytes);
    return status;
}
