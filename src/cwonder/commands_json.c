#include "cwonder/commands_json.h"

#include <jansson.h>

#include "base/memory.h"
#include "scene/command.h"

static json_t *describe_argument(const kf_arg *arg)
{
    static const char *const kinds[] = {
        [KF_ARG_SOURCE] = "source", [KF_ARG_GROUP] = "group", [KF_ARG_DURATION] = "duration",
        [KF_ARG_DELAY] = "delay",   [KF_ARG_TEXT] = "text",   [KF_ARG_NUMBER] = "number",
        [KF_ARG_LIST] = "list",     [KF_ARG_REST] = "rest"};
    json_t *words = arg->words ? json_array() : NULL;
    for (int i = 0; words && arg->words[i]; i++)
        json_array_append_new(words, json_string(arg->words[i]));
    return json_pack("{ss ss sf sf sb sf sb so* ss*}", "name", arg->name, "kind", kinds[arg->kind],
                     "min", arg->range.min, "max", arg->range.max, "whole", arg->range.whole,
                     "initial", arg->initial, "optional", arg->optional, "words", words, "zero",
                     arg->zero);
}

char *kf_commands_json(void)
{
    json_t *table = json_array();
    for (const kf_spec *spec = kf_specs; spec < kf_specs + KF_OP_COUNT; spec++) {
        if (spec->flags & (KF_NOTICE | KF_INTERNAL))
            continue;
        json_t *args = json_array();
        for (const kf_arg *arg = spec->args; arg->kind; arg++)
            json_array_append_new(args, describe_argument(arg));
        json_array_append_new(table, json_pack("{ss ss so}", "address", spec->address, "help",
                                               spec->help, "args", args));
    }
    char *text = json_dumps(table, JSON_COMPACT);
    json_decref(table);
    return kf_or_exit(text);
}
