/* klangfeld status: the controller's view of its renderers. */
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/maths.h"
#include "base/text.h"
#include "tool/common/remote.h"
#include "tool/tool.h"

/* Each answer's arguments: their OSC types, and their keys in the report. */
static const struct {
    const char *address, *list, *types, *keys[9];
} answers[] = {
    {"/status/room", NULL, "sii", {"room", "loudspeakers", "sources"}},
    {"/status/renderer",
     "renderers",
     "ssisiifif",
     {"name", "host", "port", "state", "first", "count", "dsp_load", "xruns", "clock_offset"}},
    {"/status/unserved", "unserved", "ii", {"from", "to"}},
};

static const struct {
    const char *state, *meaning;
} troubles[] = {
    {"lost", "is lost: it no longer answers"},
    {"no-jack", "is silent: it is waiting for its JACK server"},
    {"other-room", "has another room than the controller"},
};

/* Names come from the network: they may be no UTF-8, or hold codes that steer a terminal. */
static json_t *text_value(const char *text)
{
    json_t *value = json_string(text);
    char shown[KF_MAX_TEXT];
    kf_text_copy(shown, sizeof shown, text);
    for (unsigned char *c = (unsigned char *)shown; *c; c++)
        if (*c < ' ' || *c == 0x7f || (!value && *c > 0x7f))
            *c = '?';
    json_decref(value);
    return json_string(shown);
}

static json_t *to_json(char type, kf_value value)
{
    if (type == 's')
        return text_value(value.text ? value.text : "");
    const double number = fabs(value.number) < 1e15 ? value.number : 0;
    return type == 'i' ? json_integer((json_int_t)number) : json_real(number);
}

static void collect(void *report, const kf_message *message)
{
    const char *address = message->address;
    if (kf_text_starts_with(address, KF_PREFIX "/"))
        address += strlen(KF_PREFIX);
    for (int a = 0; a < KF_COUNT(answers); a++) {
        const int count = (int)strlen(answers[a].types);
        if (strcmp(address, answers[a].address) != 0 || message->count < count)
            continue;
        json_t *object = answers[a].list ? json_object() : report;
        for (int i = 0; i < count; i++)
            json_object_set_new(object, answers[a].keys[i],
                                to_json(answers[a].types[i], message->values[i]));
        if (answers[a].list)
            json_array_append_new(json_object_get(report, answers[a].list), object);
    }
}

static const char *text(const json_t *object, const char *key)
{
    const char *value = json_string_value(json_object_get(object, key));
    return value ? value : "";
}

static double number(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

static int width(const json_t *rows, const char *key, int least)
{
    for (size_t i = 0; i < json_array_size(rows); i++)
        least = KF_MAX(least, (int)strlen(text(json_array_get(rows, i), key)));
    return least;
}

static void print_renderers(const json_t *rows)
{
    const int names = width(rows, "name", 8), hosts = width(rows, "host", 4);
    printf("%-*s  %-*s  %5s  %-10s  %12s  %8s  %6s  %14s\n", names, "RENDERER", hosts, "HOST",
           "PORT", "STATE", "LOUDSPEAKERS", "DSP LOAD", "XRUNS", "CLOCK OFFSET");
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        const char *state = text(row, "state");
        const double first = number(row, "first"), count = number(row, "count");
        char speakers[48] = "-";
        if (count > 0 && first > 0)
            snprintf(speakers, sizeof speakers, "%.0f-%.0f", first, first + count - 1);
        else if (count > 0)
            snprintf(speakers, sizeof speakers, "(%.0f)", count);
        printf("%-*s  %-*s  %5.0f  %-10s  %12s", names, text(row, "name"), hosts, text(row, "host"),
               number(row, "port"), state, speakers);
        if (strcmp(state, "plain") == 0 || strcmp(state, "lost") == 0)
            printf("  %8s  %6s  %14s\n", "-", "-", "-");
        else
            printf("  %6.1f %%  %6.0f  %+11.3f ms\n", number(row, "dsp_load"), number(row, "xruns"),
                   1000 * number(row, "clock_offset"));
    }
}

static void print_report(const json_t *report)
{
    const json_t *rows = json_object_get(report, "renderers");
    const json_t *gaps = json_object_get(report, "unserved");
    printf("Room \"%s\": %.0f loudspeakers, %.0f sources\n", text(report, "room"),
           number(report, "loudspeakers"), number(report, "sources"));
    if (json_array_size(rows) == 0)
        puts("No renderer is connected.");
    else
        print_renderers(rows);
    for (size_t i = 0; i < json_array_size(rows); i++)
        for (int t = 0; t < KF_COUNT(troubles); t++)
            if (strcmp(text(json_array_get(rows, i), "state"), troubles[t].state) == 0)
                printf("%s %s.\n", text(json_array_get(rows, i), "name"), troubles[t].meaning);
    for (size_t i = 0; i < json_array_size(gaps); i++) {
        const json_t *gap = json_array_get(gaps, i);
        if (number(gap, "from") == number(gap, "to"))
            printf("Nobody serves loudspeaker %.0f.\n", number(gap, "from"));
        else
            printf("Nobody serves loudspeakers %.0f-%.0f.\n", number(gap, "from"),
                   number(gap, "to"));
    }
}

int kf_status_main(int argc, char **argv)
{
    kf_remote remote = KF_REMOTE_DEFAULTS;
    bool as_json = false;
    const kf_option options[] = {KF_REMOTE_OPTIONS(&remote),
                                 {0, "json", NULL, "print JSON, not a table", .flag = &as_json}};
    const kf_usage usage = {"klangfeld status",
                            "[OPTION]...",
                            "Shows each renderer, and the loudspeakers that nobody serves.\n"
                            "Exits with 0 whenever the controller answers.",
                            "klangfeld status --json",
                            options,
                            .option_count = KF_COUNT(options)};
    kf_options_parse(&usage, argc, argv);
    json_t *report = json_pack("{sssisis[]s[]}", "room", "", "loudspeakers", 0, "sources", 0,
                               "renderers", "unserved");
    kf_buffer request = {0};
    kf_put(&request, KF_STATUS, "");
    kf_error error;
    const bool ok = kf_remote_open(&remote, &error) &&
                    kf_remote_ask(&remote, &request, collect, report, &error);
    kf_remote_close(&remote);
    free(request.bytes);
    if (ok && as_json) {
        json_dumpf(report, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(12));
        putchar('\n');
    } else if (ok) {
        print_report(report);
    }
    json_decref(report);
    return ok ? EXIT_SUCCESS : kf_log_failure(&error);
}
