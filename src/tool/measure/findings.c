#include "tool/measure/findings.h"

#include <stdlib.h>

#include "base/memory.h"

/* All in dB. Peaks of noise alone stay below the first; at the second, noise moves a gain by 0.2 dB
 * RMS. A loudspeaker that is quieter than the rest by the third is taken for crosstalk. */
static const double audible_snr = 14, good_snr = 30, crosstalk = 40;

/* Beyond these, a repeated sweep is not the same loudspeaker on a slightly different clock. */
static const double most_drift = 1e-3, most_change = 2 /* dB */;

static kf_verdict judge(const kf_direct_sound *arrival)
{
    if (arrival->clipped)
        return KF_CLIPPED;
    return arrival->snr < audible_snr ? KF_SILENT : arrival->snr < good_snr ? KF_NOISY : KF_FINE;
}

static bool counts(const kf_findings *f, const kf_room *room, int speaker)
{
    return room->speakers[speaker].role == KF_MAIN && kf_is_measured(&f->outputs[speaker]);
}

static bool check_enough(const kf_findings *f, const kf_room *room, kf_error *error)
{
    int tally[KF_SKIPPED + 1] = {0};
    const int mains = kf_room_count(room, KF_MAIN);
    for (int i = 0; i < room->speaker_count; i++)
        tally[f->outputs[i].verdict] += room->speakers[i].role == KF_MAIN;
    if (tally[KF_FINE] >= 2 && 2 * tally[KF_FINE] >= mains)
        return true;
    return kf_fail(error, "of %d main loudspeakers, %d are silent, %d noisy and %d clipped; %s",
                   mains, tally[KF_SILENT], tally[KF_NOISY], tally[KF_CLIPPED],
                   tally[KF_CLIPPED] ? "turn the microphone down"
                   : tally[KF_NOISY] > tally[KF_SILENT]
                       ? "the signal-to-noise ratio is too poor: raise --level or --step"
                       : "is this the signal for this room and --step?");
}

/* One turn each cannot tell drift from delays that grow along the outputs; the repeats can. */
static bool find_drift(kf_findings *f, const kf_sweeps *sweeps, const kf_direct_sound *arrivals,
                       kf_error *error)
{
    double gained = 0, elapsed = 0;
    for (int again = 0; again < sweeps->count; again++) {
        const kf_turn *turn = &sweeps->turns[again];
        if (!turn->repeat || !kf_is_measured(&f->outputs[turn->speaker]) ||
            judge(&arrivals[again]) > KF_NOISY)
            continue;
        int once = 0;
        while (sweeps->turns[once].speaker != turn->speaker)
            once++;
        const double span = turn->start - sweeps->turns[once].start;
        const double excess = arrivals[again].time - arrivals[once].time - span;
        if (fabs(excess) > most_drift * span ||
            fabs(arrivals[again].level - arrivals[once].level) > most_change)
            return kf_fail(error,
                           "the two sweeps of loudspeaker %d differ: there was a dropout or a "
                           "change of level, or the signal is for another room",
                           turn->speaker + 1);
        gained += excess;
        elapsed += span;
    }
    f->drift = elapsed > 0 ? gained / elapsed : NAN;
    return true;
}

/* The sensitivity of the microphone and the latency are unknown, so only differences mean much. */
static void subtract_medians(kf_findings *f, const kf_room *room)
{
    double *gains = kf_alloc(room->speaker_count, sizeof *gains);
    double *delays = kf_alloc(room->speaker_count, sizeof *delays);
    int count = 0;
    for (int i = 0; i < room->speaker_count; i++)
        if (counts(f, room, i)) {
            gains[count] = f->outputs[i].gain;
            delays[count++] = f->outputs[i].delay;
        }
    const double gain = kf_median(gains, count), delay = kf_median(delays, count);
    for (int i = 0; i < room->speaker_count; i++) {
        f->outputs[i].gain -= gain;
        f->outputs[i].delay -= delay;
    }
    free(gains);
    free(delays);
}

/* Loudspeakers and microphones turn the phase, so the majority says what is upright. Squaring
 * makes both polarities vote for the same axis. */
static void mark_inverted(kf_findings *f, const kf_room *room, const kf_sweeps *sweeps,
                          const kf_direct_sound *arrivals)
{
    double complex squares = 0;
    const kf_turn *turns = sweeps->turns;
    for (int t = 0; !turns[t].repeat; t++)
        if (counts(f, room, turns[t].speaker))
            squares += arrivals[t].phasor * arrivals[t].phasor;
    const double complex back = cexp(-I * carg(squares) / 2);
    int votes = 0;
    for (int t = 0; !turns[t].repeat; t++)
        if (counts(f, room, turns[t].speaker))
            votes += creal(arrivals[t].phasor * back) < 0 ? -1 : 1;
    for (int t = 0; !turns[t].repeat; t++)
        if (counts(f, room, turns[t].speaker) &&
            creal(arrivals[t].phasor * back) * (votes < 0 ? -1 : 1) < -0.5)
            f->outputs[turns[t].speaker].verdict = KF_INVERTED;
}

bool kf_findings_draw(kf_findings *findings, const kf_room *room, const kf_sweeps *sweeps,
                      const kf_direct_sound *arrivals, kf_error *error)
{
    kf_finding *outputs = findings->outputs = kf_alloc(room->speaker_count, sizeof *outputs);
    const kf_turn *turns = sweeps->turns;
    for (int i = 0; i < room->speaker_count; i++)
        outputs[i].verdict = KF_SKIPPED;
    for (int t = 0; !turns[t].repeat; t++)
        outputs[turns[t].speaker] =
            (kf_finding){judge(&arrivals[t]), arrivals[t].level, arrivals[t].time, arrivals[t].snr};
    if (!check_enough(findings, room, error))
        return false;
    for (int t = 0; t < sweeps->count; t++)
        if (arrivals[t].cut_off)
            return kf_fail(error, "it lacks the %s of the signal, which lasts %.1f s",
                           t == 0 ? "start" : "end", sweeps->duration);
    subtract_medians(findings, room);
    for (int i = 0; i < room->speaker_count; i++)
        if (outputs[i].verdict <= KF_NOISY && outputs[i].gain < -crosstalk)
            outputs[i].verdict = KF_SILENT;
    if (!check_enough(findings, room, error) || !find_drift(findings, sweeps, arrivals, error))
        return false;
    const double pace = isnan(findings->drift) ? 1 : 1 + findings->drift;
    for (int t = 0; !turns[t].repeat; t++)
        outputs[turns[t].speaker].delay = arrivals[t].time / pace - turns[t].start;
    subtract_medians(findings, room);
    mark_inverted(findings, room, sweeps, arrivals);
    return true;
}
