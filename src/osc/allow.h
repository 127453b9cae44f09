/* The hosts that a program may talk to. A zeroed list allows all. */
#pragma once

#include "base/options.h"
#include "osc/udp.h"

enum { KF_MAX_NETWORKS = 256 };

typedef struct {
    struct {
        in_addr_t address, mask;
    } networks[KF_MAX_NETWORKS];
    int count;
} kf_allowed;

/* Each word is a list, with commas, of hosts and of networks such as 192.168.3.0/24. */
bool kf_allowed_parse(kf_allowed *allowed, const kf_words *words, kf_error *error);

/* A row for a table of kf_option. */
// clang-format off
#define KF_ALLOW_OPTION(words) {0, "allow", "HOST|NET/BITS", "talk only to these; may be repeated (all)", .repeated = (words)}
// clang-format on

bool kf_allows(const kf_allowed *allowed, const kf_peer *peer);
