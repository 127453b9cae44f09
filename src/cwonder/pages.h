/* The WebSockets of the open pages. Each binary message is an OSC packet.
 *
 * A page has one thread that reads and one that writes, so the controller never waits for it. */
#pragma once

#include "base/buffer.h"
#include "osc/udp.h"

enum { KF_MAX_PAGES = 32 };

typedef struct kf_pages kf_pages;
struct mg_context;

kf_pages *kf_pages_new(kf_error *error);
void kf_pages_serve(kf_pages *pages, struct mg_context *server, const char *route);

/* Call the first before the server stops, and the second after. */
void kf_pages_stop(kf_pages *pages);
void kf_pages_free(kf_pages *pages);

typedef struct {
    enum { KF_PAGE_OPENED, KF_PAGE_SPOKE, KF_PAGE_CLOSED } kind;
    kf_peer page;
    size_t size;
    char packet[KF_MAX_DATAGRAM];
} kf_page_event;

/* Readable while events are waiting; -1 for NULL. */
int kf_pages_descriptor(const kf_pages *pages);
bool kf_pages_receive(kf_pages *pages, kf_page_event *event);

/* Takes all messages out of the outbox, unless the page is still busy with the last ones. */
void kf_pages_send(kf_pages *pages, const kf_peer *page, kf_buffer *outbox);
