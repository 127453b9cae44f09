/* The parts of the public interface that the programs themselves have no use for. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "dsp/farrow.h"
#include "engine/engine.h"

kf_engine *kf_engine_new(const kf_room *room, int sources, double sample_rate, kf_error *error)
{
    const kf_engine_settings settings = kf_engine_defaults(room, sources, sample_rate);
    return kf_engine_create(room, &settings, error);
}

int kf_engine_latency(const kf_engine *engine)
{
    (void)engine;
    return KF_FARROW_SIDE;
}

bool kf_engine_send(kf_engine *engine, const char *line, kf_error *error)
{
    kf_command command;
    char *words = kf_duplicate(line, strlen(line) + 1, 1);
    const bool parsed = kf_command_parse_line(&command, words, kf_engine_sources(engine), error);
    free(words);
    if (!parsed)
        return false;
    if (kf_specs[command.op].store == KF_STORE_NOTHING || kf_op_is(command.op, KF_INTERNAL))
        return kf_fail(error, "%s is not a command for an engine", kf_specs[command.op].address);
    if (command.delay > 0)
        return kf_fail(error, "an engine takes no delay: send the command when it is due");
    if (!kf_engine_post(engine, &command, KF_AT_ONCE))
        return kf_fail(error, "too many commands are waiting for the next block");
    kf_engine_commit(engine);
    return true;
}
