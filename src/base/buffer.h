/* Bytes that grow at the end. Start from a zeroed buffer, and free its `bytes`. */
#pragma once

#include "base/error.h"

typedef struct {
    char *bytes;
    size_t size, capacity;
} kf_buffer;

/* Adds so many bytes, and returns them to be filled in. Earlier ones may move. */
char *kf_buffer_extend(kf_buffer *buffer, size_t size);

void kf_buffer_append(kf_buffer *buffer, const void *bytes, size_t size);

/* Appends text, and leaves a terminator behind the end. */
KF_PRINTF(2) void kf_buffer_print(kf_buffer *buffer, const char *format, ...);

/* Removes bytes from the start. */
void kf_buffer_consume(kf_buffer *buffer, size_t size);
