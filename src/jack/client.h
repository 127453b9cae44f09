/* What all our JACK clients share: opening, ports, latency, the clock and closing. */
#pragma once

#include <jack/jack.h>

#include "base/error.h"

/* Never starts a server. Unless the name must be `exact`, JACK changes one that is taken. */
jack_client_t *kf_jack_open(const char *name, bool exact, kf_error *error);

/* Accepts NULL. Ends the program if the server has died and closing hangs. */
void kf_jack_close(jack_client_t *client);

/* An audio port such as "input1", for the stem "input" and the index 0. */
jack_port_t *kf_jack_add_port(jack_client_t *client, const char *stem, int index,
                              unsigned long direction, kf_error *error);

/* Does nothing under PipeWire, whose library (0.3.65) can deadlock if the period or the rate
 * changes while the callback sets a latency. */
void kf_jack_on_latency(jack_client_t *client, JackLatencyCallback callback, void *context);

typedef struct {
    jack_port_t *const *ports;
    int count;
} kf_ports;

/* For that callback, where every input reaches every output: passes on what comes in, and adds. */
void kf_jack_pass_latency(jack_latency_callback_mode_t mode, kf_ports inputs, kf_ports outputs,
                          jack_latency_range_t added);

/* For clients that can outlive neither their server nor its rate, which PipeWire may change. */
bool kf_jack_check(jack_client_t *client, bool lost, double rate, kf_error *error);

/* JACK's clock, in seconds. */
double kf_jack_time(void);

/* For the audio thread. The same for all clients of a server, whenever in the cycle they run. */
double kf_jack_cycle_start(jack_client_t *client);
