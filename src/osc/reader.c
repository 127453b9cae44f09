#include "osc/reader.h"

#include <arpa/inet.h>
#include <lo/lo.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { BUNDLE_HEADER = 16, DEEPEST_BUNDLE = 16 };

static const double seconds_1900_to_1970 = 2208988800.0;

size_t kf_packet_word(const char *bytes)
{
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return ntohl(word);
}

/* liblo's own conversion truncates, and refuses T and F. Its arguments are aligned to 4 only. */
static kf_value value_of(char type, const void *argument)
{
    lo_arg copy = {0};
    if (strchr("ifhd", type))
        memcpy(&copy, argument, type == LO_INT32 || type == LO_FLOAT ? 4 : 8);
    switch (type) {
    case LO_STRING:
    case LO_SYMBOL:
        return (kf_value){.text = argument};
    case LO_INT32:
        return (kf_value){.number = copy.i};
    case LO_INT64:
        return (kf_value){.number = (double)copy.h};
    case LO_FLOAT:
        return (kf_value){.number = kf_number_from_float(copy.f)};
    case LO_DOUBLE:
        return (kf_value){.number = copy.d};
    case LO_TRUE:
    case LO_FALSE:
        return (kf_value){.number = type == LO_TRUE};
    default:
        return (kf_value){.number = NAN};
    }
}

static bool read_message(const char *bytes, size_t size, double time, kf_message_sink *sink,
                         void *context)
{
    const size_t length = strnlen(bytes, size);
    if (length == size || bytes[0] != '/')
        return false;
    kf_message message = {.address = bytes, .time = time, .bytes = bytes, .size = size};
    if (size == (length + 4) / 4 * 4) { /* old senders leave out an empty type tag */
        sink(context, &message);
        return true;
    }
    /* liblo 0.31 reads past the end of a message that stops inside a blob's size. */
    char *padded = memcpy(kf_alloc(size + 8, 1), bytes, size);
    lo_message parsed = lo_message_deserialise(padded, size, NULL);
    free(padded);
    if (!parsed)
        return false;
    message.count = lo_message_get_argc(parsed);
    const char *types = lo_message_get_types(parsed);
    lo_arg **arguments = lo_message_get_argv(parsed);
    kf_value *values = kf_alloc(message.count, sizeof *values);
    for (int i = 0; i < message.count; i++)
        values[i] = value_of(types[i], arguments[i]);
    message.values = values;
    sink(context, &message);
    free(values);
    lo_message_free(parsed);
    return true;
}

/* Bundles are walked here: liblo opens them only in a server, with a queue that has no bound. */
static bool read_element(const char *bytes, size_t size, double time, int depth,
                         kf_message_sink *sink, void *context)
{
    if (size < BUNDLE_HEADER || memcmp(bytes, "#bundle", 8) != 0)
        return read_message(bytes, size, time, sink, context);
    const double tag = (double)kf_packet_word(bytes + 8) + kf_packet_word(bytes + 12) / 0x1p32;
    time = fmax(time, tag - seconds_1900_to_1970);
    for (size_t at = BUNDLE_HEADER; at < size;) {
        if (size - at < 4 || depth == DEEPEST_BUNDLE)
            return false;
        const size_t length = kf_packet_word(bytes + at);
        at += 4;
        if (length > size - at || !read_element(bytes + at, length, time, depth + 1, sink, context))
            return false;
        at += length;
    }
    return true;
}

bool kf_packet_read(const char *bytes, size_t size, kf_message_sink *sink, void *context)
{
    return read_element(bytes, size, 0, 0, sink, context);
}
