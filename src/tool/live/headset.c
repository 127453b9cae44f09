#include "tool/live/headset.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/queue.h"

enum { QUEUE_BYTES = 1 << 16 };

static const double fade_time = 0.03, release_time = 0.2; /* seconds */

struct kf_headset {
    jack_client_t *client;
    jack_port_t *inputs[KF_MAX_SPEAKERS], *outputs[KF_EARS];
    int count;
    double rate;
    kf_binaural *binaural;
    kf_pool pool;
    kf_queue heads;
    bool active;

    /* The audio thread's. */
    const float *buffers[KF_MAX_SPEAKERS];
    kf_head head;
    double gain, fade, fade_step;
    double peak, release; /* the limiter's: at least 1, and its decay per frame */

    atomic_bool stopping, silent, lost;
};

/* One gain for both ears keeps the direction. It drops at once, so nothing exceeds full scale. */
static void limit(kf_headset *h, float *const *out, int frames)
{
    const double step = h->stopping ? h->fade_step : 0;
    for (int i = 0; i < frames; i++) {
        h->fade -= step;
        const double gain = h->gain * kf_ease((float)h->fade);
        const double left = gain * out[KF_LEFT][i], right = gain * out[KF_RIGHT][i];
        h->peak = fmax(fmax(h->peak * h->release, 1), fmax(fabs(left), fabs(right)));
        out[KF_LEFT][i] = (float)(left / h->peak);
        out[KF_RIGHT][i] = (float)(right / h->peak);
    }
}

static int process(jack_nframes_t frames, void *headset)
{
    kf_headset *h = headset;
    h->silent = h->fade <= 0; /* told a cycle late, when the last of the sound has left */
    for (const kf_head *head; (head = kf_queue_peek(&h->heads)); kf_queue_pop(&h->heads))
        h->head = *head;
    for (int i = 0; i < h->count; i++)
        h->buffers[i] = jack_port_get_buffer(h->inputs[i], frames);
    float *const out[] = {jack_port_get_buffer(h->outputs[KF_LEFT], frames),
                          jack_port_get_buffer(h->outputs[KF_RIGHT], frames)};
    kf_binaural_process(h->binaural, &h->head, h->buffers, out, (int)frames);
    limit(h, out, (int)frames);
    return 0;
}

static void on_latency(jack_latency_callback_mode_t mode, void *headset)
{
    const kf_headset *h = headset;
    const jack_nframes_t added = kf_binaural_latency(h->binaural);
    kf_jack_pass_latency(mode, (kf_ports){h->inputs, h->count}, (kf_ports){h->outputs, KF_EARS},
                         (jack_latency_range_t){added, added});
}

static void on_shutdown(void *headset)
{
    ((kf_headset *)headset)->lost = true;
}

static bool add_ports(kf_headset *h, kf_error *error)
{
    static const char *const names[] = {[KF_LEFT] = "left", [KF_RIGHT] = "right"};
    bool ok = true;
    for (int ear = 0; ok && ear < KF_EARS; ear++) {
        h->outputs[ear] =
            jack_port_register(h->client, names[ear], JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0);
        ok = h->outputs[ear];
    }
    for (int i = 0; ok && i < h->count; i++) {
        h->inputs[i] = kf_jack_add_port(h->client, "input", i, JackPortIsInput, NULL);
        ok = h->inputs[i];
    }
    return ok || kf_fail(error, "JACK has no room for %d more ports: raise its limit with jackd -p",
                         h->count + KF_EARS);
}

static bool set_up(kf_headset *h, const kf_room *room, const char *sofa, kf_error *error)
{
    h->rate = jack_get_sample_rate(h->client);
    h->fade_step = 1 / (fade_time * h->rate);
    h->release = exp(-1 / (release_time * h->rate));
    h->binaural = kf_binaural_new(room, sofa, h->rate, error);
    if (!h->binaural || !add_ports(h, error))
        return false;
    kf_queue_init(&h->heads, QUEUE_BYTES, &h->pool);
    if (h->pool.failed)
        return kf_fail(error, "out of memory");
    jack_set_process_callback(h->client, process, h);
    kf_jack_on_latency(h->client, on_latency, h);
    jack_on_shutdown(h->client, on_shutdown, h);
    h->active = jack_activate(h->client) == 0;
    return h->active || kf_fail(error, "JACK refuses to start the client");
}

kf_headset *kf_headset_open(const kf_room *room, const kf_headset_settings *settings,
                            kf_error *error)
{
    kf_headset *h = kf_alloc(1, sizeof *h);
    h->count = room->speaker_count;
    h->head = kf_listener_at(room->centre).head;
    h->gain = pow(10, settings->gain / 20);
    h->fade = h->peak = 1;
    h->client = kf_jack_open(settings->name, true, error);
    if (h->client && set_up(h, room, settings->sofa, error))
        return h;
    kf_headset_close(h);
    return NULL;
}

void kf_headset_close(kf_headset *h)
{
    if (!h)
        return;
    h->stopping = true;
    for (const double end = kf_now() + 1; h->active && !h->silent && !h->lost && kf_now() < end;)
        poll(NULL, 0, 2);
    kf_jack_close(h->client);
    kf_binaural_free(h->binaural);
    kf_pool_free(&h->pool);
    free(h);
}

bool kf_headset_move(kf_headset *h, const kf_head *head)
{
    kf_head *record = kf_queue_stage(&h->heads, sizeof *record);
    if (!record)
        return false;
    *record = *head;
    kf_queue_commit(&h->heads);
    return true;
}

bool kf_headset_plug_in(kf_headset *h, kf_error *error)
{
    const char **ports = jack_get_ports(h->client, NULL, JACK_DEFAULT_AUDIO_TYPE,
                                        JackPortIsPhysical | JackPortIsInput);
    bool ok = (ports && ports[0] && ports[1]) ||
              kf_fail(error, "JACK has no two playback ports; connect left and right yourself");
    for (int ear = 0; ok && ear < KF_EARS; ear++) {
        const int status = jack_connect(h->client, jack_port_name(h->outputs[ear]), ports[ear]);
        ok = status == 0 || status == EEXIST ||
             kf_fail(error, "cannot connect to the JACK port %s", ports[ear]);
    }
    jack_free((void *)ports);
    return ok;
}

bool kf_headset_check(const kf_headset *h, kf_error *error)
{
    return kf_jack_check(h->client, h->lost, h->rate, error);
}

jack_client_t *kf_headset_client(const kf_headset *h)
{
    return h->client;
}

jack_port_t *const *kf_headset_inputs(const kf_headset *h)
{
    return h->inputs;
}
