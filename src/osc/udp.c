#include "osc/udp.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/number.h"

enum { SOCKET_BYTES = 4 << 20 }; /* for bursts; net.core.rmem_max caps it, except for root */

bool kf_peer_parse(kf_peer *peer, const char *host, int port)
{
    *peer = (kf_peer){.sin_family = AF_INET, .sin_port = htons(port)};
    return inet_pton(AF_INET, host, &peer->sin_addr) == 1;
}

bool kf_peer_resolve(kf_peer *peer, const char *host, int port, kf_error *error)
{
    if (kf_peer_parse(peer, host, port))
        return true;
    struct addrinfo *found = NULL;
    const int status = getaddrinfo(host, NULL, &(struct addrinfo){.ai_family = AF_INET}, &found);
    if (status != 0)
        return kf_fail(error, "no IPv4 address for \"%s\": %s", host, gai_strerror(status));
    peer->sin_addr = ((const kf_peer *)found->ai_addr)->sin_addr;
    freeaddrinfo(found);
    return true;
}

bool kf_peer_equal(const kf_peer *a, const kf_peer *b)
{
    return a->sin_family == b->sin_family && a->sin_addr.s_addr == b->sin_addr.s_addr &&
           a->sin_port == b->sin_port;
}

kf_peer_text kf_peer_format(const kf_peer *peer)
{
    kf_peer_text text;
    inet_ntop(AF_INET, &peer->sin_addr, text.host, sizeof text.host);
    snprintf(text.port, sizeof text.port, "%d", ntohs(peer->sin_port));
    return text;
}

static bool set_option(int socket, int level, int name, int value)
{
    return setsockopt(socket, level, name, &value, sizeof value) == 0;
}

static int open_at(const kf_peer *own, bool shared, kf_error *error)
{
    const int descriptor = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (!set_option(descriptor, SOL_SOCKET, SO_RCVBUFFORCE, SOCKET_BYTES))
        set_option(descriptor, SOL_SOCKET, SO_RCVBUF, SOCKET_BYTES);
    set_option(descriptor, SOL_SOCKET, SO_SNDBUF, SOCKET_BYTES);
    set_option(descriptor, SOL_SOCKET, SO_REUSEADDR, shared);
    set_option(descriptor, IPPROTO_IP, IP_MULTICAST_ALL, false);
    if (descriptor >= 0 && bind(descriptor, (const struct sockaddr *)own, sizeof *own) == 0)
        return descriptor;
    const char *cause = strerror(errno);
    const kf_peer_text text = kf_peer_format(own);
    kf_error_set(error, "cannot listen on UDP %s:%s: %s", text.host, text.port, cause);
    if (descriptor >= 0)
        close(descriptor);
    return -1;
}

int kf_udp_open(const char *host, int port, kf_error *error)
{
    kf_peer own;
    return kf_peer_resolve(&own, host ? host : "0.0.0.0", port, error) ? open_at(&own, false, error)
                                                                       : -1;
}

bool kf_peer_parse_group(kf_peer *group, const char *text, kf_error *error)
{
    char host[INET_ADDRSTRLEN + 1];
    const size_t length = strcspn(text, ":");
    snprintf(host, sizeof host, "%.*s", (int)length, text);
    double port = 0;
    return (text[length] &&
            kf_number_read(text + length + 1, (kf_range){1, 65535, true}, &port, NULL) &&
            kf_peer_parse(group, host, (int)port) && IN_MULTICAST(ntohl(group->sin_addr.s_addr))) ||
           kf_fail(error, "expected a multicast group such as 239.2.3.9:58300, not \"%.40s\"",
                   text);
}

int kf_udp_join(const kf_peer *group, const char *host, kf_error *error)
{
    kf_peer own;
    if (!kf_peer_resolve(&own, host ? host : "0.0.0.0", 0, error))
        return -1;
    const int descriptor = open_at(group, true, error);
    const struct ip_mreq request = {group->sin_addr, own.sin_addr};
    if (descriptor < 0 ||
        setsockopt(descriptor, IPPROTO_IP, IP_ADD_MEMBERSHIP, &request, sizeof request) == 0)
        return descriptor;
    kf_error_set(error, "cannot join the multicast group: %s; name its interface with --bind",
                 strerror(errno));
    close(descriptor);
    return -1;
}

void kf_udp_send(int socket, const kf_peer *to, const void *bytes, size_t size)
{
    if (kf_peer_is_udp(to))
        sendto(socket, bytes, size, 0, (const struct sockaddr *)to, sizeof *to);
}

bool kf_udp_receive(int socket, kf_datagram *datagram)
{
    socklen_t length = sizeof datagram->sender;
    const ssize_t size = recvfrom(socket, datagram->bytes, sizeof datagram->bytes, 0,
                                  (struct sockaddr *)&datagram->sender, &length);
    datagram->size = size < 0 ? 0 : size;
    return size >= 0;
}
