/* From commands to OSC. A buffer holds elements as a bundle does: each behind its size. */
#pragma once

#include "base/buffer.h"
#include "osc/reader.h"
#include "osc/udp.h"

/* Appends a message with arguments of its own; `types` is made of i, f, d and s. */
void kf_put(kf_buffer *buffer, kf_op op, const char *types, ...);

typedef enum {
    KF_FLOATS,  /* what all clients understand */
    KF_DOUBLES, /* exact */
} kf_precision;

/* Appends a command, without its delay. A duration of 0 is left out where it may be. */
void kf_put_command(kf_buffer *buffer, const kf_command *command, kf_precision precision);

/* Appends the message that a .../send carries: its first argument, a string, is the address. */
void kf_put_enclosed(kf_buffer *buffer, const kf_message *message);

/* What is put between these two becomes a bundle for "at once". */
size_t kf_bundle_open(kf_buffer *buffer);
void kf_bundle_close(kf_buffer *buffer, size_t opened);

/* Opens one for a time in seconds since 1970. */
size_t kf_bundle_open_at(kf_buffer *buffer, double time);

/* Sends each element as a datagram, and empties the buffer. */
void kf_send_each(int socket, const kf_peer *to, kf_buffer *buffer);
