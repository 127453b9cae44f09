/* The command line, and the room that it describes. */
#pragma once

#include "base/options.h"
#include "osc/udp.h"
#include "room/room.h"

typedef struct {
    const char *config;
    kf_words arrays;
    const char *bind, *controller_host;
    int port, controller_port;
    const char *multicast;
    kf_peer group;
    const char *jack_name, *name;
    double plane_gain, predelay, speed_of_sound; /* NaN if not given */
    bool always_in, always_out, verbose;
} kf_flags;

void kf_flags_read(kf_flags *flags, int argc, char **argv);

kf_room *kf_flags_room(const kf_flags *flags, kf_error *error);
