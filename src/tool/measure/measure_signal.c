/* klangfeld measure signal: a sweep from each loudspeaker in turn. */
#include <stdlib.h>

#include "base/daemon.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/options.h"
#include "tool/common/sound_out.h"
#include "tool/measure/measure_commands.h"
#include "tool/measure/sweeps.h"

static const char name[] = "klangfeld measure signal";
enum { PIECE = 1024 }; /* frames */

static bool write_sweeps(const kf_sweeps *sweeps, kf_sound_out_settings settings, double peak,
                         kf_error *error)
{
    float silence[PIECE] = {0}, sound[PIECE];
    float **rows = kf_alloc(settings.channels, sizeof *rows);
    const int64_t frames = settings.most_frames = llround(sweeps->duration * settings.rate);
    kf_daemon_start(); /* from here on a signal leaves time to clean up */
    kf_sound_out *out = kf_sound_out_open(&settings, error);
    bool ok = out;
    const kf_turn *turn = sweeps->turns, *last = turn + sweeps->count - 1;
    for (int64_t frame = 0; ok && frame < frames; frame += PIECE) {
        const int count = (int)KF_MIN(PIECE, frames - frame);
        const double now = (double)frame / settings.rate;
        /* The pauses are longer than a piece, so that no piece holds two sweeps. */
        turn += turn < last && now > turn->start + turn->sweep.duration;
        for (int i = 0; i < count; i++)
            sound[i] = (float)(peak * kf_sweep_at(turn->sweep,
                                                  now + (double)i / settings.rate - turn->start));
        for (int c = 0; c < settings.channels; c++)
            rows[c] = c == turn->speaker ? sound : silence;
        ok = kf_daemon_wait(NULL, 0, 0) ? kf_sound_out_write(out, rows, count, count, error)
                                        : kf_fail(error, "interrupted; nothing is written");
    }
    ok = ok && kf_sound_out_finish(out, error);
    kf_sound_out_close(out);
    free(rows);
    return ok;
}

int kf_measure_signal_main(int argc, char **argv)
{
    kf_words operands = {0};
    const char *spared[2] = {NULL};
    kf_sound_out_settings settings = {.rate = 48000, .spared = spared};
    double step = KF_DEFAULT_STEP, level = -20;
    const kf_option options[] = {
        {'o', "output", "FILE", "the WAV file to write", .text = &settings.path},
        {0, "split", NULL, "write a numbered file per output", .flag = &settings.split},
        {0, "level", "DB", "the peak, in dBFS (-20)", .number = &level, .min = -80, .max = 0},
        {0, "rate", "HZ", "the sample rate (48000)", .integer = &settings.rate, .min = 32000,
         .max = 384000},
        KF_STEP_OPTION(&step),
    };
    kf_options_parse(&(kf_usage){name, "[OPTION]... ROOM -o OUT.wav",
                                 "Writes a sweep for each loudspeaker in turn, to be played "
                                 "straight to the outputs.",
                                 "klangfeld measure signal room.xml -o sweeps.wav", options,
                                 KF_COUNT(options), &operands, 1, .max_operands = 1},
                     argc, argv);
    if (!settings.path || !*settings.path)
        kf_options_refuse(name, "it needs an output (-o)");
    spared[0] = operands.words[0];
    kf_error error;
    kf_sweeps sweeps = {0};
    kf_room *room = kf_room_open(operands.words[0], NULL, &error);
    settings.channels = room ? room->speaker_count : 0;
    const bool ok = room && kf_sweeps_plan(&sweeps, room, step, &error) &&
                    write_sweeps(&sweeps, settings, pow(10, level / 20), &error);
    free(sweeps.turns);
    kf_room_free(room);
    return ok ? EXIT_SUCCESS : kf_log_failure(&error);
}
