#include "twonder/audio.h"

#include <poll.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/memory.h"
#include "dsp/farrow.h"

double kf_audio_rate(const kf_audio *audio)
{
    return jack_get_sample_rate(audio->process.client);
}

double kf_audio_period(const kf_audio *audio)
{
    return jack_get_buffer_size(audio->process.client) / kf_audio_rate(audio);
}

static void on_latency(jack_latency_callback_mode_t mode, void *context)
{
    kf_audio *audio = context;
    const kf_process *p = &audio->process;
    const jack_nframes_t predelay = lround(audio->predelay * kf_audio_rate(audio));
    pthread_mutex_lock(&audio->inputs_in_use);
    kf_jack_pass_latency(mode, (kf_ports){p->inputs, p->input_count},
                         (kf_ports){p->outputs, p->output_count},
                         (jack_latency_range_t){KF_FARROW_SIDE, KF_FARROW_SIDE + predelay});
    pthread_mutex_unlock(&audio->inputs_in_use);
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

static bool activate(kf_audio *audio, int outputs, kf_error *error)
{
    kf_process *p = &audio->process;
    for (; p->output_count < outputs; p->output_count++) {
        p->outputs[p->output_count] =
            kf_jack_add_port(p->client, "speaker", p->output_count, JackPortIsOutput, error);
        if (!p->outputs[p->output_count])
            return false;
    }
    jack_set_process_callback(p->client, kf_process_run, p);
    kf_jack_on_latency(p->client, on_latency, audio);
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
    pthread_mutex_init(&audio->inputs_in_use, NULL);
    audio->process.client = kf_jack_open(name, true, error);
    if (audio->process.client && activate(audio, outputs, error))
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
    kf_jack_close(p->client);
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
        p->inputs[p->input_count] =
            kf_jack_add_port(p->client, "input", p->input_count, JackPortIsInput, error);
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
    const int had = p->input_count;
    if (!audio->newest || p->next || had <= kf_engine_sources(audio->newest) ||
        pthread_mutex_trylock(&audio->inputs_in_use) != 0)
        return;
    p->input_count = kf_engine_sources(audio->newest);
    pthread_mutex_unlock(&audio->inputs_in_use);
    for (int i = had - 1; i >= p->input_count; i--)
        jack_port_unregister(p->client, p->inputs[i]);
}
