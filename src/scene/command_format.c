/* From a command to its line of text. */
#include <stdlib.h>
#include <string.h>

#include "scene/command.h"

static void print_text(const char *text, kf_buffer *out)
{
    kf_buffer_print(out, " \"");
    for (const char *c = text; *c; c++) {
        const char *special = strchr("\"\\\n\r", *c);
        kf_buffer_print(out, "%s%c", special ? "\\" : "", *c == '\n' ? 'n' : *c == '\r' ? 'r' : *c);
    }
    kf_buffer_print(out, "\"");
}

static void print_arguments(const kf_command *command, bool only_values, kf_buffer *out)
{
    const double *value = command->values, *end = value + command->count;
    for (const kf_arg *arg = kf_specs[command->op].args; arg->kind; arg++) {
        if ((arg->kind == KF_ARG_SOURCE || arg->kind == KF_ARG_GROUP) && !only_values)
            kf_buffer_print(out, " %d", command->id);
        else if (arg->kind == KF_ARG_TEXT)
            print_text(command->text, out);
        else if (arg->kind == KF_ARG_DURATION &&
                 (!arg->optional || (command->duration > 0 && !only_values)))
            kf_buffer_print(out, " %s", kf_number_format(command->duration).text);
        else if (arg->kind == KF_ARG_DELAY && !arg->optional)
            kf_buffer_print(out, " 0");
        else if (arg->kind == KF_ARG_NUMBER && kf_arg_word(arg, *value))
            kf_buffer_print(out, " %s", kf_arg_word(arg, *value++));
        else if (arg->kind == KF_ARG_NUMBER)
            kf_buffer_print(out, " %s", kf_number_format(*value++).text);
        while (arg->kind == KF_ARG_LIST && value < end)
            kf_buffer_print(out, " %s", kf_number_format(*value++).text);
    }
}

void kf_command_format(const kf_command *command, kf_buffer *out)
{
    kf_buffer_print(out, "%s", kf_specs[command->op].address);
    print_arguments(command, false, out);
}

void kf_command_format_values(const kf_command *command, kf_buffer *out)
{
    kf_buffer spaced = {0};
    print_arguments(command, true, &spaced);
    kf_buffer_print(out, "%s", spaced.size ? spaced.bytes + 1 : "");
    free(spaced.bytes);
}
