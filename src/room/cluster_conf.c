#include "room/cluster_conf.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "base/text_file.h"

/* Takes the quotes off a value in place, and returns what follows it. */
static char *cut_value(char *value)
{
    char *from = value, *to = value, quote = 0;
    for (; *from && (quote || !strchr("; \t\r", *from)); from++) {
        if (quote ? *from == quote : *from == '"' || *from == '\'')
            quote = quote ? 0 : *from;
        else
            *to++ = *from;
    }
    from += *from != '\0';
    *to = '\0';
    return from;
}

typedef struct {
    kf_room *room;
    double port, sources, multicast_port;
    char group[KF_MAX_TEXT];
} settings;

/* `value` is NULL if spaces have cut it off. */
static bool assign(settings *s, const char *key, const char *value, kf_error *error)
{
    const kf_range ports = {1, 65535, true};
    const struct {
        const char *key;
        double *number;
        kf_range range;
        char *text;
    } known[] = {
        {"CWONDER_IP", .text = s->room->controller.host},
        {"MULTICAST_GROUP", .text = s->group},
        {"CWONDER_PORT", &s->port, .range = ports},
        {"MULTICAST_PORT", &s->multicast_port, .range = ports},
        {"NUM_SOURCES", &s->sources, .range = {1, KF_MAX_SOURCES, true}},
        {"NEG_DELAY", &s->room->wfs.predelay, .range = {0, 1000, false}},
    };
    for (int i = 0; i < KF_COUNT(known) && (!value || *value); i++) {
        if (strcmp(key, known[i].key) != 0)
            continue;
        if (!value)
            return kf_fail(error, "expected no spaces around =, as in a shell");
        if (strpbrk(value, "$`"))
            return kf_fail(error, "expected a plain value, not the shell's \"%.40s\"", value);
        return known[i].text ? kf_text_accept(known[i].text, KF_MAX_TEXT, value, error)
                             : kf_number_read(value, known[i].range, known[i].number, error);
    }
    return true;
}

static bool read_line(settings *s, char *line, kf_error *error)
{
    for (;;) {
        line += strspn(line, "; \t\r");
        if (kf_text_starts_with(line, "export") && strspn(line + strlen("export"), " \t"))
            line += strlen("export");
        line += strspn(line, " \t");
        const char *key = line;
        char *end = line + strspn(line, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789");
        line = end + strspn(end, " \t");
        if (*line++ != '=')
            return true;
        const size_t gap = strspn(line, " \t");
        const bool spaced = *end != '=' || (gap && !strchr("#;", line[gap]));
        *end = '\0';
        const char *value = spaced ? NULL : line;
        line = cut_value(line);
        if (!assign(s, key, value, error))
            return kf_fail_in(error, "%s", key);
    }
}

bool kf_read_cluster_conf(kf_room *room, const char *path, kf_error *error)
{
    char *text = kf_text_file_read(path, error), *rest = text;
    settings s = {room, room->controller.port, room->controller.sources, 0, ""};
    bool ok = text;
    for (int number = 1; ok && rest; number++)
        ok = read_line(&s, strsep(&rest, "\n"), error) || kf_fail_in(error, "%s:%d", path, number);
    free(text);
    room->controller.port = (int)s.port;
    room->controller.sources = (int)s.sources;
    if (*s.group && s.multicast_port > 0)
        kf_text_append(room->controller.multicast, KF_MAX_TEXT, "%s:%.0f", s.group,
                       s.multicast_port);
    return ok;
}
