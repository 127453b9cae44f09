/* klangfeld measure field: the intensity at microphone positions, measured and simulated. */
#include <stdio.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "tool/common/sound_out.h"
#include "tool/field/sound_field.h"
#include "tool/measure/correlation.h"
#include "tool/measure/measure_commands.h"
#include "tool/measure/spots.h"

static const char name[] = "klangfeld measure field";
static const double least_snr = 10; /* as a ratio of amplitudes; noise alone reaches about 4 */
static const double margin = 1;     /* seconds by which a recording may start late or ring on */
static const double ringing = 4;    /* periods for which the band's filter rings each way */
static const double longest = 600;  /* seconds of sound in one transform */
enum { TONES = 64 };                /* at which the band is simulated */

typedef struct {
    kf_words operands, settings;
    const char *output, *responses, *centre;
    bool csv;
    double frequency, window;
    kf_vec3 source;
} flags;

static void parse(flags *f, int argc, char **argv)
{
    const char *source = NULL;
    const kf_option options[] = {
        {0, "source", "X,Y,Z", "where the source stood", .text = &source},
        KF_SET_OPTION(&f->settings),
        {0, "frequency", "HZ", "the middle of the band to compare (500)", .number = &f->frequency,
         .min = 20, .max = 16000},
        {0, "window", "SECONDS", "how much counts after the first sound (0.05)",
         .number = &f->window, .min = 0.001, .max = 10},
        {'o', "output", "FILE", "draw both fields, as .png or .svg", .text = &f->output},
        {0, "csv", NULL, "print CSV in place of the table", .flag = &f->csv},
        {0, "responses", "FOLDER", "write the impulse responses there", .text = &f->responses},
        KF_CENTRE_OPTION(&f->centre),
    };
    kf_options_parse(
        &(kf_usage){name, "[OPTION]... ROOM EXCITATION LIST --source X,Y,Z",
                    "Compares recordings of a source with its simulated field. Each line of LIST "
                    "is \"x y z file [channel]\".",
                    "klangfeld measure field lab noise.wav points.txt --source 0,-1,1.1 -o map.png",
                    options, KF_COUNT(options), &f->operands, 3, .max_operands = 3},
        argc, argv);
    if (!source)
        kf_options_refuse(name, "it needs the source's position (--source)");
    if (!kf_point_parse(source, &f->source))
        kf_options_refuse(name, "--source: \"%s\" is not a point x,y,z", source);
}

static kf_band band_of(const flags *f)
{
    return (kf_band){f->frequency / M_SQRT2, f->frequency * M_SQRT2};
}

/* The mean square pressure, weighted over the band as the measurement is. */
static bool simulate(kf_spots *list, const kf_room *room, const flags *f, double rate,
                     kf_error *error)
{
    const kf_band band = band_of(f);
    if (band.high > rate / 2)
        return kf_fail(error, "--frequency is too high for a sample rate of %g Hz", rate);
    kf_still still;
    kf_still_init(&still, room);
    kf_still_place(&still, f->source);
    kf_sound_field *field = kf_still_set(&still, &f->settings, error)
                                ? kf_sound_field_new(room, &still, rate, error)
                                : NULL;
    if (!field)
        return false;
    kf_vec3 *points = kf_alloc(list->count, sizeof *points);
    float complex *pressures = kf_alloc(list->count, sizeof *pressures);
    for (int i = 0; i < list->count; i++)
        points[i] = list->spots[i].position;
    double weights = 0, total = 0;
    for (int tone = 0; tone < TONES; tone++) {
        const double frequency = kf_lerp(band.low, band.high, (tone + 0.5) / TONES);
        const double weight = pow(kf_band_weight(band, frequency), 2);
        kf_sound_field_tone(field, frequency, points, list->count, pressures);
        for (int i = 0; i < list->count; i++)
            list->spots[i].simulated += weight * pow(cabsf(pressures[i]), 2);
        weights += weight;
    }
    for (kf_spot *spot = list->spots; spot < list->spots + list->count; spot++) {
        total += spot->simulated;
        spot->simulated = 10 * log10(spot->simulated / weights + 1e-20);
    }
    free(points);
    free(pressures);
    kf_sound_field_free(field);
    return total > 0 || kf_fail(error, "no loudspeaker plays this source");
}

/* The energy of the response in the window, less that of the noise, in dB; NaN if it is drowned. */
static double level(const float complex *response, int lags, double rate, const flags *f)
{
    double *powers = kf_alloc(lags, sizeof *powers), highest = 0;
    for (int i = 0; i < lags; i++) {
        powers[i] = pow(cabsf(response[i]), 2);
        highest = fmax(highest, powers[i]);
    }
    int onset = 0;
    while (powers[onset] < highest / 4)
        onset++;
    const int skirt = (int)(ringing / f->frequency * rate);
    const int from = KF_MAX(onset - skirt, 0);
    const int to = KF_MIN(onset + skirt + (int)(f->window * rate), lags);
    double energy = 0;
    for (int i = from; i < to; i++)
        energy += powers[i];
    /* The power of noise is distributed exponentially, with a median of ln 2 times the mean. */
    const double noise = kf_median(powers, lags) / M_LN2;
    free(powers);
    energy -= noise * (to - from);
    return highest > least_snr * least_snr * noise && energy > 0 ? 10 * log10(energy) : NAN;
}

