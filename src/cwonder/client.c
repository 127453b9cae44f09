#include "cwonder/client.h"

#include <stdlib.h>

#include "base/clock.h"
#include "osc/reader.h"

enum {
    BURST = 16,        /* datagrams */
    FULL_FRAME = 1400, /* bytes; a larger datagram is cut into fragments on Ethernet */
};

static bool is_numbered(const kf_client *client)
{
    return client->dialect == KF_DIALECT_LINK || client->dialect == KF_DIALECT_RECORD;
}

static size_t open_datagram(kf_client *client, kf_buffer *datagram)
{
    const size_t opened = kf_bundle_open(datagram);
    if (is_numbered(client))
        kf_put(datagram, KF_LINK_PACKET, "dd", client->session, ++client->packets);
    return opened;
}

static size_t element_size(const kf_buffer *buffer, size_t at)
{
    return 4 + kf_packet_word(buffer->bytes + at);
}

int kf_client_send(kf_client *client, int socket, bool bundled, kf_buffer *scratch)
{
    kf_buffer *outbox = &client->outbox;
    bundled |= is_numbered(client);
    size_t at = 0;
    int datagrams = 0;
    for (; at < outbox->size && datagrams < BURST; datagrams++) {
        const size_t opened = bundled ? open_datagram(client, scratch) : 0;
        do {
            kf_buffer_append(scratch, outbox->bytes + at, element_size(outbox, at));
            at += element_size(outbox, at);
        } while (bundled && at < outbox->size &&
                 scratch->size + element_size(outbox, at) <= FULL_FRAME);
        if (bundled)
            kf_bundle_close(scratch, opened);
        kf_send_each(socket, &client->peer, scratch);
    }
    kf_buffer_consume(outbox, at);
    return datagrams;
}

void kf_client_send_clock(kf_client *client, int socket, int wants, kf_buffer *scratch)
{
    const size_t opened = open_datagram(client, scratch);
    kf_put(scratch, KF_LINK_CLOCK, "ddi", client->report.asked, kf_now(), wants);
    kf_bundle_close(scratch, opened);
    kf_send_each(socket, &client->peer, scratch);
}

void kf_client_release(kf_client *client)
{
    free(client->outbox.bytes);
    free(client->meters);
    client->outbox = (kf_buffer){0};
    client->meters = NULL;
}
