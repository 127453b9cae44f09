/* From OSC packets to messages. */
#pragma once

#include "scene/command.h"

/* Valid until the sink returns. */
typedef struct {
    const char *address;
    const kf_value *values; /* an argument that is neither text nor a number is NaN */
    int count;
    double time; /* its bundle's time tag, in seconds since 1970; 0 for at once */
    const char *bytes;
    size_t size;
} kf_message;

typedef void kf_message_sink(void *context, const kf_message *message);

/* Gives the messages in order, out of bundles too. False once it meets something that is no OSC. */
bool kf_packet_read(const char *bytes, size_t size, kf_message_sink *sink, void *context);

static inline bool kf_message_parse(const kf_message *message, int sources, kf_command *command,
                                    kf_error *error)
{
    return kf_command_parse(command, message->address, message->values, message->count, sources,
                            error);
}

/* OSC's 32-bit integer, at any alignment. */
size_t kf_packet_word(const char *bytes);
