#include "osc/allow.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static bool add(kf_allowed *allowed, char *text, kf_error *error)
{
    const char *host = strsep(&text, "/");
    double bits = 32;
    kf_peer peer;
    if (allowed->count == KF_MAX_NETWORKS)
        return kf_fail(error, "more than the limit of %d networks", KF_MAX_NETWORKS);
    if ((text && !kf_number_read(text, (kf_range){0, 32, true}, &bits, error)) ||
        !kf_peer_resolve(&peer, host, 0, error))
        return false;
    const in_addr_t mask = htonl((uint32_t)(~0ULL << (32 - (int)bits)));
    allowed->networks[allowed->count].address = peer.sin_addr.s_addr & mask;
    allowed->networks[allowed->count++].mask = mask;
    return true;
}

bool kf_allowed_parse(kf_allowed *allowed, const kf_words *words, kf_error *error)
{
    bool ok = true;
    for (int i = 0; ok && i < words->count; i++) {
        char *copy = kf_duplicate(words->words[i], strlen(words->words[i]) + 1, 1);
        for (char *rest = copy; ok && rest;)
            ok = add(allowed, strsep(&rest, ","), error);
        free(copy);
    }
    return ok;
}

bool kf_allows(const kf_allowed *allowed, const kf_peer *peer)
{
    for (int i = 0; i < allowed->count; i++)
        if ((peer->sin_addr.s_addr & allowed->networks[i].mask) == allowed->networks[i].address)
            return true;
    return allowed->count == 0;
}
