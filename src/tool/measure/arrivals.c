#include "tool/measure/arrivals.h"

#include <stdlib.h>

#include "base/memory.h"

/* Hz: where loudspeakers of any make play, and the pulse is short enough to part from echoes. */
static const kf_band main_band = {300, 8000}, subwoofer_band = {25, 200};
static const double tick = 1e-3;  /* seconds: the grid of the search for the start */
static const double range = 1e-4; /* below the highest peak, all counts as noise */

typedef struct {
    const kf_room *room;
    kf_vec3 microphone;
    const kf_take *recording;
} setting;

static double distance(const setting *s, const kf_turn *turn)
{
    return kf_distance(s->room->speakers[turn->speaker].position, s->microphone);
}

static double travel(const setting *s, const kf_turn *turn)
{
    return distance(s, turn) / s->room->speed_of_sound;
}

static kf_role role(const setting *s, const kf_turn *turn)
{
    return s->room->speakers[turn->speaker].role;
}

static kf_correlator *correlator_for(const setting *s, const kf_turn *turn, int lags)
{
    const double rate = s->recording->rate;
    kf_take sweep = {NULL, llround(turn->sweep.duration * rate), rate};
    sweep.samples = kf_alloc(sweep.frames, sizeof(float));
    for (int i = 0; i < sweep.frames; i++)
        sweep.samples[i] = (float)kf_sweep_at(turn->sweep, i / rate);
    kf_correlator *correlator =
        kf_correlator_new(&sweep, lags, role(s, turn) == KF_MAIN ? &main_band : &subwoofer_band);
    free(sweep.samples);
    return correlator;
}

/* For each tick, how far a sweep that starts there stands out. The scale is logarithmic, so that
 * one bang cannot outweigh many sweeps. */
static double *prominence(const setting *s, const kf_turn *turn, int ticks)
{
    const kf_take *recording = s->recording;
    const int lags = (int)(3 * turn->sweep.duration * recording->rate);
    kf_correlator *correlator = correlator_for(s, turn, lags);
    double *peaks = kf_alloc(ticks, sizeof *peaks);
    for (int64_t first = 0; first < recording->frames; first += lags) {
        const float complex *response = kf_correlate(correlator, recording, first);
        for (int i = 0; i < lags && first + i < recording->frames; i++) {
            double *peak = &peaks[(int)((double)(first + i) / recording->rate / tick)];
            *peak = fmax(*peak, cabsf(response[i]));
        }
    }
    kf_correlator_free(correlator);
    double *sorted = kf_duplicate(peaks, ticks, sizeof *peaks);
    const double median = kf_median(sorted, ticks);
    const double noise = fmax(fmax(median, range * sorted[ticks - 1]), 1e-30);
    free(sorted);
    for (int t = 0; t < ticks; t++)
        peaks[t] = log(fmax(peaks[t] / noise, 1));
    return peaks;
}

/* Gives each peak sloping sides, so that a loudspeaker with a wrong delay still counts. */
static void widen(double *values, int count, double reach)
{
    const double decay = exp(-1 / reach);
    for (int t = 1; t < count; t++)
        values[t] = fmax(values[t], decay * values[t - 1]);
    for (int t = count - 2; t >= 0; t--)
        values[t] = fmax(values[t], decay * values[t + 1]);
}

/* The time in the recording at which the rhythm of the turns fits best; it may be negative. */
static double find_start(const setting *s, const kf_sweeps *sweeps)
{
    const kf_turn *last = &sweeps->turns[sweeps->count - 1]; /* a main loudspeaker's */
    const int ticks = (int)((double)s->recording->frames / s->recording->rate / tick) + 1;
    const int before = (int)(sweeps->duration / tick), starts = before + ticks;
    double *peaks = prominence(s, last, ticks), *scores = kf_alloc(starts, sizeof *scores);
    widen(peaks, ticks, last->leeway / tick);
    for (const kf_turn *turn = sweeps->turns; turn <= last; turn++) {
        const int shift = before - (int)lround((turn->start + travel(s, turn)) / tick);
        for (int t = KF_MAX(0, -shift); role(s, turn) == KF_MAIN && t < ticks; t++)
            scores[t + shift] += peaks[t];
    }
    int best = 0;
    for (int t = 0; t < starts; t++)
        best = scores[t] > scores[best] ? t : best;
    free(peaks);
    free(scores);
    return (best - before) * tick;
}

/* The first peak within 6 dB of the highest: an echo can be the louder one. */
static int first_peak(const double *envelope, int from, int to)
{
    double highest = 0;
    for (int i = from; i < to; i++)
        highest = fmax(highest, envelope[i]);
    int at = from;
    while (at < to - 1 && (envelope[at] < highest / 2 || envelope[at + 1] > envelope[at]))
        at++;
    return at;
}

/* The response spans three leeways: one of noise, and one on each side of the time that is due. */
static kf_direct_sound examine(const setting *s, const kf_turn *turn, kf_correlator *correlator,
                               double start)
{
    const double rate = s->recording->rate;
    const int leeway = (int)(turn->leeway * rate), frames = (int)(turn->sweep.duration * rate);
    const int64_t due = llround((start + turn->start + travel(s, turn)) * rate);
    const int64_t first = due - 2 * leeway;
    const float complex *response = kf_correlate(correlator, s->recording, first);
    double *envelope = kf_alloc(3 * leeway, sizeof *envelope);
    for (int i = 0; i < 3 * leeway; i++)
        envelope[i] = cabsf(response[i]) + 1e-20;
    const int at = first_peak(envelope, leeway, 3 * leeway - 1);
    /* A parabola through three points finds the peak between the samples. */
    const double left = envelope[at - 1], middle = envelope[at], right = envelope[at + 1];
    const double offset = kf_clamp((right - left) / (2 * (2 * middle - left - right)), -0.5, 0.5);
    const double peak = middle + (right - left) * offset / 4;
    /* The envelope of noise has Rayleigh's distribution, whose median is √ln 2 times its RMS. */
    const double noise = kf_median(envelope, leeway) / sqrt(M_LN2);
    const double turning = cargf(response[at + 1] * conjf(response[at])); /* radians per sample */
    free(envelope);
    return (kf_direct_sound){((double)(first + at) + offset) / rate - travel(s, turn),
                             20 * log10(fmax(peak, middle) * distance(s, turn)),
                             20 * log10(middle / noise),
                             cexp(I * (cargf(response[at]) + offset * turning)),
                             kf_take_is_clipped(s->recording, due, frames),
                             due < 0 || due + frames > s->recording->frames};
}

kf_direct_sound *kf_arrivals_find(const kf_sweeps *sweeps, const kf_room *room, kf_vec3 microphone,
                                  const kf_take *recording)
{
    const setting s = {room, microphone, recording};
    const double start = find_start(&s, sweeps);
    kf_direct_sound *arrivals = kf_alloc(sweeps->count, sizeof *arrivals);
    kf_correlator *by_role[KF_UNUSED] = {NULL};
    for (int i = 0; i < sweeps->count; i++) {
        const kf_turn *turn = &sweeps->turns[i];
        kf_correlator **correlator = &by_role[role(&s, turn)];
        if (!*correlator)
            *correlator = correlator_for(&s, turn, (int)(3 * turn->leeway * recording->rate));
        arrivals[i] = examine(&s, turn, *correlator, start);
    }
    kf_correlator_free(by_role[KF_MAIN]);
    kf_correlator_free(by_role[KF_SUBWOOFER]);
    return arrivals;
}
