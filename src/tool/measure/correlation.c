#include "tool/measure/correlation.h"

#include <kiss_fft.h>
#include <stdlib.h>

#include "base/maths.h"
#include "base/memory.h"
#include "tool/common/sound_in.h"

enum { PIECE = 4096, MOST_FRAMES = 1 << 29 };

/* Of the mean power: keeps noise down where the excitation has next to nothing. */
static const double regularisation = 1e-4;

struct kf_correlator {
    int size;
    kiss_fft_cfg forward, backward;
    float complex *filter, *time, *spectrum;
};

static bool read_channel(kf_take *take, kf_sound_in *in, int channel, kf_error *error)
{
    const int channels = kf_sound_in_channels(in);
    float *ignored = kf_alloc(PIECE, sizeof *ignored), **rows = kf_alloc(channels, sizeof *rows);
    int got = PIECE;
    for (int64_t capacity = 0; got == PIECE && take->frames < MOST_FRAMES; take->frames += got) {
        if (take->frames == capacity) {
            capacity = KF_MAX(2 * capacity, PIECE);
            take->samples = kf_resize(take->samples, capacity, sizeof(float));
        }
        for (int c = 0; c < channels; c++)
            rows[c] = c == channel ? take->samples + take->frames : ignored;
        got = kf_sound_in_read(in, rows, PIECE, error);
    }
    free(ignored);
    free(rows);
    for (int64_t i = 0; i < take->frames; i++) /* so that no sum overflows */
        take->samples[i] = fabsf(take->samples[i]) < 1e6F ? take->samples[i] : 0;
    return got >= 0 &&
           (got < PIECE || kf_fail(error, "%s: it is too long", kf_sound_in_path(in, 0)));
}

bool kf_take_read(kf_take *take, const char *path, int channel, double rate, kf_error *error)
{
    *take = (kf_take){0};
    kf_sound_in *in = kf_sound_in_open(&(kf_words){{path}, 1}, rate, error);
    if (!in)
        return false;
    const int channels = kf_sound_in_channels(in);
    take->rate = kf_sound_in_rate(in);
    bool ok;
    if (channel == 0 && channels > 1)
        ok = kf_fail(error, "%s: it has %d channels; say which is the microphone", path, channels);
    else if (channel > channels)
        ok = kf_fail(error, "%s: it has no channel %d", path, channel);
    else if (take->rate < 16000 || take->rate > 768000)
        ok = kf_fail(error, "%s: the sample rate must be from 16 to 768 kHz", path);
    else
        ok = read_channel(take, in, KF_MAX(channel - 1, 0), error) &&
             (take->frames > 0 || kf_fail(error, "%s: it is empty", path));
    kf_sound_in_close(in);
    return ok;
}

bool kf_take_is_clipped(const kf_take *take, int64_t first, int64_t frames)
{
    int flat = 0;
    for (int64_t i = KF_MAX(first, 1); i < KF_MIN(first + frames, take->frames); i++)
        flat += fabsf(take->samples[i]) > 0.98F && take->samples[i] == take->samples[i - 1];
    return flat > 8;
}

double kf_band_weight(kf_band band, double frequency)
{
    if (frequency <= band.low || frequency >= band.high)
        return 0;
    return 0.5 - 0.5 * cos(2 * M_PI * log(frequency / band.low) / log(band.high / band.low));
}

static void transform(kf_correlator *c, const kf_take *take, int64_t first)
{
    for (int i = 0; i < c->size; i++)
        c->time[i] = first + i >= 0 && first + i < take->frames ? take->samples[first + i] : 0;
    kiss_fft(c->forward, (const kiss_fft_cpx *)c->time, (kiss_fft_cpx *)c->spectrum);
}

kf_correlator *kf_correlator_new(const kf_take *excitation, int lags, const kf_band *band)
{
    kf_correlator *c = kf_alloc(1, sizeof *c);
    c->size = kiss_fft_next_fast_size((int)excitation->frames + lags);
    c->forward = kf_or_exit(kiss_fft_alloc(c->size, 0, NULL, NULL));
    c->backward = kf_or_exit(kiss_fft_alloc(c->size, 1, NULL, NULL));
    c->filter = kf_alloc(c->size, sizeof *c->filter);
    c->time = kf_alloc(c->size, sizeof *c->time);
    c->spectrum = kf_alloc(c->size, sizeof *c->spectrum);
    transform(c, excitation, 0);
    double mean_power = 1e-30, weights = 0; /* by Parseval's theorem */
    for (int64_t i = 0; i < excitation->frames; i++)
        mean_power += (double)excitation->samples[i] * excitation->samples[i];
    /* Without the negative frequencies, the result is analytic. */
    for (int k = 1; 2 * k < c->size; k++) {
        const double weight = band ? kf_band_weight(*band, k * excitation->rate / c->size) : 1;
        const double power = pow(cabsf(c->spectrum[k]), 2) + regularisation * mean_power;
        c->filter[k] = (float complex)(weight * conj(c->spectrum[k]) / power);
        weights += weight;
    }
    for (int k = 1; 2 * k < c->size; k++)
        c->filter[k] /= (float)weights;
    return c;
}

void kf_correlator_free(kf_correlator *correlator)
{
    if (!correlator)
        return;
    kiss_fft_free(correlator->forward);
    kiss_fft_free(correlator->backward);
    free(correlator->filter);
    free(correlator->time);
    free(correlator->spectrum);
    free(correlator);
}

const float complex *kf_correlate(kf_correlator *correlator, const kf_take *recording,
                                  int64_t first)
{
    transform(correlator, recording, first);
    for (int k = 0; k < correlator->size; k++)
        correlator->spectrum[k] *= correlator->filter[k];
    kiss_fft(correlator->backward, (const kiss_fft_cpx *)correlator->spectrum,
             (kiss_fft_cpx *)correlator->time);
    return correlator->time;
}

static int ascending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

double kf_median(double *values, int count)
{
    qsort(values, count, sizeof *values, ascending);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}
