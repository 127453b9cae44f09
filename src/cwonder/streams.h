/* The list of clients: who joins and leaves, and who is sent what. */
#pragma once

#include "cwonder/controller.h"

/* Sets of dialects. */
enum {
    KF_RENDERERS = 1 << KF_DIALECT_LINK | 1 << KF_DIALECT_RENDER,
    KF_WATCHERS = 1 << KF_DIALECT_VISUAL | 1 << KF_DIALECT_EXTENDED,
    KF_RECORDERS = 1 << KF_DIALECT_RECORD,
    KF_EVERYBODY = KF_RENDERERS | KF_WATCHERS | KF_RECORDERS,
};

typedef struct {
    unsigned dialects;
    const kf_peer *origin; /* as a visual client, it is not told what it has done itself */
} kf_audience;

/* The first row of a dialect's stream. */
kf_op kf_dialect_stream(kf_dialect dialect);

/* The dialect that a row of a stream asks for. */
kf_dialect kf_stream_dialect(kf_op op);

/* A peer's client on a stream; NULL if there is none. */
kf_client *kf_streams_find(kf_controller *controller, kf_op stream, const kf_peer *peer);

/* Adds a client, or takes over the peer's on the same stream, and sends it the state. */
kf_client *kf_streams_join(kf_controller *controller, kf_dialect dialect, const kf_peer *peer,
                           const char *name, kf_error *error);
void kf_streams_leave(kf_controller *controller, kf_client *client);
void kf_streams_send_state(kf_controller *controller, kf_client *client);

/* News. */
void kf_streams_publish(kf_controller *controller, kf_op property, int id, kf_audience audience);
void kf_streams_new_project(kf_controller *controller);
void kf_streams_project_state(kf_controller *controller);

/* Tells our renderers again where the moving sources are, since sound cards' clocks drift. */
void kf_streams_refresh(kf_controller *controller);

/* Both send the scratch buffer. One peer gets it behind whatever else is waiting for it. */
void kf_streams_broadcast(kf_controller *controller, kf_audience audience);
void kf_streams_tell(kf_controller *controller, const kf_peer *peer);

/* Answers a request with a failure, or with success if that is NULL. */
void kf_reply(kf_controller *controller, const kf_request *request, const kf_error *failure);
void kf_reply_text(kf_controller *controller, const kf_request *request, int status,
                   const char *text);
