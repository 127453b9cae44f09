/* Sound files side by side, each from its start time on, streamed at one sample rate. */
#pragma once

#include <stdint.h>

#include "base/options.h"

typedef struct kf_sound_in kf_sound_in;

/* Each word is FILE[@SECONDS]. A rate of 0 takes the first file's. Resampling shifts nothing. */
kf_sound_in *kf_sound_in_open(const kf_words *inputs, double rate, kf_error *error);
void kf_sound_in_close(kf_sound_in *in);

/* Of all files, in their order. */
int kf_sound_in_channels(const kf_sound_in *in);
double kf_sound_in_rate(const kf_sound_in *in);

/* An estimate, since headers can be wrong. */
int64_t kf_sound_in_frames(const kf_sound_in *in);

/* The name of a file, without its start time. */
const char *kf_sound_in_path(const kf_sound_in *in, int file);

/* Fills a row per channel, with silence beyond the end. Returns how many frames lay before the end
 * of the last file, or -1. */
int kf_sound_in_read(kf_sound_in *in, float *const *channels, int frames, kf_error *error);
