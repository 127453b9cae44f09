/* Two-channel UHJ after Gerzon, "Ambisonics in Multichannel Broadcasting and Video", 1985:
 *
 *   S = 0.9397 W + 0.1856 X,   D = j (-0.3420 W + 0.5099 X) + 0.6555 Y,   L, R = (S +- D) / 2
 *
 * with Furse-Malham's W. j is a windowed Hilbert transformer, applied by overlap-save. */
#include <kiss_fftr.h>
#include <string.h>

#include "base/memory.h"
#include "tool/offline/format.h"

enum { W, Y, Z, X, CHANNELS }; /* AmbiX */

/* Seconds to each side. The shift is exact, and its level within 0.01 dB from 20 Hz up. */
static const double reach = 0.08;

typedef struct {
    kf_format format;
    int size; /* of the transform, and of each history */
    kiss_fftr_cfg forward, inverse;
    kiss_fft_cpx *response, *spectrum;
    float *sum, *side, *unshifted; /* histories, which end with the newest chunk */
    float *shifted;
} uhj;

static void process(kf_format *format, float *const *in, float *const *out)
{
    const uhj *u = (const uhj *)format;
    const int old = u->size - KF_CHUNK;
    float *const histories[] = {u->sum, u->side, u->unshifted};
    for (int h = 0; h < KF_COUNT(histories); h++)
        memmove(histories[h], histories[h] + KF_CHUNK, old * sizeof(float));
    for (int i = 0; i < KF_CHUNK; i++) {
        const float w = (float)M_SQRT1_2 * in[W][i], x = in[X][i];
        u->sum[old + i] = 0.9396926F * w + 0.1855740F * x;
        u->unshifted[old + i] = -0.3420201F * w + 0.5098604F * x;
        u->side[old + i] = 0.6554516F * in[Y][i];
    }
    kiss_fftr(u->forward, u->unshifted, u->spectrum);
    for (int i = 0; i <= u->size / 2; i++) {
        const kiss_fft_cpx a = u->spectrum[i], b = u->response[i];
        u->spectrum[i] = (kiss_fft_cpx){a.r * b.r - a.i * b.i, a.r * b.i + a.i * b.r};
    }
    kiss_fftri(u->inverse, u->spectrum, u->shifted);
    for (int i = 0; i < KF_CHUNK; i++) {
        const int late = old + i - format->latency;
        const float difference = u->shifted[old + i] + u->side[late];
        out[0][i] = (u->sum[late] + difference) / 2;
        out[1][i] = (u->sum[late] - difference) / 2;
    }
}

static void release(kf_format *format)
{
    uhj *u = (uhj *)format;
    void *const parts[] = {u->forward, u->inverse, u->response,  u->spectrum,
                           u->sum,     u->side,    u->unshifted, u->shifted};
    for (int i = 0; i < KF_COUNT(parts); i++)
        free(parts[i]);
}

kf_format *kf_uhj_new(double rate)
{
    const int half = (int)ceil(reach * rate);
    uhj *u = kf_alloc(1, sizeof *u);
    u->format = (kf_format){CHANNELS, 2, half, half, process, release};
    u->size = kiss_fftr_next_fast_size_real(KF_CHUNK + 2 * half);
    u->forward = kf_or_exit(kiss_fftr_alloc(u->size, 0, NULL, NULL));
    u->inverse = kf_or_exit(kiss_fftr_alloc(u->size, 1, NULL, NULL));
    u->response = kf_alloc(u->size / 2 + 1, sizeof *u->response);
    u->spectrum = kf_alloc(u->size / 2 + 1, sizeof *u->spectrum);
    float **const rows[] = {&u->sum, &u->side, &u->unshifted, &u->shifted};
    for (int i = 0; i < KF_COUNT(rows); i++)
        *rows[i] = kf_alloc(u->size, sizeof(float));
    /* A lead of 90 degrees is -2 / (pi n) at odd n; here under a Blackman window. */
    for (int n = 1; n < half; n += 2) {
        const double angle = M_PI * n / half;
        const double window = 0.42 + 0.5 * cos(angle) + 0.08 * cos(2 * angle);
        u->shifted[half - n] = (float)(2 / (M_PI * n) * window / u->size);
        u->shifted[half + n] = -u->shifted[half - n];
    }
    kiss_fftr(u->forward, u->shifted, u->response);
    return &u->format;
}
