/* klangfeld room: what can be done with a room alone. */
#include <stdio.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/log.h"
#include "room/room_xml.h"
#include "tool/common/room_operand.h"
#include "tool/room/room_commands.h"
#include "tool/subcommand.h"
#include "tool/tool.h"

static int import(int argc, char **argv)
{
    const char *path = NULL, *centre = NULL;
    bool force = false;
    const kf_option options[] = {
        {'o', "output", "FILE", "where to write it (standard output)", .text = &path},
        {'f', "force", NULL, "replace a file that exists", .flag = &force},
        KF_CENTRE_OPTION(&centre),
    };
    kf_room *room =
        kf_room_operand((kf_usage){"klangfeld room import", "[OPTION]... ROOM",
                                   "Writes any room as a room.xml that needs no other file.",
                                   "klangfeld room import config/lab -o room.xml", options,
                                   .option_count = KF_COUNT(options)},
                        &centre, argc, argv);
    for (int i = 0; i < room->node_count; i++)
        if (room->nodes[i].cable_count == 0)
            kf_node_add_usual_cables(&room->nodes[i], room->controller.sources, 1);
    kf_buffer text = {0};
    kf_format_room_xml(room, &text);
    kf_error error = {"cannot write to standard output"};
    const bool ok = path ? kf_file_write(path, text.bytes, text.size,
                                         KF_FILE_DURABLE | (force ? 0 : KF_FILE_NEW), &error)
                         : fputs(text.bytes, stdout) >= 0 && fflush(stdout) == 0;
    free(text.bytes);
    kf_room_free(room);
    return ok ? EXIT_SUCCESS : kf_log_failure(&error);
}

static int nodes(int argc, char **argv)
{
    kf_room *room =
        kf_room_operand((kf_usage){"klangfeld room nodes", "ROOM",
                                   "For scripts: prints \"controller HOST PORT SOURCES\", and for "
                                   "each node \"node NAME HOST LOUDSPEAKERS\".",
                                   .example = "klangfeld room nodes config/lab"},
                        &(const char *){NULL}, argc, argv);
    printf("controller %s %d %d\n", room->controller.host, room->controller.port,
           room->controller.sources);
    for (const kf_node *node = room->nodes; node < room->nodes + room->node_count; node++)
        printf("node %s %s %d\n", node->name, node->host, node->count);
    kf_room_free(room);
    return EXIT_SUCCESS;
}

int kf_room_main(int argc, char **argv)
{
    static const kf_subcommand subcommands[] = {
        {"check", "print its figures, and warn of mistakes", kf_room_check_main},
        {"import", "write it as a room.xml", import},
        {"nodes", "list its controller and its nodes", nodes},
        {"plot", "draw its plan and elevation", kf_room_plot_main},
        {"presets", "list the rooms that need no file", kf_room_presets_main},
        {"rate", "compare the methods over all directions", kf_room_rate_main},
    };
    return kf_dispatch(&(kf_menu){"klangfeld room", "Looks at a room, or converts it.",
                                  "klangfeld room import config/lab -o room.xml", subcommands,
                                  KF_COUNT(subcommands)},
                       argc, argv);
}
