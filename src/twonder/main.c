/* twonder, the renderer: it plays the controller's scene on some of the room's loudspeakers. */
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/daemon.h"
#include "base/log.h"
#include "room/survey.h"
#include "twonder/flags.h"
#include "twonder/patchbay.h"
#include "twonder/uplink.h"

static const double retry_interval = 0.25; /* seconds between two looks for a JACK server */

typedef struct {
    kf_flags flags;
    kf_mirror mirror;
    kf_uplink uplink;
    kf_patchbay patchbay;
    double retry_at;   /* 0 while the server is there */
    kf_error obstacle; /* why the last try failed, so that each reason is logged once */
} renderer;

static bool read_room(renderer *r, kf_error *error)
{
    kf_node *node = NULL;
    kf_room *room = kf_flags_room(&r->flags, &node, error);
    if (!room)
        return false;
    kf_warn_of_doubles(room);
    const bool whole_room = r->flags.room;
    r->mirror = (kf_mirror){room, whole_room, node->first, node->count, .rebuild_at = INFINITY};
    r->uplink.report = (kf_report){
        .first = whole_room ? node->first : -1,
        .count = node->count,
        .speakers = kf_speakers_fingerprint(room->speakers + node->first, node->count),
        .room = whole_room ? kf_room_fingerprint(room) : 0,
    };
    kf_flags_merge(&r->flags, room, node);
    kf_patchbay_add(&r->patchbay, node, r->flags.jack_name);
    return true;
}

static bool open_network(kf_uplink *uplink, const kf_flags *flags, kf_error *error)
{
    uplink->name = flags->name;
    uplink->verbose = flags->verbose;
    uplink->allowed = flags->allowed;
    kf_peer group;
    return kf_peer_resolve(&uplink->controller, flags->controller_host, flags->controller_port,
                           error) &&
           (kf_allows(&uplink->allowed, &uplink->controller) ||
            kf_fail(error, "the controller at %s is not among the hosts of --allow",
                    flags->controller_host)) &&
           (uplink->socket = kf_udp_open(flags->bind, flags->port, error)) >= 0 &&
           (!flags->multicast ||
            (kf_peer_parse_group(&group, flags->multicast, error) &&
             (uplink->group_socket = kf_udp_join(&group, flags->bind, error)) >= 0));
}

static bool open_audio(kf_mirror *mirror, const kf_flags *flags, kf_error *error)
{
    const kf_room *room = mirror->room;
    mirror->audio = kf_audio_open(flags->jack_name, mirror->outputs,
                                  room->wfs.predelay / room->speed_of_sound, error);
    if (mirror->audio && flags->verbose)
        kf_log("%d loudspeakers at %.0f Hz, with the %s kernel", mirror->outputs,
               kf_audio_rate(mirror->audio), kf_isa_name(kf_isa_best()));
    return mirror->audio;
}

/* The old client is closed a moment after the news, when libjack's threads are through with it. */
static void await_server(renderer *r, double now)
{
    if (r->retry_at == 0) {
        kf_log("the JACK server has stopped; waiting for it");
    } else if (now >= r->retry_at) {
        kf_audio_close(r->mirror.audio);
        kf_patchbay_restart(&r->patchbay);
        kf_error error;
        if (open_audio(&r->mirror, &r->flags, &error)) {
            kf_log("the JACK server is back");
            r->retry_at = 0;
            r->obstacle = (kf_error){0};
            return;
        }
        if (strcmp(error.text, r->obstacle.text) != 0)
            kf_log("still waiting: %s", error.text);
        r->obstacle = error;
    }
    if (now >= r->retry_at)
        r->retry_at = now + retry_interval;
}

static bool serve(renderer *r, kf_error *error)
{
    kf_mirror *mirror = &r->mirror;
    struct pollfd ready[] = {{r->uplink.socket, POLLIN, 0}, {r->uplink.group_socket, POLLIN, 0}};
    kf_daemon_ready();
    for (double next = 0; kf_daemon_wait(ready, KF_COUNT(ready), next);) {
        kf_uplink_receive(&r->uplink);
        const double now = kf_now();
        next = kf_uplink_run(&r->uplink, now);
        if (!mirror->audio || mirror->audio->lost) {
            await_server(r, now);
            continue;
        }
        if (!kf_mirror_commit(mirror, error) && !mirror->audio->lost)
            return false;
        if (mirror->scene.source_count > 0)
            next = fmin(next, mirror->rebuild_at);
        next = fmin(next, kf_patchbay_run(&r->patchbay, mirror->audio, now));
    }
    return true;
}

int main(int argc, char **argv)
{
    renderer r = {.uplink = {.mirror = &r.mirror, .socket = -1, .group_socket = -1}};
    kf_flags_read(&r.flags, argc, argv);
    kf_daemon_start();
    /* JACK2 locks only its own buffers, and a page that was swapped out costs many periods. */
    if (!kf_daemon_lock_memory() && r.flags.verbose)
        kf_log("the memory is not locked; that needs ulimit -l unlimited");

    kf_error error;
    const bool ok = read_room(&r, &error) && open_network(&r.uplink, &r.flags, &error) &&
                    open_audio(&r.mirror, &r.flags, &error) && serve(&r, &error);

    kf_uplink_close(&r.uplink);
    kf_audio_close(r.mirror.audio);
    kf_patchbay_free(&r.patchbay);
    free(r.mirror.scene.sources);
    kf_room_free(r.mirror.room);
    return ok ? EXIT_SUCCESS : kf_log_failure(&error);
}
