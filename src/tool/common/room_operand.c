#include "tool/common/room_operand.h"

#include <stdlib.h>

#include "base/log.h"

kf_room *kf_room_operand(kf_usage usage, const char *const *centre, int argc, char **argv)
{
    kf_words operands = {0};
    usage.operands = &operands;
    usage.min_operands = usage.max_operands = 1;
    kf_options_parse(&usage, argc, argv);
    kf_error error;
    kf_room *room = kf_room_open(operands.words[0], *centre, &error);
    if (!room)
        exit(kf_log_failure(&error));
    return room;
}
