/* The renderer's end of the render stream, from our controller or from any other. */
#pragma once

#include "base/schedule.h"
#include "osc/allow.h"
#include "osc/link.h"
#include "twonder/mirror.h"

/* Times are on kf_now's clock. */
typedef struct {
    kf_mirror *mirror;
    const char *name;
    bool verbose;
    int socket, group_socket; /* -1 if not open */
    kf_peer controller;
    kf_allowed allowed;
    kf_report report; /* its lasting part */
    kf_buffer out;
    double next_hello, connected_at;

    /* Our own controller; see osc/link.h. */
    double link_heard_at;
    double session, packet;
    bool wants_state;
    kf_clock_offset clock;
    double offset_in_use; /* at the last state */

    /* Any other. */
    double next_connect, pinged_at;
    kf_schedule schedule;
    double wall_lead; /* see kf_clock_lead */
} kf_uplink;

/* Handles the datagrams that are waiting, or in a flood some of them. */
void kf_uplink_receive(kf_uplink *uplink);

/* Calls the controller and applies delayed commands. Returns when to call it again. */
double kf_uplink_run(kf_uplink *uplink, double now);

/* Tells the controller, and frees what it holds. */
void kf_uplink_close(kf_uplink *uplink);
