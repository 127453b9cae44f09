/* The web server of the control page. It runs on CivetWeb's threads, and never sees the scene. */
#pragma once

#include <limits.h>

#include "cwonder/pages.h"
#include "cwonder/web_gate.h"

typedef struct {
    kf_pages *pages;
    const kf_web_gate *gate;
    struct mg_context *server;
    char folder[PATH_MAX]; /* of the page's files */
    char *commands;
} kf_web;

/* Start from a zeroed one, and stop it even if this fails. */
bool kf_web_start(kf_web *web, const kf_web_gate *gate, kf_error *error);
void kf_web_stop(kf_web *web);
