/* The command line, and the room that it describes. */
#pragma once

#include "osc/allow.h"
#include "room/room.h"

/* What is not given is NULL, 0 or, for the three constants, NaN. */
typedef struct {
    const char *room, *node, *centre;
    const char *config;
    kf_words arrays;
    const char *bind, *controller_host, *multicast;
    int port, controller_port;
    kf_allowed allowed;
    const char *jack_name, *name;
    int first_output;
    double plane_gain, predelay, speed_of_sound, max_distance;
    bool always_in, always_out, autoconnect, verbose;
} kf_flags;

void kf_flags_read(kf_flags *flags, int argc, char **argv);

/* Reads the room, and finds this renderer's node in it. */
kf_room *kf_flags_room(const kf_flags *flags, kf_node **node, kf_error *error);

/* Lets the flags override the room, and the room fill in the flags. */
void kf_flags_merge(kf_flags *flags, kf_room *room, kf_node *node);
