#include "cwonder/web_gate.h"

#include <civetweb.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/limits.h"
#include "base/text.h"

enum { SHORTEST_TOKEN = 8, LONGEST_TOKEN = 128 };

static bool is_loopback(const kf_peer *peer)
{
    return ntohl(peer->sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
}

static bool is_fit(const char *token)
{
    const size_t length =
        strspn(token, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.");
    return !token[length] && length >= SHORTEST_TOKEN && length <= LONGEST_TOKEN;
}

bool kf_web_gate_init(kf_web_gate *gate, const char *address, const char *token, kf_error *error)
{
    const char *colon = strrchr(address, ':');
    char host[KF_MAX_TEXT] = "127.0.0.1";
    if (colon)
        snprintf(host, sizeof host, "%.*s", (int)(colon - address), address);
    double port = 0;
    if (!kf_number_read(colon ? colon + 1 : address, (kf_range){1, 65535, true}, &port, error) ||
        !kf_peer_resolve(&gate->address, host, (int)port, error))
        return false;
    gate->token = token;
    if (token)
        return is_fit(token) ||
               kf_fail(error, "expected a token of %d to %d letters, digits, dashes or dots",
                       SHORTEST_TOKEN, LONGEST_TOKEN);
    return is_loopback(&gate->address) ||
           kf_fail(error, "others can reach %s, so it needs --web-token", host);
}

/* Another name that leads here is a site's own, pointed at this host to get past the browser. */
static bool names_loopback(const char *host)
{
    char name[KF_MAX_TEXT];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(host, ":"), host);
    kf_peer peer;
    return strcasecmp(name, "localhost") == 0 ||
           (kf_peer_parse(&peer, name, 0) && is_loopback(&peer));
}

/* Takes the same time wherever the two differ. */
static bool matches(const char *token, const char given[LONGEST_TOKEN + 1])
{
    unsigned difference = 0;
    for (size_t i = 0; i <= strlen(token); i++)
        difference |= (unsigned char)(token[i] ^ given[i]);
    return difference == 0;
}

static bool has_token(const kf_web_gate *gate, const struct mg_connection *connection)
{
    char in_query[LONGEST_TOKEN + 1] = "", in_cookie[LONGEST_TOKEN + 1] = "", name[32];
    const char *query = mg_get_request_info(connection)->query_string;
    if (query)
        mg_get_var(query, strlen(query), "token", in_query, sizeof in_query);
    snprintf(name, sizeof name, "klangfeld-%d", ntohs(gate->address.sin_port));
    mg_get_cookie(mg_get_header(connection, "Cookie"), name, in_cookie, sizeof in_cookie);
    return matches(gate->token, in_query) || matches(gate->token, in_cookie);
}

const char *kf_web_gate_refusal(const kf_web_gate *gate, const struct mg_connection *connection)
{
    const char *host = mg_get_header(connection, "Host"),
               *origin = mg_get_header(connection, "Origin");
    const char *origin_host = origin ? strstr(origin, "://") : NULL;
    kf_peer peer;
    if (!kf_peer_parse(&peer, mg_get_request_info(connection)->remote_addr, 0) ||
        !(is_loopback(&peer) || kf_allows(&gate->allowed, &peer)))
        return "This host is not among those of --allow.";
    if (!host || !(gate->token || names_loopback(host)))
        return "Open this page as localhost.";
    if (origin && (!origin_host || strcasecmp(origin_host + 3, host) != 0))
        return "Other sites may not use this page.";
    if (gate->token && !has_token(gate, connection))
        return "This page needs its token: add ?token=... to the address.";
    return NULL;
}

void kf_web_gate_cookie(const kf_web_gate *gate, char *headers, size_t size)
{
    if (gate->token)
        kf_text_append(
            headers, size,
            "Set-Cookie: klangfeld-%d=%s; Max-Age=2592000; HttpOnly; SameSite=Strict\r\n",
            ntohs(gate->address.sin_port), gate->token);
}
