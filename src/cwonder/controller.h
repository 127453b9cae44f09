/* The controller's state, which all of its files share. One thread runs it, from one poll loop. */
#pragma once

#include "base/schedule.h"
#include "base/worker.h"
#include "cwonder/client.h"
#include "room/room.h"
#include "scene/describe.h"

typedef struct kf_controller {
    kf_room *room;
    kf_scene scene;
    bool basic, verbose;
    double lead;          /* seconds that a change is given to reach all renderers */
    double ping_interval; /* seconds */

    /* When the change at hand takes effect, on kf_now's clock. The scene runs on these times. */
    double stamp;

    double wall_lead; /* for time tags; see kf_clock_lead */

    int socket;
    kf_schedule schedule;
    kf_worker *resolver;

    kf_client clients[KF_MAX_CLIENTS];
    int client_count;
    double period;             /* the longest of any renderer, in seconds */
    double sent_at, allowance; /* see kf_streams_run */
    double next_refresh;
    kf_buffer scratch;
} kf_controller;

/* Who asked, and how to answer. */
typedef struct {
    kf_peer sender;
    bool quiet; /* success needs no reply */
    char address[128];
} kf_request;

/* Sets the stamp for what is asked for at `time`. */
static inline void kf_controller_stamp(kf_controller *controller, double time)
{
    controller->stamp = time + controller->lead + controller->period;
}
