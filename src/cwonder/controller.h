/* The controller's state, which all of its files share. One thread runs it, from one poll loop. */
#pragma once

#include <limits.h>

#include "base/schedule.h"
#include "base/worker.h"
#include "cwonder/client.h"
#include "cwonder/pages.h"
#include "osc/allow.h"
#include "pan/probe.h"
#include "room/room.h"
#include "scene/describe.h"
#include "scene/project.h"

enum { KF_MAX_LOST = 64 };

typedef struct {
    kf_client clients[KF_MAX_CLIENTS];
    int count;
    kf_client lost[KF_MAX_LOST]; /* renderers that have not come back, without outboxes */
    int lost_count;
    double period;             /* the longest of any renderer, in seconds */
    double sample_rate;        /* of some renderer */
    double frames;             /* for the timer stream */
    double sent_at, allowance; /* see pulse.c */
    double next_refresh, next_frame_time;
    double metered_until; /* somebody has asked for levels lately */
    double traced_at; /* when curved paths were last sent to the clients that know only glides */
} kf_streams;

/* The open project. */
typedef struct {
    kf_project *project;
    char folder[PATH_MAX];
    char name[KF_MAX_TEXT]; /* of its file in the folder; empty until it has one */
    unsigned long changes, saved_changes;
    unsigned long openings; /* of projects, so far */
    unsigned long revision; /* grows whenever `project` changes */
    bool opening;           /* the disk is busy with the next one */
    kf_schedule held;       /* what came meanwhile */
} kf_session;

typedef struct {
    kf_room *room;
    kf_probe *probe; /* made for the first query that needs it */
    kf_scene scene;
    bool basic, verbose;
    double lead;          /* seconds that a change is given to reach all renderers */
    double ping_interval; /* seconds */

    /* When the change at hand takes effect, on kf_now's clock. The scene runs on these times. */
    double stamp;
    double wall_lead; /* for time tags; see kf_clock_lead */

    unsigned long revision; /* grows with every change that a restart should not lose */

    int socket;
    kf_allowed allowed;
    kf_pages *pages; /* NULL without --web */
    kf_schedule schedule;
    kf_worker *resolver, *disk;
    kf_streams streams;
    kf_session session;
    kf_buffer scratch; /* messages on their way to an outbox; empty between calls */
} kf_controller;

/* Who asked, and how to answer. */
typedef struct {
    kf_peer sender;
    bool quiet; /* success needs no reply */
    char address[KF_MAX_TEXT];
    const kf_message *message; /* valid until the action returns */
} kf_request;

/* Sets the stamp for what is asked for at `time`. */
static inline void kf_controller_stamp(kf_controller *controller, double time)
{
    controller->stamp = time + controller->lead + controller->streams.period;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `client` is a name being declared */
#define KF_EACH_CLIENT(client, controller)                               \
    for (kf_client *client = (kf_client *)(controller)->streams.clients; \
         (client) < (controller)->streams.clients + (controller)->streams.count; (client)++)
/* NOLINTEND(bugprone-macro-parentheses) */
