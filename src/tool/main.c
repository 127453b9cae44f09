/* klangfeld: everything but the controller and the renderer. */
#include "base/maths.h"
#include "tool/subcommand.h"
#include "tool/tool.h"

static const kf_subcommand subcommands[] = {
    {"bounce", "render sound files and a score to a file", kf_bounce_main},
    {"dbap", "load and save DBAP's files of sources and weights", kf_dbap_main},
    {"decode", "render a B-format file for a room", kf_decode_main},
    {"field", "simulate the sound field of a source, as a picture or a table", kf_field_main},
    {"measure", "find trims and the sound field with a microphone", kf_measure_main},
    {"monitor", "listen to the running renderers on headphones", kf_monitor_main},
    {"play", "play a score and sound files into the running system", kf_play_main},
    {"record", "write what clients send as a score", kf_record_main},
    {"room", "look at a room, or convert it", kf_room_main},
    {"send", "send one OSC message to the controller, and print its answer", kf_send_main},
    {"status", "show the renderers, and the loudspeakers that nobody serves", kf_status_main},
};

int main(int argc, char **argv)
{
    return kf_dispatch(&(kf_menu){"klangfeld", "Tools for rooms, scores and a running system.",
                                  "klangfeld send /source/position3D 0 1.5 -2 2", subcommands,
                                  KF_COUNT(subcommands)},
                       argc, argv);
}
