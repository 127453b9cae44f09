/* The command line, and the room that it describes. */
#pragma once

#include <limits.h>

#include "cwonder/adm.h"
#include "cwonder/web_gate.h"

typedef struct {
    const char *config, *room, *centre, *bind, *web;
    int port, sources; /* 0 if not given */
    double ping_samples, lead_ms;
    bool basic, fresh, resume, verbose;
    kf_allowed allowed;
    kf_web_gate gate;
    kf_adm_settings adm;
    char default_config[PATH_MAX];
} kf_flags;

void kf_flags_read(kf_flags *flags, int argc, char **argv);

/* From a cwonder_config.xml alone it has no loudspeakers. */
kf_room *kf_flags_room(const kf_flags *flags, kf_error *error);
