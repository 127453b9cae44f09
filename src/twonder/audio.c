#include "twonder/audio.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/memory.h"
#include "dsp/farrow.h"

enum { CLOSING_SECONDS = 20 };

double kf_audio_rate(const kf_audio *audio)
{
    return jack_get_sample_rate(audio->process.client);
}

double kf_audio_period(const kf_audio *audio)
{
    return jack_get_buffer_size(audio->process.client) / kf_audio_rate(audio);
}

/* Every input reaches every output: the latency that comes in is passed on, with ours added. */
static void on_latency(jack_latency_callback_mode_t mode, void *context)
{
    const kf_audio *audio = context;
    const kf_process *p = &audio->process;
    const bool forward = mode == JackCaptureLatency;
    const int inputs = p->input_count;
    jack_latency_range_t all = {UINT32_MAX, 0};
    for (int i = 0; i < (forward ? inputs : p->output_count); i++) {
        jack_latency_range_t one;
        jack_port_get_latency_range(forward ? p->inputs[i] : p->outputs[i], mode, &one);
        if (one.max > 0)
            all = (jack_latency_range_t){KF_MIN(all.min, one.min), KF_MAX(all.max, one.max)};
    }
    all.min = KF_MIN(all.min, all.max) + KF_FARROW_SIDE;
    all.max += KF_FARROW_SIDE + (jack_nframes_t)lround(audio->predelay * kf_audio_rate(audio));
    for (int i = 0; i < (forward ? p->output_count : inputs); i++)
        jack_port_set_latency_range(forward ? p->outputs[i] : p->inputs[i], mode, &all);
}

static void on_shutdown(void *audio)
{
    ((kf_audio *)audio)->lost = true;
}

static int on_xrun(void *audio)
{
    ((kf_audio *)audio)->xruns++;
    return 0;
}

static void on_port(jack_port_id_t port, int added, void *audio)
{
    (void)port, (void)added;
    ((kf_audio *)audio)->graph_changes++;
}

static void on_connection(jack_port_id_t from, jack_port_id_t to, int made, void *audio)
{
    (void)to;
    on_port(from, made, audio);
}

static void on_freewheel(int starting, void *audio)
{
    ((kf_audio *)audio)->process.freewheeling = starting;
}

/* libjack's own messages are many and speak of its internals; ours say what to do. */
static void ignore(const char *message)
{
    (void)message;
}

static jack_port_t *add_port(kf_process *p, const char *stem, int index, unsigned long direction,
                             kf_error *error)
{
    char name[32];
    snprintf(name, sizeof name, "%s%d", stem, index + 1);
    jack_port_t *port = jack_port_register(p->client, name, JACK_DEFAULT_AUDIO_TYPE, direction, 0);
    if (!port)
        kf_error_set(error,
                     "JACK has no room for the port %s: raise its limit with jackd -p, or split "
                     "the loudspeakers over more renderers",
                     name);
    return port;
}

static bool connect_to_server(kf_process *p, const char *name, kf_error *error)
{
    jack_set_error_function(ignore);
    jack_set_info_function(ignore);
    if (snprintf(NULL, 0, "%s", name) >= jack_client_name_size() - 1)
        return kf_fail(error, "the JACK name \"%s\" is too long", name);
    jack_status_t status = 0;
    p->client = jack_client_open(name, JackNoStartServer | JackUseExactName, &status);
    if (p->client)
        return true;
    if (status & JackNameNotUnique || (status & JackServerError && !(status & JackServerFailed)))
        return kf_fail(
            error, "JACK refuses the name \"%s\"; if it is taken, choose another with -j", name);
    return kf_fail(error, "no JACK server is running");
}

static bool activate(kf_audio *audio, int outputs, kf_error *error)
{
    kf_process *p = &audio->process;
    for (; p->output_count < outputs; p->output_count++) {
        p->outputs[p->output_count] =
            add_port(p, "speaker", p->output_count, JackPortIsOutput, error);
        if (!p->outputs[p->output_count])
            return false;
    }
    jack_set_process_callback(p->client, kf_process_run, p);
    jack_set_latency_callback(p->client, on_latency, audio);
    jack_set_xrun_callback(p->client, on_xrun, audio);
    jack_set_freewheel_callback(p->client, on_freewheel, audio);
    jack_set_port_registration_callback(p->client, on_port, audio);
    jack_set_port_connect_callback(p->client, on_connection, audio);
    jack_on_shutdown(p->client, on_shutdown, audio);
    return jack_activate(p->client) == 0 || kf_fail(error, "JACK refuses to start the client");
}

kf_audio *kf_audio_open(const char *name, int outputs, double predelay, kf_error *error)
{
    kf_audio *audio = kf_alloc(1, sizeof *audio);
    audio->predelay = predelay;
    if (connect_to_server(&audio->process, name, error) && activate(audio, outputs, error))
        return audio;
    kf_audio_close(audio);
    return NULL;
}

void kf_audio_close(kf_audio *audio)
{
    if (!audio)
        return;
    kf_process *p = &audio->process;
    p->stopping = true;
    for (const double limit = kf_now() + 1;
         audio->newest && !p->silent && !audio->lost && kf_now() < limit;)
        poll(NULL, 0, 2);
    /* Closing can hang once the server has died. Better to be ended, and then restarted. */
    alarm(CLOSING_SECONDS);
    if (p->client)
        jack_client_close(p->client);
    alarm(0);
    kf_engine_free(p->engine);
    kf_engine_free(p->next);
    kf_engine_free(p->retired);
    free(audio);
}

bool kf_audio_play(kf_audio *audio, kf_engine *engine, kf_error *error)
{
    kf_process *p = &audio->process;
    kf_engine_free(atomic_exchange(&p->next, engine));
    audio->newest = engine;
    for (; p->input_count < kf_engine_sources(engine); p->input_count++) {
        p->inputs[p->input_count] = add_port(p, "input", p->input_count, JackPortIsInput, error);
        if (!p->inputs[p->input_count])
            return false;
    }
    jack_recompute_total_latencies(p->client);
    return true;
}

void kf_audio_tidy(kf_audio *audio)
{
    kf_process *p = &audio->process;
    kf_engine_free(atomic_exchange(&p->retired, NULL));
    while (audio->newest && !p->next && p->input_count > kf_engine_sources(audio->newest))
        jack_port_unregister(p->client, p->inputs[--p->input_count]);
}
