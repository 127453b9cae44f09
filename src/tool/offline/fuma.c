#include "tool/offline/fuma.h"

#include <string.h>

#include "base/memory.h"
#include "tool/offline/format.h"

static const char all_letters[] = "WXYZRSTUVKLMNOPQ";

kf_fuma_channel kf_fuma_channel_of(char letter)
{
    static const int acn[] = {0, 3, 1, 2, 6, 7, 5, 8, 4, 12, 13, 11, 14, 10, 15, 9};
    /* Malham's maxN: each harmonic peaks at 1, but W is 3 dB lower. */
    static const double squares[] = {0.5,     1,       1,       1,      1,         4.0 / 3,
                                     4.0 / 3, 4.0 / 3, 4.0 / 3, 1,      45.0 / 32, 45.0 / 32,
                                     9.0 / 5, 9.0 / 5, 8.0 / 5, 8.0 / 5};
    const size_t index = strchr(all_letters, letter) - all_letters;
    return (kf_fuma_channel){acn[index], (float)sqrt(squares[index])};
}

const char *kf_fuma_letters(int channels)
{
    static const char *const sets[] = {"W",         "WY",          "WXY",      "WXYZ",
                                       "WXYUV",     "WXYZUV",      "WXYUVPQ",  "WXYZUVPQ",
                                       "WXYZRSTUV", "WXYZRSTUVPQ", all_letters};
    for (int i = 0; i < KF_COUNT(sets); i++)
        if ((int)strlen(sets[i]) == channels)
            return sets[i];
    return NULL;
}

static void process(kf_format *format, float *const *in, float *const *out)
{
    for (int c = 0; c < format->outputs; c++) {
        const kf_fuma_channel channel = kf_fuma_channel_of(all_letters[c]);
        for (int i = 0; i < KF_CHUNK; i++)
            out[c][i] = channel.weight * in[channel.acn][i];
    }
}

kf_format *kf_fuma_new(int order)
{
    const int channels = (order + 1) * (order + 1);
    return kf_duplicate(&(kf_format){channels, channels, .process = process}, 1, sizeof(kf_format));
}
