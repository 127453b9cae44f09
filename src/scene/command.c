/* From an address and its arguments to a checked command. */
#include "scene/command.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

void kf_command_init(kf_command *command, kf_op op, int id, const double *values, int count)
{
    command->op = op;
    command->id = id;
    command->time = command->delay = command->duration = 0;
    command->text[0] = '\0';
    command->count = count;
    for (int i = 0; i < count; i++)
        command->values[i] = values[i];
}

static const char *without_prefix(const char *address)
{
    return kf_text_starts_with(address, KF_PREFIX "/") ? address + strlen(KF_PREFIX) : address;
}

static bool is_named(kf_op op, const char *bare)
{
    const char *own = kf_specs[op].address;
    if (op == KF_JFWONDER) /* a whole family, of which none has an effect */
        return strncmp(own, bare, strlen(own) - 1) == 0;
    return strcmp(own, bare) == 0 || (kf_specs[op].alias && strcmp(kf_specs[op].alias, bare) == 0);
}

bool kf_address_is(const char *address, kf_op op)
{
    return is_named(op, without_prefix(address));
}

void kf_op_synopsis(kf_op op, char *text, size_t size)
{
    int open = 0;
    for (const kf_arg *arg = kf_specs[op].args; arg->kind; arg++) {
        open += arg->optional;
        kf_text_append(text, size, "%s%s%s%s", arg == kf_specs[op].args ? "" : " ",
                       arg->optional ? "[" : "", arg->name, arg->kind >= KF_ARG_LIST ? " ..." : "");
    }
    while (open--)
        kf_text_append(text, size, "]");
}

static bool takes(kf_op op, int count)
{
    int least = 0, most = 0;
    for (const kf_arg *arg = kf_specs[op].args; arg->kind; arg++) {
        least += !arg->optional;
        most += arg->kind < KF_ARG_LIST ? 1 : arg->most ? arg->most : KF_MAX_SPEAKERS;
    }
    return count >= least && count <= most;
}

static const char *nearest_address(const char *bare)
{
    const char *nearest = kf_specs[KF_SOURCE_POSITION].address;
    int least = INT_MAX;
    for (kf_op op = 0; op < KF_OP_COUNT; op++) {
        const char *address = kf_specs[op].address;
        const int edits = kf_text_edits(address, bare);
        if (edits < least && !(kf_specs[op].flags & (KF_NOTICE | KF_INTERNAL))) {
            least = edits;
            nearest = address;
        }
    }
    return nearest;
}

/* Addresses match exactly: as a pattern, one stray asterisk would reach every command. */
static bool find_op(const char *address, int count, kf_op *found, kf_error *error)
{
    const char *bare = without_prefix(address);
    char expected[256] = "";
    for (kf_op op = 0; op < KF_OP_COUNT; op++) {
        if (!is_named(op, bare))
            continue;
        *found = op;
        if (takes(op, count))
            return true;
        kf_text_append(expected, sizeof expected, "%s\"", *expected ? " or " : "");
        kf_op_synopsis(op, expected, sizeof expected);
        kf_text_append(expected, sizeof expected, "\"");
    }
    if (!*expected)
        return kf_fail(error, "unknown address %.100s; expected one such as %s", address,
                       nearest_address(bare));
    return kf_fail(error, "expected the arguments %s, but got %d", expected, count);
}

static bool refuse(const kf_arg *arg, kf_range range, kf_value value, kf_error *error)
{
    char expected[256] = "";
    for (int i = 0; arg->words && arg->words[i]; i++)
        kf_text_append(expected, sizeof expected, "%s%s",
                       i == 0              ? ""
                       : arg->words[i + 1] ? ", "
                                           : " or ",
                       arg->words[i]);
    if (!arg->words)
        kf_range_describe(range, expected, sizeof expected);
    if (arg->zero)
        kf_text_append(expected, sizeof expected, ", or %s", arg->zero);
    if (arg->kind == KF_ARG_SOURCE)
        kf_text_append(expected, sizeof expected, ", or -1 for all");
    if (value.text && strchr(value.text, ',') && !range.whole)
        kf_text_append(expected, sizeof expected, " with a decimal point");
    if (value.text)
        return kf_fail(error, "expected %s, not \"%.40s\"", expected, value.text);
    return kf_fail(error, "expected %s, not %s", expected, kf_number_format(value.number).text);
}