static bool write_response(const kf_take *excitation, const kf_take *recording, int lags,
                           int number, const flags *f, kf_error *error)
{
    char path[PATH_MAX] = "";
    kf_text_append(path, sizeof path, "%s/response-%03d.wav", f->responses, number);
    kf_correlator *correlator = kf_correlator_new(excitation, lags, NULL);
    const float complex *response = kf_correlate(correlator, recording, 0);
    float *samples = kf_alloc(lags, sizeof *samples);
    for (int i = 0; i < lags; i++)
        samples[i] = crealf(response[i]);
    kf_correlator_free(correlator);
    const char *spared[] = {f->operands.words[1], NULL};
    kf_sound_out *out = kf_sound_out_open(
        &(kf_sound_out_settings){path, false, 1, (int)excitation->rate, lags, spared}, error);
    const bool ok = out && kf_sound_out_write(out, &samples, lags, lags, error) &&
                    kf_sound_out_finish(out, error);
    kf_sound_out_close(out);
    free(samples);
    return ok;
}

static bool measure(kf_spot *spot, int number, const kf_take *excitation, const flags *f,
                    kf_error *error)
{
    const double rate = excitation->rate;
    kf_take recording;
    bool ok = kf_take_read(&recording, spot->path, spot->channel, rate, error);
    if (ok && (double)KF_MAX(recording.frames, excitation->frames) > longest * rate)
        ok = kf_fail(error, "%s: it or the excitation is longer than %g s", spot->path, longest);
    if (ok) {
        const int early = (int)(margin * rate);
        const int lags = (int)KF_MAX(recording.frames - excitation->frames, 0) + early;
        const kf_band band = band_of(f);
        kf_correlator *correlator = kf_correlator_new(excitation, early + lags, &band);
        spot->measured = level(kf_correlate(correlator, &recording, -early), early + lags, rate, f);
        kf_correlator_free(correlator);
        if (kf_take_is_clipped(&recording, 0, recording.frames)) {
            spot->measured = NAN;
            kf_log("point %d is left out: %s is clipped", number, spot->path);
        } else if (isnan(spot->measured))
            kf_log("point %d is left out: the excitation does not stand out in %s", number,
                   spot->path);
        ok = !f->responses || write_response(excitation, &recording, lags, number, f, error);
    }
    free(recording.samples);
    return ok;
}

/* The gain of the chain is unknown, so both fields get the same mean level. */
static bool align(kf_spots *list, double *deviation, kf_error *error)
{
    double sum = 0, squares = 0;
    int heard = 0;
    for (const kf_spot *spot = list->spots; spot < list->spots + list->count; spot++)
        if (!isnan(spot->measured)) {
            sum += spot->measured - spot->simulated;
            squares += pow(spot->measured - spot->simulated, 2);
            heard++;
        }
    if (heard == 0)
        return kf_fail(error, "no recording is of use");
    for (int i = 0; i < list->count; i++)
        list->spots[i].measured -= sum / heard;
    *deviation = sqrt(fmax(0, squares / heard - pow(sum / heard, 2)));
    return true;
}

static bool report(const kf_spots *list, double deviation, const flags *f, kf_error *error)
{
    char title[KF_MAX_TEXT] = "";
    kf_text_append(title, sizeof title,
                   "Source at (%g, %g, %g), around %g Hz: the levels differ by %.2f dB RMS",
                   f->source.x, f->source.y, f->source.z, f->frequency, deviation);
    if (f->output && !kf_spots_plot(list, title, f->output, error))
        return false;
    puts(f->csv ? "x,y,z,measured,simulated"
                : "    x, m     y, m     z, m  measured, dB  simulated, dB");
    for (const kf_spot *spot = list->spots; spot < list->spots + list->count; spot++) {
        char measured[32] = "";
        if (!isnan(spot->measured))
            kf_text_append(measured, sizeof measured, "%.2f", spot->measured);
        printf(f->csv ? "%g,%g,%g,%s,%.2f\n" : "%8.3f %8.3f %8.3f %13s %14.2f\n", spot->position.x,
               spot->position.y, spot->position.z, measured, spot->simulated);
    }
    if (!f->csv)
        puts(title);
    return fflush(stdout) == 0 || kf_fail(error, "cannot write to standard output");
}

int kf_measure_field_main(int argc, char **argv)
{
    flags f = {.frequency = 500, .window = 0.05};
    parse(&f, argc, argv);
    kf_error error;
    kf_spots list = {0};
    kf_take excitation = {0};
    kf_room *room = kf_room_open(f.operands.words[0], f.centre, &error);
    bool ok = room && kf_take_read(&excitation, f.operands.words[1], 1, 0, &error) &&
              kf_spots_read(&list, f.operands.words[2], &error) &&
              simulate(&list, room, &f, excitation.rate, &error) &&
              (!f.responses || kf_file_make_folder(f.responses, &error));
    for (int i = 0; ok && i < list.count; i++)
        ok = measure(&list.spots[i], i + 1, &excitation, &f, &error);
    double deviation = 0;
    ok = ok && align(&list, &deviation, &error) && report(&list, deviation, &f, &error);
    kf_spots_free(&list);
    free(excitation.samples);
    kf_room_free(room);
    return ok ? EXIT_SUCCESS : kf_log_failure(&error);
}
