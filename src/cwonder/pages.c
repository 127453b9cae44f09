#include "cwonder/pages.h"

#include <civetweb.h>
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "osc/writer.h"

enum { FINAL_FRAME = 0x80, OPCODE = 0x0f }; /* RFC 6455, 5.2 */

typedef struct {
    kf_pages *pages;
    struct mg_connection *connection; /* NULL while the seat is free */
    kf_peer peer;
    pthread_t writer;
    pthread_cond_t wake;
    kf_buffer frame;   /* the writer's while it is not empty */
    kf_buffer message; /* the reader's: the fragments so far */
    bool closing;
} seat;

struct kf_pages {
    pthread_mutex_t lock; /* on the seats; never held while waiting for a socket */
    seat seats[KF_MAX_PAGES];
    int inbound[2]; /* the controller's end and the readers' */
};

/* Waits while the controller is behind, which slows that page alone. */
static void post(const seat *s, int kind, const char *packet, size_t size)
{
    kf_page_event event;
    memset(&event, 0, offsetof(kf_page_event, packet));
    event.kind = kind;
    event.page = s->peer;
    event.size = size;
    memcpy(event.packet, packet, size);
    send(s->pages->inbound[1], &event, offsetof(kf_page_event, packet) + size, MSG_NOSIGNAL);
}

static void *write_frames(void *context)
{
    seat *s = context;
    pthread_mutex_t *lock = &s->pages->lock;
    pthread_mutex_lock(lock);
    while (!s->closing) {
        if (s->frame.size == 0) {
            pthread_cond_wait(&s->wake, lock);
            continue;
        }
        pthread_mutex_unlock(lock);
        const int size = (int)s->frame.size - 4; /* without the element's own size */
        const bool whole = mg_websocket_write(s->connection, MG_WEBSOCKET_OPCODE_BINARY,
                                              s->frame.bytes + 4, size) == size;
        pthread_mutex_lock(lock);
        s->frame.size = 0;
        s->closing |= !whole;
    }
    pthread_mutex_unlock(lock);
    return NULL;
}

static seat *take_seat(kf_pages *pages, struct mg_connection *connection)
{
    const struct mg_request_info *request = mg_get_request_info(connection);
    for (seat *s = pages->seats; s < pages->seats + KF_MAX_PAGES; s++) {
        if (s->connection)
            continue;
        kf_peer_parse(&s->peer, request->remote_addr, request->remote_port);
        s->peer.sin_family = AF_UNSPEC;
        s->closing = false;
        s->frame.size = s->message.size = 0;
        if (pthread_create(&s->writer, NULL, write_frames, s) != 0)
            return NULL;
        s->connection = connection;
        return s;
    }
    return NULL;
}

static void on_ready(struct mg_connection *connection, void *context)
{
    kf_pages *pages = context;
    pthread_mutex_lock(&pages->lock);
    seat *s = take_seat(pages, connection);
    pthread_mutex_unlock(&pages->lock);
    mg_set_user_connection_data(connection, s);
    if (s)
        post(s, KF_PAGE_OPENED, "", 0);
    else /* or it would keep one of the threads that serve the files */
        mg_websocket_write(connection, MG_WEBSOCKET_OPCODE_CONNECTION_CLOSE, "", 0);
}

/* Returns whether to keep the connection. CivetWeb does not join the fragments of a message. */
static int on_frame(struct mg_connection *connection, int bits, char *data, size_t size,
                    void *context)
{
    kf_pages *pages = context;
    seat *s = mg_get_user_connection_data(connection);
    pthread_mutex_lock(&pages->lock);
    const bool open = s && !s->closing;
    pthread_mutex_unlock(&pages->lock);
    const int opcode = bits & OPCODE;
    if (!open || s->message.size + size > KF_MAX_DATAGRAM ||
        (opcode != MG_WEBSOCKET_OPCODE_BINARY && opcode != MG_WEBSOCKET_OPCODE_CONTINUATION))
        return false;
    if (size > 0)
        kf_buffer_append(&s->message, data, size);
    if (bits & FINAL_FRAME && s->message.size > 0) {
        post(s, KF_PAGE_SPOKE, s->message.bytes, s->message.size);
        s->message.size = 0;
    }
    return true;
}

static void on_close(const struct mg_connection *connection, void *context)
{
    kf_pages *pages = context;
    seat *s = mg_get_user_connection_data(connection);
    if (!s)
        return;
    pthread_mutex_lock(&pages->lock);
    s->closing = true;
    pthread_cond_signal(&s->wake);
    pthread_mutex_unlock(&pages->lock);
    post(s, KF_PAGE_CLOSED, "", 0);
    pthread_join(s->writer, NULL);
    pthread_mutex_lock(&pages->lock);
    s->connection = NULL;
    pthread_mutex_unlock(&pages->lock);
}

kf_pages *kf_pages_new(kf_error *error)
{
    kf_pages *pages = kf_alloc(1, sizeof *pages);
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, pages->inbound) != 0) {
        kf_error_set(error, "cannot make a socket: %s", strerror(errno));
        free(pages);
        return NULL;
    }
    pthread_mutex_init(&pages->lock, NULL);
    for (seat *s = pages->seats; s < pages->seats + KF_MAX_PAGES; s++) {
        s->pages = pages;
        pthread_cond_init(&s->wake, NULL);
    }
    return pages;
}

void kf_pages_serve(kf_pages *pages, struct mg_context *server, const char *route)
{
    mg_set_websocket_handler(server, route, NULL, on_ready, on_frame, on_close, pages);
}

void kf_pages_stop(kf_pages *pages)
{
    shutdown(pages->inbound[1], SHUT_RDWR);
}

void kf_pages_free(kf_pages *pages)
{
    for (seat *s = pages->seats; s < pages->seats + KF_MAX_PAGES; s++) {
        pthread_cond_destroy(&s->wake);
        free(s->frame.bytes);
        free(s->message.bytes);
    }
    pthread_mutex_destroy(&pages->lock);
    close(pages->inbound[0]);
    close(pages->inbound[1]);
    free(pages);
}

int kf_pages_descriptor(const kf_pages *pages)
{
    return pages ? pages->inbound[0] : -1;
}

bool kf_pages_receive(kf_pages *pages, kf_page_event *event)
{
    return recv(pages->inbound[0], event, sizeof *event, MSG_DONTWAIT) > 0;
}

void kf_pages_send(kf_pages *pages, const kf_peer *page, kf_buffer *outbox)
{
    pthread_mutex_lock(&pages->lock);
    for (seat *s = pages->seats; s < pages->seats + KF_MAX_PAGES && outbox->size; s++) {
        if (!s->connection || s->closing || s->frame.size || !kf_peer_equal(&s->peer, page))
            continue;
        const size_t opened = kf_bundle_open(&s->frame);
        kf_buffer_append(&s->frame, outbox->bytes, outbox->size);
        kf_bundle_close(&s->frame, opened);
        outbox->size = 0;
        pthread_cond_signal(&s->wake);
    }
    pthread_mutex_unlock(&pages->lock);
}
