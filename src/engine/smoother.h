/* Rounds off the steps in a signal of a few channels, and leaves all else as it is.
 *
 * A step is spread evenly over the usual time between steps, which makes a steady stream a straight
 * line, and then by a bell curve, which takes out the stream's jitter. Both are finite and are
 * functions of the step's exact time, so renderers agree, and the signal arrives exactly. */
#pragma once

#include <stdbool.h>

enum { KF_SMOOTHED_CHANNELS = 4, KF_MAX_STEPS = 32 };

typedef struct {
    double channel[KF_SMOOTHED_CHANNELS];
} kf_step;

/* Start from a zeroed one. Times are seconds. */
typedef struct {
    int count;
    int run;                 /* steps in the current stream, counted up to 2 */
    double latest, interval; /* the time of the last step, and the mean time between them */
    double size;             /* the mean size of the steps */
    double shift;            /* from `latest` to when that step would have come without jitter */
    double stretch;          /* how much longer than `interval` it took to make that step */
    struct {
        kf_step size;
        double time, interval, width;
    } steps[KF_MAX_STEPS]; /* those still under way, oldest first */
} kf_smoother;

/* Takes note of a step's time, and its size, which is above 0. True if it follows others closely
 * enough to be part of a stream. */
bool kf_smoother_tick(kf_smoother *smoother, double time, double size);

/* Spreads out the step that was last ticked. */
void kf_smoother_add(kf_smoother *smoother, kf_step step);

/* What to subtract from the stepped signal. `time` must not go back. */
kf_step kf_smoother_lag(kf_smoother *smoother, double time);

/* Lets all steps arrive at once. */
void kf_smoother_finish(kf_smoother *smoother);
