/* One receiver of a stream, and the messages that are waiting for it. */
#pragma once

#include "osc/link.h"

/* What a client is told, and in which words. */
typedef enum {
    KF_DIALECT_LINK,   /* our own renderers */
    KF_DIALECT_RENDER, /* others, which know only the original's messages */
    KF_DIALECT_VISUAL,
    KF_DIALECT_EXTENDED, /* the visual stream with all that we have added */
    KF_DIALECT_RECORD,   /* all properties, as exact as the link */
    KF_DIALECT_TIMER,
    KF_DIALECT_ANSWER, /* no stream: somebody who is being sent a long answer */
    KF_DIALECT_COUNT
} kf_dialect;

/* One loudspeaker, as its renderer reports it. */
typedef struct {
    float level;
    kf_vec3 position;
} kf_meter;

typedef struct {
    kf_peer peer, requester;
    kf_dialect dialect;
    char name[KF_MAX_TEXT];
    kf_buffer outbox;
    size_t state_size; /* bytes of the last whole state */

    double heard_at; /* its last pong or hello; 0 if it has never sent one */
    double next_ping;
    int pings;
    double busy_for; /* seconds; grows while messages are left waiting, else shrinks slowly */

    double session, packets; /* the link and recorders */

    /* The link only. */
    kf_report report;
    int first; /* of its loudspeakers in the controller's room, or -1 */
    bool other_room;
    kf_meter *meters;
    int meter_count, placed; /* the latter have their positions */
} kf_client;

/* Sends the oldest messages in a few datagrams, and returns how many those were. A few at a time,
 * since a receiver's socket usually holds no more than some hundreds. */
int kf_client_send(kf_client *client, int socket, bool bundled, kf_buffer *scratch);

/* Answers a hello, ahead of all that is waiting. */
void kf_client_send_clock(kf_client *client, int socket, int wants, kf_buffer *scratch);

/* Frees what it points to. */
void kf_client_release(kf_client *client);
