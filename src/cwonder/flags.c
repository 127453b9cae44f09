#include "cwonder/flags.h"

#include <stdlib.h>

#include "base/installed.h"
#include "room/wonder_files.h"

void kf_flags_read(kf_flags *flags, int argc, char **argv)
{
    kf_flags *f = flags;
    *f = (kf_flags){.ping_samples = 44100, .lead_ms = 10, .adm.reply_port = KF_ADM_REPLY_PORT};
    const char *token = getenv("KLANGFELD_WEB_TOKEN");
    kf_words allowed = {0};
    const kf_option options[] = {
        {0, "room", "ROOM", "a room.xml, WONDER folder, layout or preset", .text = &f->room},
        KF_CENTRE_OPTION(&f->centre),
        {'c', "configfile", "FILE", "WONDER's cwonder_config.xml, in place of a room",
         .text = &f->config},
        {0, "sources", "N", "number of sources (the room's, or 64)", .integer = &f->sources,
         .min = 1, .max = KF_MAX_SOURCES},
        {'o', "listeningport", "PORT", "UDP port for OSC (the room's, or 58100)",
         .integer = &f->port, .min = 1, .max = 65535},
        {0, "bind", "ADDR", "listen on this address only (all)", .text = &f->bind},
        KF_ALLOW_OPTION(&allowed),
        {0, "web", "[ADDR:]PORT", "serve the control page (on 127.0.0.1)", .text = &f->web},
        {0, "web-token", "TOKEN", "what a browser must know; needed off loopback", .text = &token},
        {0, "adm", "PORT", "UDP port for ADM-OSC, usually 4001", .integer = &f->adm.port, .min = 1,
         .max = 65535},
        {0, "adm-reply", "PORT", "where its queries are answered (4002)",
         .integer = &f->adm.reply_port, .min = 1, .max = 65535},
        {0, "adm-scale", "METRES", "what its 1 stands for (the room's extent)",
         .number = &f->adm.scale, .min = 0.01, .max = KF_MAX_ROOM_SIZE},
        {'b', "basicmode", NULL, "all sources are active; no projects", .flag = &f->basic},
        {'r', "pingrate", "SAMPLES", "between pings, at 44.1 kHz; at least a second",
         .number = &f->ping_samples, .max = 1e9},
        {0, "lead", "MS", "time for a change to reach all renderers (10)", .number = &f->lead_ms,
         .max = 1000},
        {0, "fresh", NULL, "start empty, even after a crash", .flag = &f->fresh},
        {0, "resume", NULL, "go on with the last scene, even after a clean stop",
         .flag = &f->resume},
        {'v', "verbose", NULL, "log clients and refused messages", .flag = &f->verbose},
    };
    kf_options_parse(&(kf_usage){"cwonder", "[OPTION]...",
                                 "Keeps the scene, and passes it on from OSC clients to renderers.",
                                 "cwonder --room lab --web 8080", options,
                                 .option_count = KF_COUNT(options)},
                     argc, argv);
    kf_error error;
    if (!kf_allowed_parse(&f->allowed, &allowed, &error))
        kf_options_refuse("cwonder", "--allow: %s", error.text);
    f->gate.allowed = f->allowed;
    if (f->web && !kf_web_gate_init(&f->gate, f->web, token, &error))
        kf_options_refuse("cwonder", "--web: %s", error.text);
    if (f->room && f->config)
        kf_options_refuse("cwonder", "--room and --configfile exclude each other");
    if (f->centre && !f->room)
        kf_options_refuse("cwonder", "--centre needs --room");
    if (!f->room && !f->config)
        f->config = kf_installed_config("cwonder_config.xml", f->default_config);
}

kf_room *kf_flags_room(const kf_flags *flags, kf_error *error)
{
    kf_room *room = flags->room ? kf_room_open(flags->room, flags->centre, error) : kf_room_new();
    if (!room || (flags->config && !kf_read_cwonder_config(room, flags->config, error))) {
        kf_room_free(room);
        return NULL;
    }
    if (flags->port)
        room->controller.port = flags->port;
    if (flags->sources)
        room->controller.sources = flags->sources;
    return room;
}
