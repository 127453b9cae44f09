/* cwonder, the controller: it owns the scene and tells renderers and other clients about it. */
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/daemon.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/options.h"
#include "base/text.h"
#include "cwonder/pulse.h"
#include "cwonder/requests.h"
#include "room/wonder_files.h"

typedef struct {
    const char *config, *bind;
    int port;
    double ping_samples, lead_ms;
    bool basic, verbose;
} flags;

static flags read_flags(int argc, char **argv)
{
    flags f = {.config = KF_CONFIG_DIR "/cwonder_config.xml",
               .port = KF_CONTROLLER_PORT,
               .ping_samples = 44100,
               .lead_ms = 10};
    const kf_option options[] = {
        {'c', "configfile", "FILE", "WONDER's cwonder_config.xml", .text = &f.config},
        {'o', "listeningport", "PORT", "UDP port for OSC (58100)", .integer = &f.port, .min = 1,
         .max = 65535},
        {0, "bind", "ADDR", "listen on this address only (all)", .text = &f.bind},
        {'b', "basicmode", NULL, "all sources are active; no projects", .flag = &f.basic},
        {'r', "pingrate", "SAMPLES", "between pings, at 44.1 kHz; at least a second",
         .number = &f.ping_samples, .max = 1e9},
        {0, "lead", "MS", "time for a change to reach all renderers (10)", .number = &f.lead_ms,
         .max = 1000},
        {'v', "verbose", NULL, "log clients and refused messages", .flag = &f.verbose},
    };
    kf_options_parse(&(kf_usage){"cwonder", "[OPTION]...",
                                 "Keeps the scene, and passes it on from OSC clients to renderers.",
                                 "cwonder --basicmode -c config/lab/cwonder_config.xml", options,
                                 .option_count = KF_COUNT(options)},
                     argc, argv);
    return f;
}

static bool start(kf_controller *controller, const flags *f, kf_error *error)
{
    *controller = (kf_controller){.room = kf_room_new(),
                                  .basic = f->basic,
                                  .verbose = f->verbose,
                                  .lead = f->lead_ms / 1000,
                                  .ping_interval = fmax(f->ping_samples / 44100, 1),
                                  .socket = -1,
                                  .streams = {.sample_rate = 48000, .sent_at = kf_now()},
                                  .session.project = kf_project_new()};
    kf_controller_settings settings;
    if (!kf_read_cwonder_config(controller->room, &settings, f->config, error))
        return false;
    kf_source *sources = kf_alloc(settings.sources, sizeof *sources);
    kf_scene_init(&controller->scene, sources, settings.sources, controller->room->height);
    for (int id = 0; id < settings.sources; id++)
        sources[id].active = f->basic;
    const char *home = getenv("HOME");
    if (*settings.project_folder != '/' && home)
        kf_text_append(controller->session.folder, PATH_MAX, "%s/", home);
    kf_text_append(controller->session.folder, PATH_MAX, "%s", settings.project_folder);
    return (controller->disk = kf_worker_new(error)) &&
           (controller->resolver = kf_worker_new(error)) &&
           (controller->socket = kf_udp_open(f->bind, f->port, error)) >= 0;
}

static void serve(kf_controller *controller)
{
    struct pollfd ready[] = {{controller->socket, POLLIN, 0},
                             {kf_worker_descriptor(controller->resolver), POLLIN, 0},
                             {kf_worker_descriptor(controller->disk), POLLIN, 0}};
    for (double next = 0; kf_daemon_wait(ready, KF_COUNT(ready), next);) {
        kf_requests_receive(controller);
        if (ready[1].revents)
            kf_worker_collect(controller->resolver);
        if (ready[2].revents)
            kf_worker_collect(controller->disk);
        const double now = kf_now();
        next = kf_requests_run(controller, now);
        next = fmin(next, kf_pulse(controller, now));
    }
}

static void stop(kf_controller *controller)
{
    kf_worker_free(controller->resolver);
    kf_worker_free(controller->disk);
    kf_project_free(controller->session.project);
    kf_schedule_free(&controller->session.held);
    KF_EACH_CLIENT (client, controller)
        free(client->outbox.bytes);
    if (controller->socket >= 0)
        close(controller->socket);
    kf_schedule_free(&controller->schedule);
    free(controller->scratch.bytes);
    free(controller->scene.sources);
    kf_room_free(controller->room);
}

int main(int argc, char **argv)
{
    const flags f = read_flags(argc, argv);
    kf_daemon_start();
    kf_controller controller;
    kf_error error;
    const bool started = start(&controller, &f, &error);
    if (started)
        serve(&controller);
    stop(&controller);
    return started ? EXIT_SUCCESS : kf_log_failure(&error);
}
