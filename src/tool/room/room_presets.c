/* klangfeld room presets: the rooms that need no file. */
#include <stdio.h>
#include <stdlib.h>

#include "base/options.h"
#include "room/presets.h"
#include "tool/room/room_commands.h"

int kf_room_presets_main(int argc, char **argv)
{
    kf_options_parse(&(kf_usage){"klangfeld room presets", "", "Lists the names that are a ROOM.",
                                 .example = "klangfeld room presets"},
                     argc, argv);
    const char *name = NULL, *summary = NULL;
    for (int i = 0; kf_describe_preset(i, &name, &summary); i++)
        printf("%-18s%s\n", name, summary);
    return EXIT_SUCCESS;
}
