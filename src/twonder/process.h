/* All that JACK's audio thread touches. It never allocates, locks, logs or waits. */
#pragma once

#include <stdatomic.h>

#include "engine/engine.h"
#include "jack/client.h"

typedef struct {
    jack_client_t *client;
    jack_port_t *inputs[KF_MAX_SOURCES], *outputs[KF_MAX_SPEAKERS];
    atomic_int input_count;
    int output_count;

    /* The audio thread fades out the engine that plays, takes `next`, and leaves the old one in
     * `retired` to be freed. */
    _Atomic(kf_engine *) next, retired;
    atomic_bool stopping; /* it is to fade out for good */
    atomic_bool silent;   /* it has */
    atomic_bool freewheeling;

    atomic_bool metering;
    _Atomic float peaks[KF_MAX_SPEAKERS]; /* since the control thread last set them to 0 */

    /* Its own. */
    kf_engine *engine;
    float fade; /* from 1 down to 0 */
    const float *input_buffers[KF_MAX_SOURCES];
    float *output_buffers[KF_MAX_SPEAKERS];
} kf_process;

/* JACK's process callback. */
int kf_process_run(jack_nframes_t frames, void *process);
