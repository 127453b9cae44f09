/* Rooms to test in, and takes: a signal and timed commands in, every loudspeaker's signal out. */
#pragma once

#include "analysis.h"
#include "base/memory.h"
#include "check.h"
#include "engine/engine.h"

enum { RATE = 48000 };
#define SOUND_SPEED 340.0
#define PREDELAY 3.4 /* metres, in both rooms below: 10 ms */

/* Loudspeakers 0.1 m apart along x, around (0, 0, 2). They face +y, into a room of 6 by 6 m. */
kf_room *line_room(int speakers);
/* The 212 channels of config/lab. */
kf_room *lab_room(void);

/* From `low` to `high`, and the same on every machine. */
double random_between(uint32_t *seed, double low, double high);

typedef struct {
    double time;
    char line[120];
} cue;

/* Change the room, the settings, the block size and the input as needed before take_render. */
typedef struct {
    kf_room *room;
    kf_engine_settings settings;
    int block, frames;
    float *input; /* goes to every source */
    float *output;
    cue *cues;
    int cue_count;
} take;

/* One source, silent. The take owns `room`. */
take take_new(kf_room *room, double rate, double seconds);
void take_free(take *t);

void take_tone(take *t, double hertz);
void take_noise(take *t);

/* Adds a command in text form. Times must not go back. */
KF_PRINTF(3) void take_cue(take *t, double time, const char *format, ...);

/* Plays it all through a new engine, and fails the test if any output is not finite. */
void take_render(take *t);

/* What an output played between two times. */
excerpt take_part(const take *t, int output, double from, double to);
excerpt take_whole(const take *t, int output);
