/* The main thread's copy of the scene, on kf_now's clock. It passes each command on to the engine,
 * and can give the whole state to a new engine, or to one whose queue has run over. */
#pragma once

#include "twonder/audio.h"

typedef struct {
    kf_room *room;
    bool whole_room; /* else it has only its own loudspeakers, and the controller's polygon */
    int first_output, outputs;
    kf_scene scene;  /* without sources until a controller has announced them */
    kf_audio *audio; /* NULL while there is no JACK server */

    double rebuild_at; /* when to make a new engine; infinity while the present one fits */
    double rate;       /* of the present one */
    bool behind;       /* it has missed commands */
    double last_due;
    double jack_lead; /* see kf_clock_lead */
} kf_mirror;

void kf_mirror_set_sources(kf_mirror *mirror, int count);
void kf_mirror_set_polygon(kf_mirror *mirror, const kf_command *command);

/* Applies a command, to be heard at `due`. */
void kf_mirror_apply(kf_mirror *mirror, const kf_command *command, double due);

/* Hands all that was applied to the audio thread, in a new engine if need be. */
bool kf_mirror_commit(kf_mirror *mirror, kf_error *error);
