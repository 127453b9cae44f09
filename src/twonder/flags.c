#include "twonder/flags.h"

#include "room/wonder_files.h"

void kf_flags_read(kf_flags *flags, int argc, char **argv)
{
    kf_flags *f = flags;
    *f = (kf_flags){.config = KF_CONFIG_DIR "/twonder_config.xml",
                    .controller_host = "127.0.0.1",
                    .port = KF_RENDERER_PORT,
                    .controller_port = KF_CONTROLLER_PORT,
                    .jack_name = "twonder",
                    .name = "twonder",
                    .plane_gain = NAN,
                    .predelay = NAN,
                    .speed_of_sound = NAN};
    const kf_option options[] = {
        {'c', "configfile", "FILE", "WONDER's twonder_config.xml", .text = &f->config},
        {'s', "speakerfile", "FILE", "a WONDER array file; may be repeated",
         .repeated = &f->arrays},
        {'o', "listeningport", "PORT", "own UDP port (58200)", .integer = &f->port, .min = 1,
         .max = 65535},
        {0, "bind", "ADDR", "listen on this address only (all)", .text = &f->bind},
        {'i', "cwonderhost", "HOST", "the controller's host (127.0.0.1)",
         .text = &f->controller_host},
        {'p', "cwonderport", "PORT", "the controller's port (58100)",
         .integer = &f->controller_port, .min = 1, .max = 65535},
        {0, "multicast", "GROUP:PORT", "also listen to this multicast group",
         .text = &f->multicast},
        {'j', "jackname", "NAME", "name of the JACK client (twonder)", .text = &f->jack_name},
        {'n', "name", "NAME", "name that the controller shows (twonder)", .text = &f->name},
        {'m', "planecomp", "GAIN", "gain of plane waves, 0 to 1 (0.2)", .number = &f->plane_gain,
         .max = 1},
        {0, "negdelay", "METRES", "pre-delay for focused sources (20)", .number = &f->predelay,
         .max = 1000},
        {0, "speedofsound", "M/S", "speed of sound (340)", .number = &f->speed_of_sound, .min = 100,
         .max = 2000},
        {0, "alwaysin", NULL, "every source counts as inside the room", .flag = &f->always_in},
        {0, "alwaysout", NULL, "no source counts as inside the room", .flag = &f->always_out},
        {'v', "verbose", NULL, "log the kernel and refused messages", .flag = &f->verbose},
    };
    kf_options_parse(
        &(kf_usage){"twonder", "[OPTION]...",
                    "Renders the controller's scene on some loudspeakers, as a JACK client.",
                    "twonder -c config/lab/twonder_config.xml -s "
                    "config/lab/node1/twonder_speakerarray1.xml",
                    options, .option_count = KF_COUNT(options)},
        argc, argv);
    if (f->always_in && f->always_out)
        kf_options_refuse("twonder", "--alwaysin and --alwaysout exclude each other");
    if (f->multicast && !kf_peer_parse_group(&f->group, f->multicast))
        kf_options_refuse("twonder",
                          "--multicast: expected one such as 239.2.3.9:58300, not \"%s\"",
                          f->multicast);
    if (f->arrays.count == 0)
        f->arrays.words[f->arrays.count++] = KF_CONFIG_DIR "/twonder_speakerarray.xml";
}

static void override(double *setting, double flag)
{
    if (!isnan(flag))
        *setting = flag;
}

kf_room *kf_flags_room(const kf_flags *flags, kf_error *error)
{
    kf_room *room = kf_room_new();
    bool ok = kf_read_twonder_config(room, flags->config, error);
    for (int i = 0; ok && i < flags->arrays.count; i++)
        ok = kf_read_wonder_array(room, flags->arrays.words[i], error);
    if (!ok) {
        kf_room_free(room);
        return NULL;
    }
    override(&room->wfs.plane_gain, flags->plane_gain);
    override(&room->wfs.predelay, flags->predelay);
    override(&room->speed_of_sound, flags->speed_of_sound);
    if (flags->always_in || flags->always_out)
        room->wfs.inside = flags->always_in ? KF_INSIDE_ALWAYS : KF_INSIDE_NEVER;
    return room;
}
