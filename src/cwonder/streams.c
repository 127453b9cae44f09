#include "cwonder/streams.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "cwonder/dialect.h"
#include "cwonder/renderers.h"

enum {
    LARGEST_BACKLOG = 2 << 20, /* bytes beside the state; a client further behind starts afresh */
    MOST_ASKERS = 16,
};

static const struct {
    kf_op stream;
    kf_state_writer *state;
    kf_change_writer *change;
} dialects[KF_DIALECT_COUNT] = {
    [KF_DIALECT_LINK] = {KF_RENDER_STREAM, kf_link_state, kf_link_change},
    [KF_DIALECT_RENDER] = {KF_RENDER_STREAM, kf_render_state, kf_render_change},
    [KF_DIALECT_VISUAL] = {KF_VISUAL_STREAM, kf_visual_state, kf_visual_change},
    [KF_DIALECT_EXTENDED] = {KF_VISUAL_STREAM, kf_extended_state, kf_extended_change},
    [KF_DIALECT_RECORD] = {KF_VISUAL_STREAM, kf_record_state, kf_record_change},
    [KF_DIALECT_TIMER] = {KF_TIMER_STREAM, kf_timer_state, NULL},
    [KF_DIALECT_ANSWER] = {KF_QUERY, NULL, NULL},
};

kf_op kf_dialect_stream(kf_dialect dialect)
{
    return dialects[dialect].stream;
}

kf_dialect kf_stream_dialect(kf_op op)
{
    if (op == KF_VISUAL_EXTEND)
        return KF_DIALECT_EXTENDED;
    return op >= KF_TIMER_STREAM    ? KF_DIALECT_TIMER
           : op >= KF_VISUAL_STREAM ? KF_DIALECT_VISUAL
                                    : KF_DIALECT_RENDER;
}

kf_client *kf_streams_find(kf_controller *controller, kf_op stream, const kf_peer *peer)
{
    KF_EACH_CLIENT (client, controller)
        if (dialects[client->dialect].stream == stream && kf_peer_equal(&client->peer, peer))
            return client;
    return NULL;
}

static void announce(kf_controller *controller, const kf_client *client, kf_op event)
{
    if (client->dialect == KF_DIALECT_ANSWER)
        return;
    controller->revision++;
    const kf_peer_text peer = kf_peer_format(&client->peer);
    if (controller->verbose || client->dialect == KF_DIALECT_LINK)
        kf_log("%s at %s:%s has %s", *client->name ? client->name : "a client", peer.host,
               peer.port, event == KF_CLIENT_CONNECTED ? "connected" : "left");
    kf_put_client(client, event, &controller->scratch);
    kf_streams_broadcast(controller, (kf_audience){KF_WATCHERS, &client->peer});
}

static kf_client *add_client(kf_streams *streams, kf_dialect dialect, const kf_peer *peer)
{
    kf_client *client = &streams->clients[streams->count++];
    *client = (kf_client){.peer = *peer, .requester = *peer, .dialect = dialect};
    return client;
}

kf_client *kf_streams_join(kf_controller *controller, kf_dialect dialect, const kf_peer *peer,
                           const char *name, kf_error *error)
{
    kf_client *client = kf_streams_find(controller, dialects[dialect].stream, peer);
    const bool known = client;
    if (!kf_peer_is_udp(peer) && dialect != KF_DIALECT_EXTENDED) {
        kf_error_set(error, "a page has the extended visual stream, and no other");
        return NULL;
    }
    if (kf_peer_is_udp(peer) && !kf_allows(&controller->allowed, peer)) {
        kf_error_set(error, "%s is not among the hosts of --allow", kf_peer_format(peer).host);
        return NULL;
    }
    if (!known && controller->streams.count == KF_MAX_CLIENTS) {
        kf_error_set(error, "there are %d clients already, which is the limit", KF_MAX_CLIENTS);
        return NULL;
    }
    if (!known)
        client = add_client(&controller->streams, dialect, peer);
    client->dialect = dialect;
    client->session = kf_wall_time();
    client->packets = client->heard_at = client->next_ping = 0;
    if (*name)
        kf_text_copy(client->name, sizeof client->name, name);
    if (!known)
        announce(controller, client, KF_CLIENT_CONNECTED);
    kf_streams_send_state(controller, client);
    return client;
}

void kf_streams_leave(kf_controller *controller, kf_client *client)
{
    kf_client gone = *client;
    *client = controller->streams.clients[--controller->streams.count];
    announce(controller, &gone, KF_CLIENT_DISCONNECTED);
    kf_client_release(&gone);
    if (gone.dialect == KF_DIALECT_LINK)
        kf_renderer_lost(controller, &gone);
}

