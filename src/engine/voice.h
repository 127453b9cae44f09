/* One place from which a source sounds: its feeds at the start and the end of a block, played as
 * moving taps. */
#pragma once

#include "dsp/matrix.h"
#include "engine/prefilter.h"
#include "pan/panner.h"

/* What all voices share. */
typedef struct {
    kf_panner panner;
    const kf_kernel *kernel;
    kf_farrow farrow;
    double samples_per_metre;
    double longest_delay;    /* samples */
    kf_taps *taps;           /* scratch */
    kf_errands *errands;     /* for the next source */
    kf_row *bus;             /* a row per loudspeaker */
    kf_matrix *matrix;       /* voices on their way to the bus */
    kf_prefilter *prefilter; /* likewise */
} kf_mixer;

/* What is rendered in one go: a whole block of the bus, or a part of it. */
typedef struct {
    const kf_mixer *mixer;
    const kf_scene *scene;
    double start, end; /* seconds */
    int frames;
    bool is_part;
    int offset;       /* frames before it in the bus; a multiple of KF_LANES */
    kf_vec3 listener; /* as heard at the end */
    bool listener_moves;
} kf_block;

typedef struct {
    kf_feed feeds[2];
    int newest;  /* the feed for the end of the block */
    bool moving; /* the other one is that for its start; else the newest holds throughout */
    bool prefiltered;
    kf_gates gates;
    kf_window window;
} kf_voice;

void kf_voice_init(kf_voice *voice, const kf_mixer *mixer, kf_pool *pool);

/* Puts the voice somewhere at once. `distance` is from kf_pan_distance. */
void kf_voice_place(kf_voice *voice, const kf_placement *placement, double distance);

/* Makes it travel there during the next block, which lasts so many seconds. */
void kf_voice_move(kf_voice *voice, const kf_placement *placement, double distance, double seconds);

static inline double kf_voice_distance(const kf_voice *voice)
{
    return voice->feeds[voice->newest].distance;
}

/* Adds the line's latest block to the bus, at a level that ramps from `from` to `to`. */
void kf_voice_play(kf_voice *voice, const kf_delay_line *line, const kf_block *block, float from,
                   float to);

/* Adds what its next block is likely to touch to the errands of the mixer. */
void kf_voice_foresee(const kf_voice *voice, const kf_delay_line *line, const kf_mixer *mixer);
