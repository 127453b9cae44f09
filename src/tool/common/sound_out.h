/* Sound written as 32-bit float WAV, or RF64 beyond 4 GB. Equal sound gives equal bytes, and a file
 * gets its name only once it is complete. */
#pragma once

#include <stdint.h>

#include "base/error.h"

typedef struct kf_sound_out kf_sound_out;

typedef struct {
    const char *path; /* may be a device, such as /dev/null */
    bool split;       /* a file per channel: out.wav becomes out-01.wav and so on */
    int channels, rate;
    int64_t most_frames;
    const char *const *spared; /* files that it must not replace; NULL-terminated */
} kf_sound_out_settings;

kf_sound_out *kf_sound_out_open(const kf_sound_out_settings *settings, kf_error *error);

/* Takes a row per channel. The frames after the first `needed` are a tail, which the file gets
 * only as far as there is sound in it. */
bool kf_sound_out_write(kf_sound_out *out, float *const *rows, int frames, int needed,
                        kf_error *error);

/* Gives the files their names, and logs the length, the peak and any clipping. */
bool kf_sound_out_finish(kf_sound_out *out, kf_error *error);

/* Removes what is not finished. */
void kf_sound_out_close(kf_sound_out *out);
