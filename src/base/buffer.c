#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"

char *kf_buffer_extend(kf_buffer *buffer, size_t size)
{
    buffer->size += size;
    if (buffer->size >= buffer->capacity) {
        buffer->capacity = 2 * buffer->size + 256;
        buffer->bytes = kf_resize(buffer->bytes, buffer->capacity, 1);
    }
    return buffer->bytes + buffer->size - size;
}

void kf_buffer_append(kf_buffer *buffer, const void *bytes, size_t size)
{
    if (size)
        memcpy(kf_buffer_extend(buffer, size), bytes, size);
}

void kf_buffer_print(kf_buffer *buffer, const char *format, ...)
{
    va_list arguments, again;
    va_start(arguments, format);
    va_copy(again, arguments);
    const size_t length = vsnprintf(NULL, 0, format, arguments);
    vsnprintf(kf_buffer_extend(buffer, length), length + 1, format, again);
    va_end(again);
    va_end(arguments);
}

void kf_buffer_consume(kf_buffer *buffer, size_t size)
{
    buffer->size -= size;
    if (size)
        memmove(buffer->bytes, buffer->bytes + size, buffer->size);
}
