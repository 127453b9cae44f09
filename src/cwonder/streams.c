#include "cwonder/streams.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "cwonder/dialect.h"

enum {
    MISSED_PINGS = 5,
    LARGEST_OUTBOX = 4 << 20, /* bytes; a client that is further behind starts afresh */
    /* Messages go out singly, as the simplest clients need, until that takes too many datagrams. */
    SINGLES_PER_SECOND = 20000,
    SINGLES_IN_RESERVE = 40000,
};

static const double send_interval = 0.001; /* seconds */
static const double refresh_interval = 5;

#define EACH_CLIENT(client, controller)                \
    for (kf_client * (client) = (controller)->clients; \
         (client) < (controller)->clients + (controller)->client_count; (client)++)

kf_client *kf_streams_find(kf_controller *controller, kf_op stream, const kf_peer *peer)
{
    EACH_CLIENT (client, controller)
        if (kf_dialects[client->dialect].stream == stream && kf_peer_equal(&client->peer, peer))
            return client;
    return NULL;
}

static void log_client(const kf_controller *controller, const kf_client *client, const char *event)
{
    const kf_peer_text peer = kf_peer_format(&client->peer);
    if (controller->verbose || client->dialect == KF_DIALECT_LINK)
        kf_log("%s at %s:%s %s", *client->name ? client->name : "a client", peer.host, peer.port,
               event);
}

kf_client *kf_streams_join(kf_controller *controller, kf_dialect dialect, const kf_peer *peer,
                           const char *name, kf_error *error)
{
    kf_client *client = kf_streams_find(controller, kf_dialects[dialect].stream, peer);
    if (client) {
        free(client->outbox.bytes);
    } else if (controller->client_count < KF_MAX_CLIENTS) {
        client = &controller->clients[controller->client_count++];
    } else {
        kf_error_set(error, "there are %d clients already, which is the limit", KF_MAX_CLIENTS);
        return NULL;
    }
    *client = (kf_client){.peer = *peer, .dialect = dialect, .session = kf_wall_time()};
    kf_text_copy(client->name, sizeof client->name, name);
    log_client(controller, client, "has connected");
    kf_streams_send_state(controller, client);
    return client;
}

void kf_streams_leave(kf_controller *controller, kf_client *client)
{
    log_client(controller, client, "has left");
    free(client->outbox.bytes);
    *client = controller->clients[--controller->client_count];
}

void kf_streams_send_state(kf_controller *controller, kf_client *client)
{
    client->outbox.size = 0;
    kf_dialects[client->dialect].state(controller, &client->outbox);
}

static void deliver(kf_controller *controller, kf_client *client, const kf_buffer *messages)
{
    if (client->outbox.size > LARGEST_OUTBOX)
        kf_streams_send_state(controller, client);
    kf_buffer_append(&client->outbox, messages->bytes, messages->size);
}

static void publish_in(kf_controller *controller, kf_dialect dialect, kf_op property, int id)
{
    bool written = false;
    EACH_CLIENT (client, controller) {
        if (client->dialect != dialect)
            continue;
        if (!written)
            kf_dialects[dialect].change(controller, property, id, &controller->scratch);
        written = true;
        deliver(controller, client, &controller->scratch);
    }
    controller->scratch.size = 0;
}

void kf_streams_publish(kf_controller *controller, kf_op property, int id)
{
    for (kf_dialect dialect = 0; dialect < KF_DIALECT_COUNT; dialect++)
        publish_in(controller, dialect, property, id);
}

void kf_streams_refresh(kf_controller *controller)
{
    for (int id = 0; id < controller->scene.source_count; id++) {
        const kf_source *source = &controller->scene.sources[id];
        if (source->active && kf_source_motion_end(source) > controller->stamp + 1)
            publish_in(controller, KF_DIALECT_LINK, KF_SOURCE_ACTIVATE, id);
    }
}

void kf_streams_tell(kf_controller *controller, const kf_peer *peer)
{
    EACH_CLIENT (client, controller) {
        if (client->outbox.size && client->dialect != KF_DIALECT_LINK &&
            kf_peer_equal(&client->peer, peer)) {
            deliver(controller, client, &controller->scratch);
            controller->scratch.size = 0;
        }
    }
    kf_send_each(controller->socket, peer, &controller->scratch);
}

void kf_reply(kf_controller *controller, const kf_request *request, const kf_error *failure)
{
    if (failure && controller->verbose)
        kf_log("%s: %s", request->address, failure->text);
    if (!failure && request->quiet)
        return;
    kf_put(&controller->scratch, KF_REPLY, "sis", request->address, failure != NULL,
           failure ? failure->text : "ok");
    kf_streams_tell(controller, &request->sender);
}

static bool has_fallen_silent(const kf_controller *controller, const kf_client *client, double now)
{
    const double patience = client->dialect == KF_DIALECT_LINK
                                ? KF_LINK_TIMEOUT
                                : MISSED_PINGS * controller->ping_interval;
    return client->heard_at > 0 && now > client->heard_at + patience;
}

static void check_clients(kf_controller *controller, double now)
{
    controller->period = 0;
    for (int i = controller->client_count - 1; i >= 0; i--) {
        kf_client *client = &controller->clients[i];
        if (has_fallen_silent(controller, client, now)) {
            kf_streams_leave(controller, client);
        } else if (client->dialect == KF_DIALECT_LINK) {
            controller->period = fmax(controller->period, kf_clamp(client->report.period, 0, 1));
        } else if (now >= client->next_ping) {
            client->next_ping = now + controller->ping_interval;
            kf_put(&client->outbox, KF_RENDER_PING, "i", client->pings++);
        }
    }
}

double kf_streams_run(kf_controller *controller, double now)
{
    if (now < controller->sent_at + send_interval)
        return controller->sent_at + send_interval;
    check_clients(controller, now);
    if (now >= controller->next_refresh) {
        controller->next_refresh = now + refresh_interval;
        kf_controller_stamp(controller, now);
        kf_streams_refresh(controller);
    }
    controller->allowance =
        fmin(controller->allowance + (now - controller->sent_at) * SINGLES_PER_SECOND,
             SINGLES_IN_RESERVE);
    const bool bundled = controller->allowance < 0;
    double next = now + 0.1;
    EACH_CLIENT (client, controller) {
        controller->allowance -=
            kf_client_send(client, controller->socket, bundled, &controller->scratch);
        if (client->outbox.size)
            next = now + send_interval;
    }
    controller->allowance = fmax(controller->allowance, -SINGLES_PER_SECOND);
    controller->sent_at = now;
    return next;
}
