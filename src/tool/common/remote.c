#include "tool/common/remote.h"

#include <math.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/text.h"

#define BARRIER KF_PREFIX "/query"

bool kf_remote_open(kf_remote *remote, kf_error *error)
{
    if (!kf_peer_resolve(&remote->controller, remote->host, remote->port, error))
        return false;
    const bool local = ntohl(remote->controller.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
    remote->socket = kf_udp_open(local ? "127.0.0.1" : NULL, 0, error);
    return remote->socket >= 0;
}

void kf_remote_close(kf_remote *remote)
{
    if (remote->socket >= 0)
        close(remote->socket);
    remote->socket = -1;
}

void kf_remote_send(const kf_remote *remote, kf_buffer *messages)
{
    kf_send_each(remote->socket, &remote->controller, messages);
}

bool kf_remote_receive(const kf_remote *remote, double deadline, kf_message_sink *sink,
                       void *context)
{
    kf_datagram datagram;
    while (!kf_udp_receive(remote->socket, &datagram)) {
        const double left = deadline - kf_now();
        if (left <= 0)
            return false;
        poll(&(struct pollfd){remote->socket, POLLIN, 0}, 1, (int)ceil(1000 * fmin(left, 1)));
    }
    kf_packet_read(datagram.bytes, datagram.size, sink, context);
    return true;
}

bool kf_remote_silent(const kf_remote *remote, kf_error *error)
{
    return kf_fail(error, "no reply from %s:%d within %g s; is cwonder running there?",
                   remote->host, remote->port, remote->timeout);
}

typedef struct {
    kf_message_sink *sink;
    void *context;
    kf_error *error;
    bool barrier; /* a query follows the request, since success may get no reply */
    bool done, refused;
} exchange;

/* Basic mode does not confirm source messages, and no mode confirms an answer. All of these are
 * judged at once, so an error comes before the reply to a later query. A project command, whose
 * reply can come after that, must not be among them. The exception is a source message that is
 * refused while a project is opening: it is tried again afterwards, and counts as accepted here. */
static bool may_succeed_silently(const char *address)
{
    if (kf_text_starts_with(address, KF_PREFIX "/"))
        address += strlen(KF_PREFIX);
    return kf_text_starts_with(address, "/source/") || kf_address_is(address, KF_JFWONDER) ||
           kf_text_ends_with(address, "/pong") || kf_address_is(address, KF_REPLY);
}

static void on_answer(void *context, const kf_message *message)
{
    exchange *e = context;
    const kf_value *values = message->values;
    if (!kf_address_is(message->address, KF_REPLY) || message->count != 3 || !values[0].text ||
        !values[2].text) {
        if (e->sink && !e->barrier)
            e->sink(e->context, message);
    } else if (e->barrier && strcmp(values[0].text, BARRIER) == 0) {
        e->done = true;
    } else {
        /* The barrier's reply is awaited too, or the next request would take it for its own. */
        e->done |= !e->barrier;
        e->refused = values[1].number != 0;
        if (e->refused)
            kf_error_set(e->error, "%s: %s", values[0].text, values[2].text);
    }
}

bool kf_remote_ask(const kf_remote *remote, kf_buffer *request, kf_message_sink *sink,
                   void *context, kf_error *error)
{
    if (kf_packet_word(request->bytes) > KF_MAX_DATAGRAM)
        return kf_fail(error, "expected a message of at most %d bytes", KF_MAX_DATAGRAM);
    exchange e = {sink, context, error, .barrier = may_succeed_silently(request->bytes + 4)};
    if (e.barrier)
        kf_put(request, KF_QUERY, "s", kf_specs[KF_MASTER_MUTE].address);
    kf_remote_send(remote, request);
    const double deadline = kf_now() + remote->timeout;
    while (!e.done)
        if (!kf_remote_receive(remote, deadline, on_answer, &e))
            return kf_remote_silent(remote, error);
    return !e.refused;
}
