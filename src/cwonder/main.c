/* cwonder, the controller: it owns the scene and tells renderers and other clients about it. */
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/daemon.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "cwonder/flags.h"
#include "cwonder/pulse.h"
#include "cwonder/recovery.h"
#include "cwonder/requests.h"
#include "room/survey.h"

static kf_controller *new_controller(kf_room *room, const kf_flags *flags)
{
    kf_controller *controller = kf_alloc(1, sizeof *controller);
    controller->room = room;
    controller->basic = flags->basic;
    controller->verbose = flags->verbose;
    controller->lead = flags->lead_ms / 1000;
    controller->ping_interval = fmax(flags->ping_samples / 44100, 1);
    controller->allowed = flags->allowed;
    controller->socket = -1;
    controller->streams.sample_rate = 48000;
    controller->streams.sent_at = kf_now();

    const int count = room->controller.sources;
    kf_scene_init(&controller->scene, kf_alloc(count, sizeof(kf_source)), count,
                  kf_room_defaults(room));
    for (int id = 0; id < count; id++)
        controller->scene.sources[id].active = flags->basic;

    kf_session *session = &controller->session;
    session->project = kf_project_new();
    const char *folder = room->controller.project_folder, *home = getenv("HOME");
    if (*folder != '/')
        kf_text_append(session->folder, PATH_MAX, "%s/", home ? home : ".");
    kf_text_append(session->folder, PATH_MAX, "%s", folder);
    return controller;
}

static bool start(kf_controller *controller, kf_recovery *recovery, const kf_flags *flags,
                  kf_error *error)
{
    const int port = controller->room->controller.port;
    const kf_when restore = flags->fresh ? KF_NEVER : flags->resume ? KF_ALWAYS : KF_AFTER_CRASH;
    return (controller->disk = kf_worker_new(error)) &&
           (controller->resolver = kf_worker_new(error)) &&
           (controller->socket = kf_udp_open(flags->bind, port, error)) >= 0 &&
           kf_recovery_start(recovery, controller, flags->room ? flags->room : flags->config, port,
                             restore, error);
}

static void serve(kf_controller *controller, kf_recovery *recovery)
{
    struct pollfd ready[] = {{controller->socket, POLLIN, 0},
                             {kf_worker_descriptor(controller->resolver), POLLIN, 0},
                             {kf_worker_descriptor(controller->disk), POLLIN, 0}};
    kf_daemon_ready();
    for (double next = 0; kf_daemon_wait(ready, KF_COUNT(ready), next);) {
        kf_requests_receive(controller);
        if (ready[1].revents)
            kf_worker_collect(controller->resolver);
        if (ready[2].revents)
            kf_worker_collect(controller->disk);
        const double now = kf_now();
        next = kf_requests_run(controller, now);
        next = fmin(next, kf_pulse(controller, now));
        kf_recovery_run(recovery, now);
    }
}

static void stop(kf_controller *controller, kf_recovery *recovery)
{
    kf_worker_free(controller->resolver);
    kf_worker_free(controller->disk);
    kf_recovery_stop(recovery);
    if (controller->socket >= 0)
        close(controller->socket);
    KF_EACH_CLIENT (client, controller)
        free(client->outbox.bytes);
    kf_project_free(controller->session.project);
    kf_schedule_free(&controller->session.held);
    kf_schedule_free(&controller->schedule);
    free(controller->scratch.bytes);
    free(controller->scene.sources);
    kf_probe_free(controller->probe);
    kf_room_free(controller->room);
    free(controller);
}

int main(int argc, char **argv)
{
    kf_flags flags;
    kf_flags_read(&flags, argc, argv);
    kf_daemon_start();

    kf_error error;
    kf_room *room = kf_flags_room(&flags, &error);
    if (!room)
        return kf_log_failure(&error);
    kf_warn_of_doubles(room);
    kf_controller *controller = new_controller(room, &flags);
    kf_recovery recovery = {0};
    const bool started = start(controller, &recovery, &flags, &error);
    if (started)
        serve(controller, &recovery);
    stop(controller, &recovery);
    return started ? EXIT_SUCCESS : kf_log_failure(&error);
}