void kf_streams_send_state(kf_controller *controller, kf_client *client)
{
    /* Replies may be waiting for anybody but our renderers. */
    if (client->dialect == KF_DIALECT_LINK ||
        client->outbox.size > client->state_size + LARGEST_BACKLOG)
        client->outbox.size = 0;
    const size_t before = client->outbox.size;
    if (dialects[client->dialect].state)
        dialects[client->dialect].state(controller, &client->outbox);
    client->state_size = client->outbox.size - before;
}

static void deliver(kf_controller *controller, kf_client *client)
{
    if (client->outbox.size > client->state_size + LARGEST_BACKLOG)
        kf_streams_send_state(controller, client);
    kf_buffer_append(&client->outbox, controller->scratch.bytes, controller->scratch.size);
}

void kf_streams_broadcast(kf_controller *controller, kf_audience audience)
{
    KF_EACH_CLIENT (client, controller) {
        const unsigned own = 1U << client->dialect;
        /* A page hears of its own changes too, so it knows which of two that crossed has won. */
        const bool knows = own & KF_WATCHERS && audience.origin && kf_peer_is_udp(&client->peer) &&
                           kf_peer_equal(audience.origin, &client->peer);
        if (own & audience.dialects && !knows)
            deliver(controller, client);
    }
    controller->scratch.size = 0;
}

void kf_streams_publish(kf_controller *controller, kf_op property, int id, kf_audience audience)
{
    controller->revision += (audience.dialects & 1U << KF_DIALECT_LINK) != 0;
    unsigned spoken = 0;
    KF_EACH_CLIENT (client, controller)
        spoken |= 1U << client->dialect;
    for (kf_dialect dialect = 0; dialect < KF_DIALECT_COUNT; dialect++) {
        if (spoken & audience.dialects & 1U << dialect) {
            dialects[dialect].change(controller, property, id, &controller->scratch);
            kf_streams_broadcast(controller, (kf_audience){1U << dialect, audience.origin});
        }
    }
}

static void publish_with(kf_controller *controller, kf_dialect dialect, kf_state_writer *writer)
{
    KF_EACH_CLIENT (client, controller) {
        if (client->dialect == dialect) {
            writer(controller, &controller->scratch);
            kf_streams_broadcast(controller, (kf_audience){1U << dialect, NULL});
            return;
        }
    }
}

void kf_streams_new_project(kf_controller *controller)
{
    publish_with(controller, KF_DIALECT_VISUAL, kf_visual_project);
    publish_with(controller, KF_DIALECT_EXTENDED, kf_extended_state);
}

void kf_streams_project_state(kf_controller *controller)
{
    publish_with(controller, KF_DIALECT_EXTENDED, kf_put_project_state);
}

void kf_streams_refresh(kf_controller *controller)
{
    for (int id = 0; id < controller->scene.source_count; id++) {
        const kf_source *source = &controller->scene.sources[id];
        const double end = fmax(kf_source_motion_end(source), kf_motion_end(&source->wall.motion));
        if (source->active && end > controller->stamp + 1)
            kf_streams_publish(controller, KF_SOURCE_ACTIVATE, id,
                               (kf_audience){1U << KF_DIALECT_LINK, NULL});
    }
}

void kf_streams_tell(kf_controller *controller, const kf_peer *peer)
{
    kf_buffer *scratch = &controller->scratch;
    kf_client *queue = NULL;
    int askers = 0;
    KF_EACH_CLIENT (client, controller) {
        askers += client->dialect == KF_DIALECT_ANSWER;
        if ((client->outbox.size || !kf_peer_is_udp(peer)) && client->dialect != KF_DIALECT_LINK &&
            kf_peer_equal(&client->peer, peer))
            queue = client;
    }
    /* A long answer is paced like a stream. */
    const bool is_long = kf_peer_is_udp(peer) && scratch->size > KF_MAX_DATAGRAM / 32;
    if (!queue && is_long && askers < MOST_ASKERS && controller->streams.count < KF_MAX_CLIENTS)
        queue = add_client(&controller->streams, KF_DIALECT_ANSWER, peer);
    if (queue)
        deliver(controller, queue);
    else
        kf_send_each(controller->socket, peer, scratch);
    scratch->size = 0;
}

void kf_reply_text(kf_controller *controller, const kf_request *request, int status,
                   const char *text)
{
    kf_put(&controller->scratch, KF_REPLY, "sis", request->address, status, text);
    kf_streams_tell(controller, &request->sender);
}

void kf_reply(kf_controller *controller, const kf_request *request, const kf_error *failure)
{
    if (failure && controller->verbose)
        kf_log("%s: %s", request->address, failure->text);
    if (failure || !request->quiet)
        kf_reply_text(controller, request, failure != NULL, failure ? failure->text : "ok");
}
