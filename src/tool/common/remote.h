/* Talking to a controller. */
#pragma once

#include "base/options.h"
#include "osc/reader.h"
#include "osc/writer.h"

typedef struct {
    const char *host;
    int port;
    double timeout; /* seconds after which a request with no reply fails */
    int socket;
    kf_peer controller;
} kf_remote;

#define KF_REMOTE_DEFAULTS \
    ((kf_remote){.host = "127.0.0.1", .port = KF_CONTROLLER_PORT, .timeout = 5, .socket = -1})

/* Rows for a table of kf_option. */
// clang-format off
#define KF_REMOTE_OPTIONS(remote)                                                          \
    {0, "host", "HOST", "the controller's host (127.0.0.1)", .text = &(remote)->host},     \
    {0, "port", "PORT", "the controller's port (58100)", .integer = &(remote)->port,       \
     .min = 1, .max = 65535},                                                              \
    {0, "timeout", "SECONDS", "how long to wait for an answer (5)",                        \
     .number = &(remote)->timeout, .min = 0.01, .max = 3600}
// clang-format on

bool kf_remote_open(kf_remote *remote, kf_error *error);
void kf_remote_close(kf_remote *remote);

/* Sends what kf_put and its like have put, and empties the buffer. */
void kf_remote_send(const kf_remote *remote, kf_buffer *messages);

/* Gives `sink` the messages of the next packet. False if none comes before kf_now() is `deadline`.
 */
bool kf_remote_receive(const kf_remote *remote, double deadline, kf_message_sink *sink,
                       void *context);

/* Fails, saying that the controller does not answer. */
bool kf_remote_silent(const kf_remote *remote, kf_error *error);

/* Sends one message in that way, and gives `sink`, if there is one, all that comes before the
 * reply. Fails if the controller refuses the message or stays silent. */
bool kf_remote_ask(const kf_remote *remote, kf_buffer *request, kf_message_sink *sink,
                   void *context, kf_error *error);
