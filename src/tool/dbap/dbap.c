/* klangfeld dbap: files of loudspeakers, sources and weights. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/log.h"
#include "base/memory.h"
#include "tool/common/remote.h"
#include "tool/common/room_operand.h"
#include "tool/dbap/dbap_files.h"
#include "tool/subcommand.h"
#include "tool/tool.h"

typedef struct {
    const char *sources, *weights;
    kf_remote remote;
} flags;

static flags parse(kf_usage usage, bool remote, int argc, char **argv)
{
    flags f = {.remote = KF_REMOTE_DEFAULTS};
    const kf_option options[] = {
        {'s', "sources", "FILE", "lines of x y z; gain; mute; blur", .text = &f.sources},
        {'w', "weights", "FILE", "lines of source, loudspeaker and weight", .text = &f.weights},
        KF_REMOTE_OPTIONS(&f.remote)};
    usage.synopsis = "[OPTION]...";
    usage.options = options;
    usage.option_count = remote ? KF_COUNT(options) : 2;
    kf_options_parse(&usage, argc, argv);
    if (!f.sources && !f.weights)
        kf_options_refuse(usage.name, "expected --sources, --weights or both");
    return f;
}

static bool read_files(const flags *f, kf_buffer *commands, kf_error *error)
{
    return (!f->sources || kf_dbap_read_sources(f->sources, commands, error)) &&
           (!f->weights || kf_dbap_read_weights(f->weights, commands, error));
}

static int load(int argc, char **argv)
{
    flags f = parse((kf_usage){.name = "klangfeld dbap load",
                               .summary = "Sends sources and weights to the controller.",
                               .example = "klangfeld dbap load -s sources.txt -w weights.txt"},
                    true, argc, argv);
    kf_buffer commands = {0}, request = {0};
    kf_error error;
    bool ok = read_files(&f, &commands, &error) && kf_remote_open(&f.remote, &error);
    for (char *rest = commands.bytes; ok && rest && *rest;) {
        kf_command command;
        ok = kf_command_parse_line(&command, strsep(&rest, "\n"), KF_MAX_SOURCES, &error);
        if (ok)
            kf_put_command(&request, &command, KF_DOUBLES);
        ok = ok && kf_remote_ask(&f.remote, &request, NULL, NULL, &error);
    }
    kf_remote_close(&f.remote);
    free(commands.bytes);
    free(request.bytes);
    return ok ? EXIT_SUCCESS : kf_log_failure(&error);
}

static int score(int argc, char **argv)
{
    const flags f = parse((kf_usage){.name = "klangfeld dbap score",
                                     .summary = "Prints sources and weights as a score.",
                                     .example = "klangfeld dbap score -s sources.txt > a.score"},
                          false, argc, argv);
    kf_buffer commands = {0};
    kf_error error;
    const bool ok = read_files(&f, &commands, &error);
    for (char *rest = commands.bytes; ok && rest && *rest;)
        printf("0 %s\n", strsep(&rest, "\n"));
    free(commands.bytes);
    return ok ? EXIT_SUCCESS : kf_log_failure(&error);
}

/* As much of the controller's scene as it has told. */
typedef struct {
    kf_scene scene;
    int speakers, sources; /* up to the last active one */
} replica;

static void take_answer(void *context, const kf_message *message)
{
    replica *r = context;
    kf_command command;
    if (kf_address_is(message->address, KF_STATUS_ROOM) && message->count > 1)
        r->speakers = (int)kf_clamp(message->values[1].number, 0, KF_MAX_SPEAKERS);
    if (!kf_message_parse(message, KF_MAX_SOURCES, &command, NULL))
        return;
    if (command.op == KF_SOURCE_ACTIVATE)
        r->sources = KF_MAX(r->sources, command.id + 1);
    command.time = 0;
    command.duration = kf_specs[command.op].store == KF_STORE_MOTION ? command.duration : 0;
    if (command.op == KF_SOURCE_POSITION)
        command.duration = 0; /* a glide is saved as its goal */
    kf_scene_apply(&r->scene, &command);
}

