/* All that the engine does for one source: its input goes through the air to the direct track, and
 * by way of the wall to that of the echo. */
#pragma once

#include "dsp/lowpass.h"
#include "engine/track.h"

typedef struct {
    int images;  /* that have their memory */
    bool echoes; /* the echo's line is being fed, or still holds sound */
    float send;  /* from 0 to 1: how far the input to that line has faded in */
    kf_lowpass air[KF_IMAGES], wall;
    kf_track tracks[KF_IMAGES];
} kf_channel;

void kf_channel_init(kf_channel *channel, const kf_source *source, const kf_mixer *mixer,
                     kf_pool *pool);

/* Control thread, before it posts the command that turns distance on: takes the echo's memory,
 * which other sources never need. If there is none, the source has no echo. */
void kf_channel_prepare_echo(kf_channel *channel, const kf_mixer *mixer, kf_pool *pool);

/* As kf_track_observe. */
void kf_channel_observe(kf_channel *channel, const kf_block *block, kf_op op, double time,
                        int sign);

/* `input` may be NULL. */
void kf_channel_play(kf_channel *channel, const kf_block *block, const float *input);

/* Both get what playing is going to touch: first the channel and its source, and a little later, as
 * errands of the mixer, what they point to. */
void kf_channel_prefetch(const kf_channel *channel, const kf_source *source);
void kf_channel_foresee(const kf_channel *channel, const kf_mixer *mixer);
