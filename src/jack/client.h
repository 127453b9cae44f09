/* What all our JACK clients share: opening, ports, the clock and closing. */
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

/* JACK's clock, in seconds. */
double kf_jack_time(void);

/* For the audio thread. The same for all clients of a server, whenever in the cycle they run. */
double kf_jack_cycle_start(jack_client_t *client);