/* One question at a time, since the whole state at once could overflow the socket. */
static bool fetch(const kf_remote *remote, replica *r, kf_error *error)
{
    static const kf_op properties[] = {KF_SOURCE_POSITION, KF_SOURCE_GAIN, KF_SOURCE_MUTE,
                                       KF_SOURCE_BLUR, KF_SOURCE_WEIGHTS};
    kf_buffer request = {0};
    kf_put(&request, KF_STATUS, "");
    bool ok = kf_remote_ask(remote, &request, take_answer, r, error);
    kf_put(&request, KF_QUERY, "s", kf_specs[KF_SOURCE_ACTIVATE].address);
    ok = ok && kf_remote_ask(remote, &request, take_answer, r, error);
    for (int id = 0; id < r->sources; id++) {
        for (int i = 0; ok && i < KF_COUNT(properties); i++) {
            kf_put(&request, KF_QUERY, "si", kf_specs[properties[i]].address, id);
            ok = kf_remote_ask(remote, &request, take_answer, r, error);
        }
    }
    free(request.bytes);
    return ok;
}

static bool write_file(const char *path, const kf_buffer *text, kf_error *error)
{
    return !path || kf_file_write(path, text->bytes, text->size, KF_FILE_DURABLE, error);
}

static int save(int argc, char **argv)
{
    flags f = parse((kf_usage){.name = "klangfeld dbap save",
                               .summary = "Writes the controller's sources and weights.",
                               .example = "klangfeld dbap save -s sources.txt -w weights.txt"},
                    true, argc, argv);
    replica r = {0};
    kf_source *all = kf_alloc(KF_MAX_SOURCES, sizeof *all);
    kf_scene_init(&r.scene, all, KF_MAX_SOURCES, (kf_defaults){0});
    kf_error error;
    bool ok = kf_remote_open(&f.remote, &error) && fetch(&f.remote, &r, &error);
    kf_remote_close(&f.remote);
    if (ok && f.weights && r.speakers == 0)
        ok = kf_fail(&error, "the controller knows no loudspeakers: start it with a room, not -c");
    kf_buffer sources = {0}, weights = {0};
    kf_buffer_print(&sources, "# x y z; gain; mute; blur\n");
    kf_buffer_print(&weights, "# source loudspeaker weight\n");
    for (int id = 0; ok && id < r.sources; id++) {
        kf_dbap_format_source(&all[id], &sources);
        kf_dbap_format_weights(&all[id], id, r.speakers, &weights);
    }
    ok = ok && write_file(f.sources, &sources, &error) && write_file(f.weights, &weights, &error);
    free(sources.bytes);
    free(weights.bytes);
    free(all);
    return ok ? EXIT_SUCCESS : kf_log_failure(&error);
}

static int speakers(int argc, char **argv)
{
    kf_room *room = kf_room_operand((kf_usage){"klangfeld dbap speakers", "ROOM",
                                               "Prints x y z for each of the room's outputs.",
                                               .example = "klangfeld dbap speakers config/lab"},
                                    &(const char *){NULL}, argc, argv);
    for (int i = 0; i < room->speaker_count; i++) {
        const kf_vec3 p = room->speakers[i].position;
        printf("%s %s %s\n", kf_number_format(p.x).text, kf_number_format(p.y).text,
               kf_number_format(p.z).text);
    }
    kf_room_free(room);
    return EXIT_SUCCESS;
}

int kf_dbap_main(int argc, char **argv)
{
    static const kf_subcommand subcommands[] = {
        {"load", "send files of sources and weights to the controller", load},
        {"save", "write them from the controller", save},
        {"score", "print them as a score", score},
        {"speakers", "print a room as a file of loudspeakers", speakers},
    };
    return kf_dispatch(&(kf_menu){"klangfeld dbap", "Reads and writes the text files of DBAP.",
                                  "klangfeld dbap load -s sources.txt", subcommands,
                                  KF_COUNT(subcommands)},
                       argc, argv);
}
