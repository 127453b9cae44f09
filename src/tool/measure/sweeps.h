/* The test signal for trims: which output plays which sweep when. Times are seconds, so that it
 * can be played at one sample rate and recorded at another. */
#pragma once

#include "room/room.h"

typedef struct {
    double low, high; /* Hz */
    double duration;
} kf_sweep;

typedef struct {
    int speaker;
    bool repeat; /* a second turn at the end, which shows how far the clocks have drifted */
    double start;
    double leeway; /* by which it can be early or late and stay clear of the other turns */
    kf_sweep sweep;
} kf_turn;

typedef struct {
    kf_turn *turns; /* in order of time; to be freed */
    int count;
    double duration;
} kf_sweeps;

#define KF_DEFAULT_STEP 1.0

/* A row for a table of kf_option. */
// clang-format off
#define KF_STEP_OPTION(step) {0, "step", "SECONDS", "the signal's time per loudspeaker (1)", .number = (step), .min = 0.25, .max = 10}
// clang-format on

bool kf_sweeps_plan(kf_sweeps *sweeps, const kf_room *room, double step, kf_error *error);

/* With a peak of 1, and 0 outside its duration. */
double kf_sweep_at(kf_sweep sweep, double time);
