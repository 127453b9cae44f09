/* twonder, the renderer: it plays the controller's scene on some of the room's loudspeakers. */
#include <stdlib.h>

#include "base/clock.h"
#include "base/daemon.h"
#include "base/log.h"
#include "twonder/flags.h"
#include "twonder/uplink.h"

static bool open_network(kf_uplink *uplink, const kf_flags *flags, kf_error *error)
{
    return kf_peer_resolve(&uplink->controller, flags->controller_host, flags->controller_port,
                           error) &&
           (uplink->socket = kf_udp_open(flags->bind, flags->port, error)) >= 0 &&
           (!flags->multicast ||
            (uplink->group_socket = kf_udp_join(&flags->group, flags->bind, error)) >= 0);
}

static bool open_audio(kf_mirror *mirror, const kf_flags *flags, kf_error *error)
{
    const kf_room *room = mirror->room;
    mirror->outputs = room->speaker_count;
    mirror->audio = kf_audio_open(flags->jack_name, mirror->outputs,
                                  room->wfs.predelay / room->speed_of_sound, error);
    if (mirror->audio && flags->verbose)
        kf_log("%d loudspeakers at %.0f Hz, with the %s kernel", mirror->outputs,
               kf_audio_rate(mirror->audio), kf_isa_name(kf_isa_best()));
    return mirror->audio;
}

static bool serve(kf_uplink *uplink, kf_error *error)
{
    kf_mirror *mirror = uplink->mirror;
    struct pollfd ready[] = {{uplink->socket, POLLIN, 0}, {uplink->group_socket, POLLIN, 0}};
    for (double next = 0; kf_daemon_wait(ready, KF_COUNT(ready), next);) {
        if (mirror->audio->lost)
            return kf_fail(error, "the JACK server has stopped");
        kf_uplink_receive(uplink);
        next = kf_uplink_run(uplink, kf_now());
        if (!kf_mirror_commit(mirror, error))
            return false;
        if (mirror->scene.source_count > 0)
            next = fmin(next, mirror->rebuild_at);
    }
    return true;
}

int main(int argc, char **argv)
{
    kf_flags flags;
    kf_flags_read(&flags, argc, argv);
    kf_daemon_start();

    kf_error error;
    kf_mirror mirror = {.room = kf_flags_room(&flags, &error), .rebuild_at = INFINITY};
    kf_uplink uplink = {.mirror = &mirror,
                        .name = flags.name,
                        .verbose = flags.verbose,
                        .socket = -1,
                        .group_socket = -1};
    const bool ok = mirror.room && open_network(&uplink, &flags, &error) &&
                    open_audio(&mirror, &flags, &error) && serve(&uplink, &error);

    kf_uplink_close(&uplink);
    kf_audio_close(mirror.audio);
    free(mirror.scene.sources);
    kf_room_free(mirror.room);
    return ok ? EXIT_SUCCESS : kf_log_failure(&error);
}
