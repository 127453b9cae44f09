/* The list of clients: who joins and leaves, and who is sent what. */
#pragma once

#include "cwonder/controller.h"

/* A peer's client on a stream, which is named by its connect; NULL if there is none. */
kf_client *kf_streams_find(kf_controller *controller, kf_op stream, const kf_peer *peer);

/* Adds a client, or takes over the peer's on the same stream, and sends it the state. */
kf_client *kf_streams_join(kf_controller *controller, kf_dialect dialect, const kf_peer *peer,
                           const char *name, kf_error *error);
void kf_streams_leave(kf_controller *controller, kf_client *client);

void kf_streams_send_state(kf_controller *controller, kf_client *client);

/* Tells the clients that a property has changed. */
void kf_streams_publish(kf_controller *controller, kf_op property, int id);

/* Tells our renderers again where the moving sources are, since sound cards' clocks drift. */
void kf_streams_refresh(kf_controller *controller);

/* Sends the scratch buffer to one peer, behind whatever a stream still has for it. */
void kf_streams_tell(kf_controller *controller, const kf_peer *peer);

/* Answers a request with a failure, or with success if that is NULL. */
void kf_reply(kf_controller *controller, const kf_request *request, const kf_error *failure);

/* Pings, drops the silent, and sends what is waiting. Returns when to call it again. */
double kf_streams_run(kf_controller *controller, double now);
