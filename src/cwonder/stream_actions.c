/* What clients ask of the streams. */
#include <stdlib.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "cwonder/actions.h"
#include "cwonder/meters.h"
#include "cwonder/renderers.h"
#include "cwonder/streams.h"

enum { MOST_LOOKUPS = 16 };

static kf_op stream_of(const kf_command *command)
{
    return kf_dialect_stream(kf_stream_dialect(command->op));
}

kf_outcome kf_connect(kf_controller *controller, const kf_request *request,
                      const kf_command *command, kf_error *error)
{
    /* Our renderers ask in both ways, since they cannot know whose controller this is. */
    const kf_client *known = kf_streams_find(controller, stream_of(command), &request->sender);
    if (known && known->dialect == KF_DIALECT_LINK)
        return KF_NO_REPLY;
    return kf_streams_join(controller, kf_stream_dialect(command->op), &request->sender,
                           command->text, error)
               ? KF_DONE
               : KF_FAILED;
}

typedef struct {
    kf_job job;
    kf_controller *controller;
    kf_request request;
    kf_dialect dialect;
    char host[KF_MAX_TEXT];
    int port;
    bool found;
    kf_peer peer;
    kf_error error;
} lookup;

static void look_up(kf_job *job)
{
    lookup *l = (lookup *)job;
    l->found = kf_peer_resolve(&l->peer, l->host, l->port, &l->error);
}

static void connect_found(kf_job *job)
{
    lookup *l = (lookup *)job;
    kf_controller_stamp(l->controller, kf_now());
    kf_client *client =
        l->found ? kf_streams_join(l->controller, l->dialect, &l->peer, "", &l->error) : NULL;
    if (client)
        client->requester = l->request.sender;
    kf_reply(l->controller, &l->request, client ? NULL : &l->error);
    free(l);
}

kf_outcome kf_connect_to(kf_controller *controller, const kf_request *request,
                         const kf_command *command, kf_error *error)
{
    if (kf_worker_jobs(controller->resolver) == MOST_LOOKUPS)
        return kf_fail(error, "too many host names are being looked up");
    lookup *l = kf_alloc(1, sizeof *l);
    *l = (lookup){{look_up, connect_found, NULL},
                  controller,
                  *request,
                  kf_stream_dialect(command->op),
                  .port = (int)command->values[0]};
    kf_text_copy(l->host, sizeof l->host, command->text);
    l->found = kf_peer_parse(&l->peer, l->host, l->port);
    if (l->found)
        connect_found(&l->job);
    else
        kf_worker_add(controller->resolver, &l->job);
    return KF_NO_REPLY;
}

kf_outcome kf_disconnect(kf_controller *controller, const kf_request *request,
                         const kf_command *command, kf_error *error)
{
    (void)error;
    for (int i = controller->streams.count - 1; i >= 0; i--) {
        kf_client *client = &controller->streams.clients[i];
        if (kf_dialect_stream(client->dialect) == stream_of(command) &&
            (kf_peer_equal(&client->peer, &request->sender) ||
             kf_peer_equal(&client->requester, &request->sender)))
            kf_streams_leave(controller, client);
    }
    return KF_DONE;
}

kf_outcome kf_pong(kf_controller *controller, const kf_request *request, const kf_command *command,
                   kf_error *error)
{
    (void)error;
    kf_client *client = kf_streams_find(controller, stream_of(command), &request->sender);
    if (client)
        client->heard_at = kf_now();
    return KF_NO_REPLY;
}

kf_outcome kf_pass_on(kf_controller *controller, const kf_request *request,
                      const kf_command *command, kf_error *error)
{
    if (*command->text != '/')
        return kf_fail(error, "expected an address that starts with /, not \"%s\"", command->text);
    kf_buffer *out = &controller->scratch;
    for (kf_dialect dialect = 0; dialect < KF_DIALECT_COUNT; dialect++) {
        if (kf_dialect_stream(dialect) != stream_of(command) || dialect == KF_DIALECT_RECORD)
            continue;
        const bool timed = dialect == KF_DIALECT_LINK;
        const size_t opened = timed ? kf_bundle_open(out) : 0;
        if (timed)
            kf_put(out, KF_LINK_TIME, "dd", controller->stamp, controller->stamp);
        kf_put_enclosed(out, request->message);
        if (timed)
            kf_bundle_close(out, opened);
        kf_streams_broadcast(controller, (kf_audience){1U << dialect, NULL});
    }
    return KF_DONE;
}

kf_outcome kf_hello(kf_controller *controller, const kf_request *request, const kf_command *command,
                    kf_error *error)
{
    const kf_report report = kf_report_of(command);
    kf_client *client = kf_streams_find(controller, KF_RENDER_STREAM, &request->sender);
    if (!client || client->dialect != KF_DIALECT_LINK) {
        client =
            kf_streams_join(controller, KF_DIALECT_LINK, &request->sender, command->text, error);
        if (!client)
            return KF_FAILED;
        kf_streams_refresh(controller); /* so that the others are exactly where the new one is */
    } else if (report.wants_state && client->outbox.size < KF_MAX_DATAGRAM) {
        kf_streams_send_state(controller, client);
        kf_streams_refresh(controller);
    }
    kf_renderer_heard(controller, client, &report);
    client->heard_at = kf_now();
    kf_client_send_clock(client, controller->socket, kf_meters_wanted(controller, client),
                         &controller->scratch);
    return KF_NO_REPLY;
}

kf_outcome kf_record(kf_controller *controller, const kf_request *request,
                     const kf_command *command, kf_error *error)
{
    kf_client *client = kf_streams_find(controller, KF_VISUAL_STREAM, &request->sender);
    if (!client || client->dialect != KF_DIALECT_RECORD)
        client = kf_streams_join(controller, KF_DIALECT_RECORD, &request->sender,
                                 "klangfeld record", error);
    else if (command->values[0] != 0 && client->outbox.size < KF_MAX_DATAGRAM)
        kf_streams_send_state(controller, client);
    if (!client)
        return KF_FAILED;
    client->heard_at = kf_now();
    return KF_NO_REPLY;
}

kf_outcome kf_tell_timing(kf_controller *controller, const kf_request *request,
                          const kf_command *command, kf_error *error)
{
    (void)error;
    kf_put(&controller->scratch, KF_LINK_TIMING, "ddddi", command->values[0], command->values[1],
           kf_wall_time(), controller->lead + controller->streams.period,
           controller->scene.source_count);
    kf_streams_tell(controller, &request->sender);
    return KF_NO_REPLY;
}
