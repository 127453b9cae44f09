#include "jack/client.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/maths.h"

enum { CLOSING_SECONDS = 20 };

/* libjack's own messages are many and speak of its internals; ours say what to do. */
static void ignore(const char *message)
{
    (void)message;
}

static bool has_ports_of(jack_client_t *client, const char *name)
{
    const char **ports = jack_get_ports(client, NULL, NULL, 0);
    const size_t length = strlen(name);
    bool found = false;
    for (int i = 0; ports && ports[i] && !found; i++)
        found = strncmp(ports[i], name, length) == 0 && ports[i][length] == ':';
    jack_free((void *)ports);
    return found;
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
    /* PipeWire takes a name twice, and connections by name would then reach the other client. */
    if (client && exact && has_ports_of(client, name)) {
        kf_jack_close(client);
        status = JackNameNotUnique;
    } else if (client) {
        return client;
    }
    if (status & JackVersionError)
        kf_error_set(error, "the JACK server is of another version than the JACK library");
    else if (status & JackShmFailure)
        kf_error_set(error, "cannot use the JACK server's shared memory; is it another user's?");
    else if (status & JackNameNotUnique ||
             (status & JackServerError && !(status & JackServerFailed)))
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

void kf_jack_on_latency(jack_client_t *client, JackLatencyCallback callback, void *context)
{
    if (!strstr(jack_get_version_string(), "PipeWire"))
        jack_set_latency_callback(client, callback, context);
}

void kf_jack_pass_latency(jack_latency_callback_mode_t mode, kf_ports inputs, kf_ports outputs,
                          jack_latency_range_t added)
{
    const kf_ports from = mode == JackCaptureLatency ? inputs : outputs;
    const kf_ports to = mode == JackCaptureLatency ? outputs : inputs;
    jack_latency_range_t all = {UINT32_MAX, 0};
    for (int i = 0; i < from.count; i++) {
        jack_latency_range_t one;
        jack_port_get_latency_range(from.ports[i], mode, &one);
        if (one.max > 0)
            all = (jack_latency_range_t){KF_MIN(all.min, one.min), KF_MAX(all.max, one.max)};
    }
    all.min = KF_MIN(all.min, all.max) + added.min;
    all.max += added.max;
    for (int i = 0; i < to.count; i++)
        jack_port_set_latency_range(to.ports[i], mode, &all);
}

bool kf_jack_check(jack_client_t *client, bool lost, double rate, kf_error *error)
{
    if (lost)
        return kf_fail(error, "the JACK server has stopped");
    const double now = jack_get_sample_rate(client);
    return now == rate ||
           kf_fail(error, "JACK's sample rate has changed from %.0f to %.0f Hz", rate, now);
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
