#include "tool/common/still.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

void kf_still_init(kf_still *still, const kf_room *room)
{
    kf_scene_init(&still->scene, &still->source, 1, kf_room_defaults(room));
    still->source.active = 1;
}

bool kf_still_set(kf_still *still, const kf_words *lines, kf_error *error)
{
    for (int i = 0; i < lines->count; i++) {
        char *line = kf_duplicate(lines->words[i], strlen(lines->words[i]) + 1, 1);
        kf_command command;
        const bool ok = kf_command_parse_line(&command, line, 1, error) &&
                        (kf_specs[command.op].store != KF_STORE_NOTHING ||
                         kf_fail(error, "it sets nothing in a scene"));
        free(line);
        if (!ok)
            return kf_fail_in(error, "--set \"%s\"", lines->words[i]);
        command.time = KF_LONG_AGO;
        kf_scene_apply(&still->scene, &command);
    }
    return true;
}
