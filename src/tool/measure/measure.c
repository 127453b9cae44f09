/* klangfeld measure: what a microphone says about a room. */
#include "base/maths.h"
#include "tool/measure/measure_commands.h"
#include "tool/subcommand.h"
#include "tool/tool.h"

int kf_measure_main(int argc, char **argv)
{
    static const kf_subcommand subcommands[] = {
        {"field", "compare recordings at many points with the simulation", kf_measure_field_main},
        {"signal", "write a test signal for the loudspeakers in turn", kf_measure_signal_main},
        {"trims", "find gains and delays from a recording of that signal", kf_measure_trims_main},
    };
    return kf_dispatch(&(kf_menu){"klangfeld measure", "Measures a room with a microphone.",
                                  "klangfeld measure signal room.xml -o sweeps.wav", subcommands,
                                  KF_COUNT(subcommands)},
                       argc, argv);
}
