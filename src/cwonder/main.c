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
#include "cwonder/web.h"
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

typedef struct {
    kf_controller *controller;
    kf_recovery recovery;
    kf_web web;
    kf_adm *adm;
} program;

static bool start(program *p, const kf_flags *flags, kf_error *error)
{
    kf_controller *controller = p->controller;
    const int port = controller->room->controller.port;
    const kf_when restore = flags->fresh ? KF_NEVER : flags->resume ? KF_ALWAYS : KF_AFTER_CRASH;
    const bool ok =
        (controller->disk = kf_worker_new(error)) &&
        (controller->resolver = kf_worker_new(error)) &&
        (!flags->web || kf_web_start(&p->web, &flags->gate, error)) &&
        (!flags->adm.port || (p->adm = kf_adm_open(controller, flags->bind, flags->adm, error))) &&
        (controller->socket = kf_udp_open(flags->bind, port, error)) >= 0 &&
        kf_recovery_start(&p->recovery, controller, flags->room ? flags->room : flags->config, port,
                          restore, error);
    controller->pages = p->web.pages;
    return ok;
}

static void serve(program *p)
{
    kf_controller *controller = p->controller;
    enum { OSC, RESOLVER, DISK, PAGES, ADM };
    struct pollfd ready[] = {[OSC] = {controller->socket, POLLIN, 0},
                             [RESOLVER] = {kf_worker_descriptor(controller->resolver), POLLIN, 0},
                             [DISK] = {kf_worker_descriptor(controller->disk), POLLIN, 0},
                             [PAGES] = {kf_pages_descriptor(controller->pages), POLLIN, 0},
                             [ADM] = {kf_adm_descriptor(p->adm), POLLIN, 0}};
    kf_daemon_ready();
    for (double next = 0; kf_daemon_wait(ready, KF_COUNT(ready), next);) {
        kf_requests_receive(controller);
        if (ready[RESOLVER].revents)
            kf_worker_collect(controller->resolver);
        if (ready[DISK].revents)
            kf_worker_collect(controller->disk);
        if (ready[PAGES].revents)
            kf_requests_from_pages(controller);
        if (ready[ADM].revents)
            kf_adm_receive(p->adm);
        const double now = kf_now();
        next = kf_requests_run(controller, now);
        next = fmin(next, kf_pulse(controller, now));
        kf_recovery_run(&p->recovery, now);
    }
}

static void stop(program *p)
{
    kf_controller *controller = p->controller;
    kf_worker_free(controller->resolver);
    kf_worker_free(controller->disk);
    kf_recovery_stop(&p->recovery);
    kf_web_stop(&p->web);
    kf_adm_close(p->adm);
    if (controller->socket >= 0)
        close(controller->socket);
    KF_EACH_CLIENT (client, controller)
        kf_client_release(client);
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
    program p = {.controller = new_controller(room, &flags)};
    const bool started = start(&p, &flags, &error);
    if (started)
        serve(&p);
    stop(&p);
    return started ? EXIT_SUCCESS : kf_log_failure(&error);
}
