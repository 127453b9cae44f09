#include "osc/writer.h"

#include <arpa/inet.h>
#include <lo/lo.h>
#include <stdarg.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

static void write_size(char *to, size_t size)
{
    const uint32_t word = htonl(size);
    memcpy(to, &word, sizeof word);
}

static char *put_element(kf_buffer *buffer, size_t size)
{
    char *element = kf_buffer_extend(buffer, 4 + size);
    write_size(element, size);
    return element + 4;
}

void kf_put_enclosed(kf_buffer *buffer, const kf_message *message)
{
    const char *types = message->bytes + lo_strsize(message->bytes);
    const char *address = types + lo_strsize(types), *rest = address + lo_strsize(address);
    const size_t address_size = rest - address, types_size = lo_strsize(types + 1);
    const size_t rest_size = message->bytes + message->size - rest;
    char *to = put_element(buffer, address_size + types_size + rest_size);
    memcpy(to, address, address_size);
    strncpy(to + address_size, types + 1, types_size);
    to[address_size] = ',';
    memcpy(to + address_size + types_size, rest, rest_size);
}

static void put_and_free(kf_buffer *buffer, kf_op op, lo_message message)
{
    char address[128] = KF_PREFIX;
    kf_text_copy(address + strlen(KF_PREFIX), sizeof address - strlen(KF_PREFIX),
                 kf_specs[op].address);
    const size_t size = lo_message_length(message, address);
    lo_message_serialise(message, address, put_element(buffer, size), NULL);
    lo_message_free(message);
}

static void add_number(lo_message message, char type, double number)
{
    if (type == LO_INT32)
        lo_message_add_int32(message, (int32_t)number);
    else if (type == LO_FLOAT)
        lo_message_add_float(message, (float)number);
    else
        lo_message_add_double(message, number);
}

void kf_put(kf_buffer *buffer, kf_op op, const char *types, ...)
{
    lo_message message = kf_or_exit(lo_message_new());
    va_list arguments;
    va_start(arguments, types);
    for (const char *type = types; *type; type++) {
        if (*type == LO_STRING)
            lo_message_add_string(message, va_arg(arguments, const char *));
        else if (*type == LO_INT32)
            lo_message_add_int32(message, va_arg(arguments, int));
        else
            add_number(message, *type, va_arg(arguments, double));
    }
    va_end(arguments);
    put_and_free(buffer, op, message);
}

void kf_put_command(kf_buffer *buffer, const kf_command *command, kf_precision precision)
{
    lo_message message = kf_or_exit(lo_message_new());
    const char real = precision == KF_DOUBLES ? LO_DOUBLE : LO_FLOAT;
    const double *value = command->values, *end = value + command->count;
    for (const kf_arg *arg = kf_specs[command->op].args; arg->kind; arg++) {
        const char type = arg->range.whole ? LO_INT32 : real;
        if (arg->kind == KF_ARG_SOURCE || arg->kind == KF_ARG_GROUP)
            lo_message_add_int32(message, command->id);
        else if (arg->kind == KF_ARG_TEXT)
            lo_message_add_string(message, command->text);
        else if (arg->kind == KF_ARG_DURATION && (command->duration > 0 || !arg->optional))
            add_number(message, real, command->duration);
        else if (arg->kind == KF_ARG_NUMBER && kf_arg_word(arg, *value))
            lo_message_add_string(message, kf_arg_word(arg, *value++));
        else if (arg->kind == KF_ARG_NUMBER)
            add_number(message, type, *value++);
        while (arg->kind == KF_ARG_LIST && value < end)
            add_number(message, type, *value++);
    }
    put_and_free(buffer, command->op, message);
}

size_t kf_bundle_open(kf_buffer *buffer)
{
    const size_t opened = buffer->size;
    static const char header[16] = {'#', 'b', 'u', 'n', 'd', 'l', 'e', [15] = 1};
    memcpy(put_element(buffer, sizeof header), header, sizeof header);
    return opened;
}

size_t kf_bundle_open_at(kf_buffer *buffer, double time)
{
    const uint64_t from_1900_to_1970 = 2208988800, seconds = (uint64_t)time;
    const size_t opened = kf_bundle_open(buffer);
    const uint32_t tag[] = {htonl((uint32_t)(seconds + from_1900_to_1970)),
                            htonl((uint32_t)((time - (double)seconds) * 0x1p32))};
    memcpy(buffer->bytes + buffer->size - sizeof tag, tag, sizeof tag);
    return opened;
}

void kf_bundle_close(kf_buffer *buffer, size_t opened)
{
    write_size(buffer->bytes + opened, buffer->size - opened - 4);
}

void kf_send_each(int socket, const kf_peer *to, kf_buffer *buffer)
{
    for (size_t at = 0, size; at < buffer->size; at += 4 + size) {
        size = kf_packet_word(buffer->bytes + at);
        kf_udp_send(socket, to, buffer->bytes + at + 4, size);
    }
    buffer->size = 0;
}
