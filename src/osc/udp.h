/* UDP over IPv4. The sockets are our own, since liblo's cannot be bound to one interface. */
#pragma once

#include <netinet/in.h>

#include "base/defaults.h"
#include "base/error.h"

enum { KF_MAX_DATAGRAM = 65507 };

/* One whose family is not AF_INET stands for a client that UDP does not reach. */
typedef struct sockaddr_in kf_peer;

static inline bool kf_peer_is_udp(const kf_peer *peer)
{
    return peer->sin_family == AF_INET;
}

/* For a dotted address only, so it never waits. */
bool kf_peer_parse(kf_peer *peer, const char *host, int port);

/* For a multicast address and its port, as GROUP:PORT. */
bool kf_peer_parse_group(kf_peer *group, const char *text, kf_error *error);

/* For a name too, which may take seconds. */
bool kf_peer_resolve(kf_peer *peer, const char *host, int port, kf_error *error);

bool kf_peer_equal(const kf_peer *a, const kf_peer *b);

typedef struct {
    char host[INET_ADDRSTRLEN], port[8];
} kf_peer_text;

kf_peer_text kf_peer_format(const kf_peer *peer);

/* A socket that never blocks, or -1. A NULL host is every interface, and port 0 any free one. */
int kf_udp_open(const char *host, int port, kf_error *error);

/* A socket for a multicast group, which other programs on the host can share.
 * It joins on the interface with the address `host`, or if that is NULL on the routed one. */
int kf_udp_join(const kf_peer *group, const char *host, kf_error *error);

/* As with UDP itself, nobody learns of a failure. */
void kf_udp_send(int socket, const kf_peer *to, const void *bytes, size_t size);

typedef struct {
    _Alignas(8) char bytes[KF_MAX_DATAGRAM + 1];
    size_t size;
    kf_peer sender;
} kf_datagram;

/* False if none is waiting. */
bool kf_udp_receive(int socket, kf_datagram *datagram);