/* Clients differ in the types that they send, so only the value counts. */
static bool read_number(const kf_arg *arg, kf_range range, kf_value value, double *number,
                        kf_error *error)
{
    for (int i = 0; value.text && arg->words && arg->words[i]; i++)
        if (strcmp(value.text, arg->words[i]) == 0)
            value = (kf_value){.number = i};
    *number = value.number;
    if (value.text && arg->zero && strcmp(value.text, arg->zero) == 0)
        return true;
    if ((!value.text || kf_number_parse(value.text, number)) && kf_range_holds(range, *number))
        return true;
    return refuse(arg, range, value, error);
}

static bool read_source(const kf_arg *arg, kf_value value, int sources, int *id, kf_error *error)
{
    const bool all = value.text ? strcmp(value.text, "all") == 0 || strcmp(value.text, "-1") == 0
                                : value.number == KF_ALL;
    double number = KF_ALL;
    if (!all && !read_number(arg, (kf_range){0, sources - 1, true}, value, &number, error))
        return false;
    *id = (int)number;
    return true;
}

static bool read_argument(kf_command *command, const kf_arg *arg, kf_value value, int sources,
                          kf_error *error)
{
    switch (arg->kind) {
    case KF_ARG_SOURCE:
        return read_source(arg, value, sources, &command->id, error);
    case KF_ARG_GROUP: {
        double id = 0;
        const bool ok = read_number(arg, arg->range, value, &id, error);
        command->id = ok ? (int)id : 0;
        return ok;
    }
    case KF_ARG_REST:
        return true;
    case KF_ARG_DURATION:
        return read_number(arg, arg->range, value, &command->duration, error);
    case KF_ARG_DELAY:
        return read_number(arg, arg->range, value, &command->delay, error);
    case KF_ARG_TEXT: /* Max and Pd send a name such as 2024 as a number */
        return kf_text_accept(command->text, sizeof command->text,
                              value.text ? value.text : kf_number_format(value.number).text, error);
    default:
        return read_number(arg, arg->range, value, &command->values[command->count++], error);
    }
}

bool kf_command_parse(kf_command *command, const char *address, const kf_value *values, int count,
                      int sources, kf_error *error)
{
    kf_op op = 0;
    return find_op(address, count, &op, error) &&
           kf_command_read(command, op, values, count, sources, error);
}

bool kf_command_read(kf_command *command, kf_op op, const kf_value *values, int count, int sources,
                     kf_error *error)
{
    if (!takes(op, count))
        return kf_fail(error, "wrong number of values for %s", kf_specs[op].address);
    kf_command_init(command, op, KF_ALL, NULL, 0);
    const kf_arg *arg = kf_specs[op].args;
    for (int i = 0; i < count; i++) {
        if (!read_argument(command, arg, values[i], sources, error))
            return kf_fail_in(error, "%s", arg->name);
        arg += arg->kind < KF_ARG_LIST;
    }
    for (; arg->kind; arg++)
        if (arg->kind == KF_ARG_NUMBER)
            command->values[command->count++] = arg->initial;
    return !kf_specs[op].check || kf_specs[op].check(command, error);
}

bool kf_command_parse_line(kf_command *command, char *line, int sources, kf_error *error)
{
    const char *address = kf_text_next_word(&line);
    if (!address)
        return kf_fail(error, "expected an address");
    kf_value *values = NULL;
    int count = 0;
    for (const char *word; count <= KF_MAX_VALUES && (word = kf_text_next_word(&line));) {
        values = kf_grow(values, count, sizeof *values);
        values[count++] = (kf_value){.text = word};
    }
    const bool ok = (line || kf_fail(error, "expected a closing quote")) &&
                    (count <= KF_MAX_VALUES ||
                     kf_fail(error, "more than the limit of %d values", KF_MAX_SPEAKERS)) &&
                    kf_command_parse(command, address, values, count, sources, error);
    free(values);
    return ok;
}
