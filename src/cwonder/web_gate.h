/* Who may see the page. A browser lets any web site send requests to it, so they are all checked.
 */
#pragma once

#include "osc/allow.h"

typedef struct {
    kf_peer address;
    const char *token; /* or NULL, on loopback */
    kf_allowed allowed;
} kf_web_gate;

/* For an address as "[HOST:]PORT". */
bool kf_web_gate_init(kf_web_gate *gate, const char *address, const char *token, kf_error *error);

struct mg_connection;

/* NULL for a request that may pass, and else the reason. */
const char *kf_web_gate_refusal(const kf_web_gate *gate, const struct mg_connection *connection);

/* Appends the header that lets a browser which has given the token once come back without it. */
void kf_web_gate_cookie(const kf_web_gate *gate, char *headers, size_t size);
