/* klangfeld measure trims: each loudspeaker's gain and delay from a recording of the sweeps. */
#include <stdio.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/log.h"
#include "base/options.h"
#include "room/room_xml.h"
#include "tool/measure/findings.h"
#include "tool/measure/measure_commands.h"

static const char name[] = "klangfeld measure trims";
static const double nearest = 0.1; /* metres; any closer, and 1/r means nothing */

typedef struct {
    kf_words operands;
    const char *output;
    bool force;
    int channel;
    double step;
    kf_vec3 microphone;
} flags;

static void parse(flags *f, int argc, char **argv)
{
    const char *microphone = NULL;
    const kf_option options[] = {
        {0, "microphone", "X,Y,Z", "where the microphone stood", .text = &microphone},
        {0, "channel", "N", "the microphone's, if the recording has several",
         .integer = &f->channel, .min = 1, .max = KF_MAX_SOURCES},
        KF_STEP_OPTION(&f->step),
        {'o', "output", "FILE", "write the room with the trims, as a room.xml", .text = &f->output},
        {'f', "force", NULL, "replace a file that exists", .flag = &f->force},
    };
    kf_options_parse(
        &(kf_usage){name, "[OPTION]... ROOM RECORDING --microphone X,Y,Z",
                    "Finds each loudspeaker's error in gain and delay from a recording of the "
                    "test signal.",
                    "klangfeld measure trims room.xml take.wav --microphone 0,0,1.2 -o trimmed.xml",
                    options, KF_COUNT(options), &f->operands, 2, .max_operands = 2},
        argc, argv);
    if (!microphone)
        kf_options_refuse(name, "it needs the microphone's position (--microphone)");
    if (!kf_point_parse(microphone, &f->microphone))
        kf_options_refuse(name, "--microphone: \"%s\" is not a point x,y,z", microphone);
}

static bool check_microphone(const kf_room *room, kf_vec3 microphone, kf_error *error)
{
    for (int i = 0; i < room->speaker_count; i++)
        if (room->speakers[i].role != KF_UNUSED &&
            kf_distance(room->speakers[i].position, microphone) < nearest)
            return kf_fail(error, "the microphone is within %g m of loudspeaker %d", nearest,
                           i + 1);
    return true;
}

static double rounded(double value, double per_unit)
{
    return round(value * per_unit) / per_unit + 0.0; /* never "-0" */
}

static bool print_table(const kf_findings *findings, const kf_room *room, kf_error *error)
{
    static const char *const verdicts[] = {"ok",     "inverted", "noisy",
                                           "silent", "clipped",  "unused"};
    int faults = 0;
    puts("output  gain, dB  delay, ms  SNR, dB  state");
    for (int i = 0; i < room->speaker_count; i++) {
        const kf_finding *found = &findings->outputs[i];
        if (kf_is_measured(found))
            printf("%6d %+9.2f %+10.3f", i + 1, rounded(found->gain, 100),
                   rounded(1000 * found->delay, 1000));
        else
            printf("%6d %9s %10s", i + 1, "-", "-");
        if (found->verdict <= KF_NOISY)
            printf(" %8.0f  %s\n", found->snr, verdicts[found->verdict]);
        else
            printf(" %8s  %s\n", "-", verdicts[found->verdict]);
        faults += found->verdict != KF_FINE && found->verdict != KF_SKIPPED;
    }
    if (fflush(stdout) != 0)
        return kf_fail(error, "cannot write to standard output");
    if (isnan(findings->drift))
        kf_log("no repeated sweep was heard, so any drift of the clocks is in the delays");
    else
        kf_log("the clocks drift by %+.1f ppm, which is taken out",
               rounded(1e6 * findings->drift, 10));
    if (faults)
        kf_log("%d %s attention", faults, faults == 1 ? "loudspeaker needs" : "loudspeakers need");
    return true;
}

/* The signal went past the old trims, so the new ones replace them. All wait for the latest. */
static bool write_room(kf_room *room, const kf_findings *findings, const flags *f, kf_error *error)
{
    double latest = 0;
    for (int i = 0; i < room->speaker_count; i++)
        if (kf_is_measured(&findings->outputs[i]))
            latest = fmax(latest, findings->outputs[i].delay);
    for (int i = 0; i < room->speaker_count; i++) {
        const kf_finding *found = &findings->outputs[i];
        kf_speaker *speaker = &room->speakers[i];
        if (found->verdict == KF_SKIPPED)
            continue;
        if (kf_is_measured(found))
            speaker->trim = rounded(-found->gain, 100);
        speaker->delay = rounded(latest - (kf_is_measured(found) ? found->delay : 0), 1e6);
        if (speaker->delay > KF_MAX_TRIM_DELAY)
            return kf_fail(error, "loudspeaker %d would need a delay of more than %g s", i + 1,
                           KF_MAX_TRIM_DELAY);
    }
    kf_buffer text = {0};
    kf_format_room_xml(room, &text);
    const bool ok = kf_file_write(f->output, text.bytes, text.size,
                                  KF_FILE_DURABLE | (f->force ? 0 : KF_FILE_NEW), error);
    free(text.bytes);
    return ok;
}

int kf_measure_trims_main(int argc, char **argv)
{
    flags f = {.step = KF_DEFAULT_STEP};
    parse(&f, argc, argv);
    const char *path = f.operands.words[1];
    kf_error error;
    kf_sweeps sweeps = {0};
    kf_take recording = {0};
    kf_findings findings = {0};
    kf_room *room = kf_room_open(f.operands.words[0], NULL, &error);
    bool ok = room && check_microphone(room, f.microphone, &error) &&
              kf_sweeps_plan(&sweeps, room, f.step, &error) &&
              kf_take_read(&recording, path, f.channel, 0, &error);
    if (ok) {
        kf_direct_sound *arrivals = kf_arrivals_find(&sweeps, room, f.microphone, &recording);
        ok = kf_findings_draw(&findings, room, &sweeps, arrivals, &error) ||
             kf_fail_in(&error, "%s", path);
        free(arrivals);
    }
    ok = ok && print_table(&findings, room, &error) &&
         (!f.output || write_room(room, &findings, &f, &error));
    free(findings.outputs);
    free(recording.samples);
    free(sweeps.turns);
    kf_room_free(room);
    return ok ? EXIT_SUCCESS : kf_log_failure(&error);
}
