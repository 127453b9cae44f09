#include "cwonder/pulse.h"

#include "cwonder/dialect.h"
#include "cwonder/streams.h"

enum {
    MISSED_PINGS = 5,
    /* Messages go out singly, as the simplest clients need, until that takes too many datagrams. */
    SINGLES_PER_SECOND = 20000,
    SINGLES_IN_RESERVE = 40000,
};

/* Seconds. */
static const double longest_busy = 0.5; /* then a client gets bundles */
static const double send_interval = 0.001, frame_time_interval = 0.02, idle_interval = 0.1;
static const double page_interval = 0.01; /* between two offers to a page that is busy */
static const double refresh_interval = 5, recorder_patience = 10;

static bool is_gone(const kf_controller *controller, const kf_client *client, double now)
{
    if (client->dialect == KF_DIALECT_ANSWER)
        return client->outbox.size == 0;
    if (client->dialect == KF_DIALECT_RECORD)
        return now > client->heard_at + recorder_patience;
    const double patience = client->dialect == KF_DIALECT_LINK
                                ? KF_LINK_TIMEOUT
                                : MISSED_PINGS * controller->ping_interval;
    return client->heard_at > 0 && now > client->heard_at + patience;
}

static void check_clients(kf_controller *controller, double now)
{
    kf_streams *streams = &controller->streams;
    streams->period = 0;
    for (int i = streams->count - 1; i >= 0; i--) {
        kf_client *client = &streams->clients[i];
        if (is_gone(controller, client, now)) {
            kf_streams_leave(controller, client);
        } else if (client->dialect == KF_DIALECT_LINK) {
            streams->period = fmax(streams->period, kf_clamp(client->report.period, 0, 1));
            if (client->report.sample_rate > 0)
                streams->sample_rate = fmin(client->report.sample_rate, 1e6);
        } else if (client->dialect != KF_DIALECT_ANSWER && now >= client->next_ping) {
            client->next_ping = now + controller->ping_interval;
            kf_put(&client->outbox, kf_dialect_stream(client->dialect) + KF_PING, "i",
                   client->pings++);
        }
    }
}

static void keep_time(kf_controller *controller, double now, double elapsed)
{
    kf_streams *streams = &controller->streams;
    streams->frames += elapsed * streams->sample_rate;
    if (now >= streams->next_frame_time) {
        streams->next_frame_time = now + frame_time_interval;
        kf_timer_state(controller, &controller->scratch);
        kf_streams_broadcast(controller, (kf_audience){1U << KF_DIALECT_TIMER, NULL});
    }
    if (now >= streams->next_refresh) {
        streams->next_refresh = now + refresh_interval;
        kf_controller_stamp(controller, now);
        kf_streams_refresh(controller);
    }
}

/* Returns when the next stretch is due, if anything is on a curved path. */
static double trace_curves(kf_controller *controller, double now)
{
    kf_streams *streams = &controller->streams;
    static const kf_op motions[] = {KF_SOURCE_POSITION, KF_SOURCE_WALL};
    const double interval = 0.8 * KF_CHORD_TIME;
    const bool due = now >= streams->traced_at + interval;
    bool any = false;
    kf_controller_stamp(controller, now);
    for (int id = 0; id < controller->scene.source_count && (due || !any); id++) {
        for (int i = 0; i < KF_COUNT(motions) && controller->scene.sources[id].active; i++) {
            if (!kf_motion_curves(kf_scene_member(&controller->scene, motions[i], id),
                                  streams->traced_at))
                continue;
            any = true;
            if (due)
                kf_streams_publish(controller, motions[i], id,
                                   (kf_audience){KF_WATCHERS | 1U << KF_DIALECT_RENDER, NULL});
        }
    }
    if (due)
        streams->traced_at = now;
    return any ? streams->traced_at + interval : INFINITY;
}

double kf_pulse(kf_controller *controller, double now)
{
    kf_streams *streams = &controller->streams;
    const double elapsed = now - streams->sent_at;
    if (elapsed < send_interval)
        return streams->sent_at + send_interval;
    streams->sent_at = now;
    check_clients(controller, now);
    keep_time(controller, now, elapsed);

    streams->allowance = kf_clamp(streams->allowance + elapsed * SINGLES_PER_SECOND,
                                  -SINGLES_PER_SECOND, SINGLES_IN_RESERVE);
    const bool bundled = streams->allowance < 0;
    double next = fmin(now + idle_interval, trace_curves(controller, now));
    KF_EACH_CLIENT (client, controller) {
        if (!kf_peer_is_udp(&client->peer)) {
            kf_pages_send(controller->pages, &client->peer, &client->outbox);
            next = fmin(next, client->outbox.size ? now + page_interval : next);
            continue;
        }
        const int sent =
            kf_client_send(client, controller->socket, bundled || client->busy_for > longest_busy,
                           &controller->scratch);
        /* One client can fall behind long before all together use up the allowance. */
        const double step = fmin(elapsed, 10 * send_interval);
        client->busy_for = fmax(client->busy_for + (client->outbox.size ? step : -step / 10), 0);
        if (client->dialect != KF_DIALECT_LINK)
            streams->allowance -= sent;
        if (client->outbox.size)
            next = now + send_interval;
        if (client->dialect == KF_DIALECT_TIMER)
            next = fmin(next, streams->next_frame_time);
    }
    return next;
}
