/* The JACK client, as the main thread sees it. */
#pragma once

#include <pthread.h>

#include "twonder/process.h"

typedef struct {
    kf_process process;
    double predelay;   /* seconds; the most that a source inside the room is held back */
    kf_engine *newest; /* where commands go; it plays, or is about to */
    atomic_bool lost;  /* the server has gone */
    atomic_int xruns;
    atomic_uint graph_changes;     /* of ports and connections */
    pthread_mutex_t inputs_in_use; /* by JACK's notification thread; none may be removed then */
} kf_audio;

/* Starts a silent client with its outputs. */
kf_audio *kf_audio_open(const char *name, int outputs, double predelay, kf_error *error);

/* Fades out first. */
void kf_audio_close(kf_audio *audio);

double kf_audio_rate(const kf_audio *audio);
double kf_audio_period(const kf_audio *audio); /* seconds */

/* Takes over the engine, and registers the inputs that it lacks. */
bool kf_audio_play(kf_audio *audio, kf_engine *engine, kf_error *error);

/* Call now and then: frees a replaced engine, and the inputs that only it had. */
void kf_audio_tidy(kf_audio *audio);
