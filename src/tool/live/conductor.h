/* Sends a score's commands ahead of time, tagged by the controller's own clock. */
#pragma once

#include "osc/link.h"
#include "scene/score.h"
#include "tool/common/remote.h"

typedef struct {
    const kf_remote *remote;
    const kf_score *score;
    double loop; /* seconds from round to round; 0 for a single one */

    kf_clock_offset clock; /* the controller's calendar less kf_now() */
    double lead;           /* from a time tag until it is heard */
    int sources;           /* that the controller has */
    double asked_at, heard_at;

    bool used[KF_MAX_SOURCES];
    long sent, confirmed; /* cues, counted on through the rounds */
    long rounds;          /* the last that has been opened, from 0 */
    double time, tag;     /* of the last cue that was sent */
    bool refused;
    kf_buffer out;
} kf_conductor;

/* Finds the controller, and checks that it has the sources of the score and of so many channels. */
bool kf_conductor_open(kf_conductor *c, int channels, kf_error *error);

/* Activates the sources and sets what holds at 0, so that their fades are over by then. */
bool kf_conductor_prepare(kf_conductor *c, kf_error *error);

/* Sends what is due soon, if the score's 0 is heard when kf_now() is `origin`, and logs refusals.
 * Fails once the controller is silent. */
bool kf_conductor_run(kf_conductor *c, double origin, kf_error *error);

/* Whether the controller has dealt with the last command. */
bool kf_conductor_done(const kf_conductor *c);
