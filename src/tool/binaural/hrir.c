#include "tool/binaural/hrir.h"

#include <kiss_fftr.h>
#include <string.h>

#include "base/memory.h"

/* Hz. Below the first a head is no obstacle, and what a file holds is its loudspeaker's roll-off.
 */
static const double bass = 150, full_band = 300;
static const double timing_band = 1500; /* Hz; up to here the ears compare phases */
static const float deepest = 1e-3F;     /* a notch's gain against the peak, for the logarithm */

/* Seconds. No head exceeds them; they bound the latency for a file with faulty delays. */
static const double largest_shift = 0.0005, largest_difference = 0.0015;

typedef struct {
    int size, bins;
    kiss_fftr_cfg forward, inverse;
    float *samples, *gains;
    kiss_fft_cpx *spectrum, *measured;
} transform;

static transform transform_new(int least)
{
    const int size = kiss_fftr_next_fast_size_real(least), bins = size / 2 + 1;
    return (transform){size,
                       bins,
                       kf_or_exit(kiss_fftr_alloc(size, 0, NULL, NULL)),
                       kf_or_exit(kiss_fftr_alloc(size, 1, NULL, NULL)),
                       kf_alloc(size, sizeof(float)),
                       kf_alloc(bins, sizeof(float)),
                       kf_alloc(bins, sizeof(kiss_fft_cpx)),
                       kf_alloc(bins, sizeof(kiss_fft_cpx))};
}

static void transform_free(const transform *t)
{
    void *const parts[] = {t->forward, t->inverse, t->samples, t->gains, t->spectrum, t->measured};
    for (int i = 0; i < KF_COUNT(parts); i++)
        free(parts[i]);
}

/* Fills `measured` and `gains`. */
static void analyse(const transform *t, const kf_sofa *sofa, int row)
{
    memset(t->samples, 0, t->size * sizeof(float));
    memcpy(t->samples, sofa->responses + (size_t)row * sofa->length, sofa->length * sizeof(float));
    kiss_fftr(t->forward, t->samples, t->measured);
    for (int i = 0; i < t->bins; i++)
        t->gains[i] = sqrtf(t->measured[i].r * t->measured[i].r + //
                            t->measured[i].i * t->measured[i].i);
}

/* From `gains` to the logarithm of the minimum-phase `spectrum`, by folding the real cepstrum. */
static void fold(const transform *t)
{
    float least = 1e-20F;
    for (int i = 0; i < t->bins; i++)
        least = KF_MAX(least, deepest * t->gains[i]);
    for (int i = 0; i < t->bins; i++)
        t->spectrum[i] = (kiss_fft_cpx){logf(KF_MAX(t->gains[i], least)) / t->size, 0};
    kiss_fftri(t->inverse, t->spectrum, t->samples);
    for (int i = 1; i < t->size / 2; i++) {
        t->samples[i] *= 2;
        t->samples[t->size - i] = 0;
    }
    kiss_fftr(t->forward, t->samples, t->spectrum);
}

/* Samples by which the analysed response lags behind its minimum-phase twin, at low frequencies. */
static double excess_delay(const transform *t, double rate)
{
    fold(t);
    for (int i = 0; i < t->bins; i++) {
        const double band = i * rate / t->size / timing_band;
        const double weight = band < 4 ? band * exp(-band * band) : 0;
        const double angle =
            weight > 0 ? atan2f(t->measured[i].i, t->measured[i].r) - t->spectrum[i].i : 0;
        t->spectrum[i] = (kiss_fft_cpx){(float)(weight * cos(angle)), (float)(weight * sin(angle))};
    }
    kiss_fftri(t->inverse, t->spectrum, t->samples);
    /* By size, since some files have the opposite polarity. */
    int at = 0;
    for (int i = 1; i < t->size; i++)
        at = fabsf(t->samples[i]) > fabsf(t->samples[at]) ? i : at;
    const double before = t->samples[(at ? at : t->size) - 1], peak = t->samples[at],
                 after = t->samples[at + 1 < t->size ? at + 1 : 0];
    const double part = kf_clamp((after - before) / (2 * (2 * peak - before - after)), -0.5, 0.5);
    return (at > t->size * 3 / 4 ? at - t->size : at) + part;
}

static void centre_delays(double *delays, int count)
{
    double mean = 0;
    for (int i = 0; i < KF_EARS * count; i++)
        mean += delays[i] / (KF_EARS * count);
    for (double *d = delays; d < delays + KF_EARS * count; d += KF_EARS) {
        const double shift = kf_clamp((d[0] + d[1]) / 2 - mean, -largest_shift, largest_shift);
        const double difference = kf_clamp(d[0] - d[1], -largest_difference, largest_difference);
        d[0] = shift + difference / 2;
        d[1] = shift - difference / 2;
    }
}

/* The gains of one response over the mean, moved from the file's frequencies to those of `to`. */
static void equalise(const transform *from, const double *power, double file_rate,
                     const transform *to, double rate)
{
    for (int i = 0; i < from->bins; i++)
        from->gains[i] = (float)(from->gains[i] / sqrt(power[i]));
    for (int i = 0; i < to->bins; i++) {
        /* The top of a file's band holds only the slope of its anti-aliasing filter. */
        const double hertz = i * rate / to->size;
        const double place = KF_MIN(hertz / file_rate, 0.45) * from->size;
        const int bin = (int)place;
        const double gain = kf_lerp(from->gains[bin], from->gains[bin + 1], place - bin);
        to->gains[i] = (float)kf_lerp(1, gain, kf_ease((hertz - bass) / (full_band - bass)));
    }
}

static void make_filter(const transform *t, int taps, float *filter)
{
    fold(t);
    for (int i = 0; i < t->bins; i++) {
        const float gain = expf(t->spectrum[i].r) / t->size, angle = t->spectrum[i].i;
        t->spectrum[i] = (kiss_fft_cpx){gain * cosf(angle), gain * sinf(angle)};
    }
    kiss_fftri(t->inverse, t->spectrum, t->samples);
    for (int i = 0; i < taps; i++)
        filter[i] = t->samples[i] * kf_ease(3.0F * (taps - i) / taps);
}

bool kf_hrir_split(const kf_sofa *sofa, double rate, int taps, float *filters, double *delays,
                   kf_error *error)
{
    const transform file = transform_new(KF_MAX(2 * sofa->length, (int)(sofa->rate / 50)));
    const transform ours = transform_new(6 * taps);
    const int rows = KF_EARS * sofa->count;
    double *power = kf_alloc(file.bins, sizeof *power), peak = 0;
    for (int row = 0; row < rows; row++) {
        analyse(&file, sofa, row);
        for (int i = 0; i < file.bins; i++)
            power[i] += (double)file.gains[i] * file.gains[i] / rows;
        delays[row] = sofa->delays[row] + excess_delay(&file, sofa->rate) / sofa->rate;
    }
    centre_delays(delays, sofa->count);
    for (int i = 0; i < file.bins; i++)
        peak = fmax(peak, power[i]);
    for (int i = 0; i < file.bins; i++)
        power[i] = fmax(power[i], peak * deepest * deepest);
    for (int row = 0; row < rows && peak > 0; row++) {
        analyse(&file, sofa, row);
        equalise(&file, power, sofa->rate, &ours, rate);
        make_filter(&ours, taps, filters + (size_t)row * taps);
    }
    free(power);
    transform_free(&file);
    transform_free(&ours);
    return peak > 0 || kf_fail(error, "all its responses are silent");
}
