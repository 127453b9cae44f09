#include "jack/client.h"

#include <stdio.h>
#include <unistd.h>

enum { CLOSING_SECONDS = 20 };

/* libjack's own messages are many and speak of its internals; ours say what to do. */
static void ignore(const char *message)
{
    (void)message;
}

jack_client_t *kf_jack_open(const char *name, bool exact, kf_error *error)
{
    jack_set_error_function(ignore);
    jack_set_info_function(ignore);
    if (snprintf(NULL, 0, "%s", name) >= jack_client_name_size() - 1) {
        kf_error_set(error, "the JACK name \"%s\" is too long", name);
        return NULL;
    }
    jack_status_t status = 0;
    jack_client_t *client =
        jack_client_open(name, JackNoStartServer | (exact ? JackUseExactName : 0), &status);
    if (client)
        return client;
    if (status & JackNameNotUnique || (status & JackServerError && !(status & JackServerFailed)))
        kf_error_set(error, "JACK refuses the name \"%s\"; if it is taken, choose another with -j",
                     name);
    else
        kf_error_set(error, "no JACK server is running");
    return NULL;
}

void kf_jack_close(jack_client_t *client)
{
    alarm(CLOSING_SECONDS);
    if (client)
        jack_client_close(client);
    alarm(0);
}

jack_port_t *kf_jack_add_port(jack_client_t *client, const char *stem, int index,
                              unsigned long direction, kf_error *error)
{
    char name[32];
    snprintf(name, sizeof name, "%s%d", stem, index + 1);
    jack_port_t *port = jack_port_register(client, name, JACK_DEFAULT_AUDIO_TYPE, direction, 0);
    if (!port)
        kf_error_set(error,
                     "JACK has no room for the port %s: raise its limit with jackd -p, or split "
                     "the loudspeakers over more renderers",
                     name);
    return port;
}

double kf_jack_time(void)
{
    return 1e-6 * (double)jack_get_time();
}

double kf_jack_cycle_start(jack_client_t *client)
{
    jack_nframes_t frames;
    jack_time_t start, end;
    float period;
    if (jack_get_cycle_times(client, &frames, &start, &end, &period) != 0)
        return kf_jack_time();
    return 1e-6 * (double)start;
}
