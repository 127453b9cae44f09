/* The monitor's JACK client: an input per loudspeaker in, two ears out. For the main thread. */
#pragma once

#include "jack/client.h"
#include "tool/binaural/binaural.h"

typedef struct kf_headset kf_headset;

typedef struct {
    const char *name, *sofa; /* the latter may be NULL */
    double gain;             /* dB */
} kf_headset_settings;

/* The room must outlive it. */
kf_headset *kf_headset_open(const kf_room *room, const kf_headset_settings *settings,
                            kf_error *error);

/* Fades out first. Accepts NULL. */
void kf_headset_close(kf_headset *headset);

/* False if the audio thread is behind; then try again. */
bool kf_headset_move(kf_headset *headset, const kf_head *head);

/* To the first two physical playback ports. */
bool kf_headset_plug_in(kf_headset *headset, kf_error *error);

/* Fails once the server has stopped or changed its rate. */
bool kf_headset_check(const kf_headset *headset, kf_error *error);

jack_client_t *kf_headset_client(const kf_headset *headset);
jack_port_t *const *kf_headset_inputs(const kf_headset *headset);
