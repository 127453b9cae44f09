#include "twonder/flags.h"

#include "base/installed.h"
#include "room/complete.h"
#include "room/wonder_files.h"

static void check(kf_flags *f, const kf_words *allowed)
{
    kf_error error;
    if (!kf_allowed_parse(&f->allowed, allowed, &error))
        kf_options_refuse("twonder", "--allow: %s", error.text);
    if (f->multicast && !kf_peer_parse_group(&(kf_peer){0}, f->multicast, &error))
        kf_options_refuse("twonder", "--multicast: %s", error.text);
    if (f->always_in && f->always_out)
        kf_options_refuse("twonder", "--alwaysin and --alwaysout exclude each other");
    if (f->room && (f->config || f->arrays.count))
        kf_options_refuse("twonder", "--room takes the place of --configfile and --speakerfile");
    if (!f->room && (f->node || f->centre))
        kf_options_refuse("twonder", "--%s needs --room", f->node ? "node" : "centre");
}

void kf_flags_read(kf_flags *flags, int argc, char **argv)
{
    kf_flags *f = flags;
    *f = (kf_flags){.first_output = 1,
                    .plane_gain = NAN,
                    .predelay = NAN,
                    .speed_of_sound = NAN,
                    .max_distance = NAN};
    kf_words allowed = {0};
    const kf_option options[] = {
        {0, "room", "ROOM", "a room.xml, WONDER folder, layout or preset", .text = &f->room},
        {0, "node", "NAME", "the part of the room to play (all)", .text = &f->node},
        KF_CENTRE_OPTION(&f->centre),
        {'c', "configfile", "FILE", "WONDER's twonder_config.xml", .text = &f->config},
        {'s', "speakerfile", "FILE", "a WONDER array file; may be repeated",
         .repeated = &f->arrays},
        {'o', "listeningport", "PORT", "own UDP port (58200; in a room, any)", .integer = &f->port,
         .min = 1, .max = 65535},
        {0, "bind", "ADDR", "listen on this address only (all)", .text = &f->bind},
        KF_ALLOW_OPTION(&allowed),
        {'i', "cwonderhost", "HOST", "the controller's host (the room's, or 127.0.0.1)",
         .text = &f->controller_host},
        {'p', "cwonderport", "PORT", "the controller's port (the room's, or 58100)",
         .integer = &f->controller_port, .min = 1, .max = 65535},
        {0, "multicast", "GROUP:PORT", "also listen to this multicast group",
         .text = &f->multicast},
        {'j', "jackname", "NAME", "name of the JACK client (the node's, or twonder)",
         .text = &f->jack_name},
        {'n', "name", "NAME", "name that the controller shows (the same)", .text = &f->name},
        {0, "autoconnect", NULL, "connect to the sound card, unless the room says how",
         .flag = &f->autoconnect},
        {0, "first-output", "N", "the card's output for speaker1 with --autoconnect (1)",
         .integer = &f->first_output, .min = 1, .max = KF_MAX_SPEAKERS},
        {'m', "planecomp", "GAIN", "gain of plane waves, 0 to 1 (0.2)", .number = &f->plane_gain,
         .max = 1},
        {0, "negdelay", "METRES", "pre-delay for focused sources (20)", .number = &f->predelay,
         .max = 1000},
        {0, "speedofsound", "M/S", "speed of sound (340)", .number = &f->speed_of_sound, .min = 100,
         .max = 2000},
        {0, "maxdistance", "METRES", "longest way that gets its travel time (450)",
         .number = &f->max_distance, .min = 1, .max = 2000},
        {0, "alwaysin", NULL, "every source counts as inside the room", .flag = &f->always_in},
        {0, "alwaysout", NULL, "no source counts as inside the room", .flag = &f->always_out},
        {'v', "verbose", NULL, "log the kernel and refused messages", .flag = &f->verbose},
    };
    kf_options_parse(
        &(kf_usage){"twonder", "[OPTION]...",
                    "Renders the controller's scene on some loudspeakers, as a JACK client.",
                    "twonder --room lab --node node1", options, .option_count = KF_COUNT(options)},
        argc, argv);
    check(f, &allowed);
}

static kf_room *read_wonder_files(const kf_flags *flags, kf_error *error)
{
    kf_room *room = kf_room_new();
    char path[PATH_MAX];
    bool ok = kf_read_twonder_config(
        room, flags->config ? flags->config : kf_installed_config("twonder_config.xml", path),
        error);
    if (ok && flags->arrays.count == 0)
        ok = kf_read_wonder_array(room, kf_installed_config("twonder_speakerarray.xml", path),
                                  error);
    for (int i = 0; ok && i < flags->arrays.count; i++)
        ok = kf_read_wonder_array(room, flags->arrays.words[i], error);
    if (!ok) {
        kf_room_free(room);
        return NULL;
    }
    kf_room_complete(room);
    room->nodes[0].port = KF_RENDERER_PORT;
    return room;
}

kf_room *kf_flags_room(const kf_flags *flags, kf_node **node, kf_error *error)
{
    kf_room *room = flags->room ? kf_room_open(flags->room, flags->centre, error)
                                : read_wonder_files(flags, error);
    if (!room)
        return NULL;
    if (!flags->node && room->node_count > 1)
        kf_room_merge_nodes(room);
    *node = flags->node ? kf_room_find_node(room, flags->node, error) : room->nodes;
    if (*node)
        return room;
    kf_room_free(room);
    return NULL;
}

static void override(double *setting, double flag)
{
    if (!isnan(flag))
        *setting = flag;
}

static void fill_in(const char **flag, const char *setting)
{
    if (!*flag && *setting)
        *flag = setting;
}

void kf_flags_merge(kf_flags *flags, kf_room *room, kf_node *node)
{
    override(&room->wfs.plane_gain, flags->plane_gain);
    override(&room->wfs.predelay, flags->predelay);
    override(&room->max_distance, flags->max_distance);
    override(&room->speed_of_sound, flags->speed_of_sound);
    if (flags->always_in || flags->always_out)
        room->wfs.inside = flags->always_in ? KF_INSIDE_ALWAYS : KF_INSIDE_NEVER;
    if (flags->autoconnect && node->cable_count == 0)
        kf_node_add_usual_cables(node, KF_MAX_SOURCES, flags->first_output);

    fill_in(&flags->jack_name, node->name);
    fill_in(&flags->name, node->name);
    fill_in(&flags->controller_host, room->controller.host);
    fill_in(&flags->controller_host, "127.0.0.1");
    fill_in(&flags->multicast, room->controller.multicast);
    if (!flags->port)
        flags->port = node->port;
    if (!flags->controller_port)
        flags->controller_port = room->controller.port;
}
