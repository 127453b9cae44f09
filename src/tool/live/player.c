#include "tool/live/player.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/limits.h"
#include "base/log.h"
#include "base/maths.h"
#include "base/queue.h"
#include "jack/client.h"
#include "tool/common/sound_in.h"

enum { CHUNK = 1024, CHUNKS_PER_FEED = 16, RING_SECONDS = 2 };

static const float fade_time = 0.05F; /* seconds */

typedef struct {
    int frames;
    float samples[]; /* CHUNK for each channel */
} chunk;

struct kf_player {
    jack_client_t *client;
    jack_port_t *ports[KF_MAX_SOURCES];
    int channels;
    double rate;
    kf_pool pool;
    kf_queue ring;

    const kf_words *inputs;
    kf_sound_in *sound;
    long long least, expected, fed; /* frames of one round */
    atomic_llong length;            /* headers can be wrong, so only a loop relies on them */
    bool loop;

    /* The audio thread's, once it is playing. */
    long long position; /* negative before the start */
    int taken;          /* frames of the oldest chunk */
    float fade;
    float *buffers[KF_MAX_SOURCES];

    _Atomic double origin; /* on JACK's clock */
    atomic_bool playing, stopping, silent, done, lost;
    atomic_int dropouts;
};

static void take(kf_player *p, float *const *out, int frames)
{
    int at = (int)KF_MIN(frames, KF_MAX(-p->position, 0));
    p->position += at;
    for (const chunk *c; at < frames && (c = kf_queue_peek(&p->ring));) {
        const int count = KF_MIN(frames - at, c->frames - p->taken);
        for (int i = 0; i < p->channels; i++)
            memcpy(out[i] + at, c->samples + (size_t)i * CHUNK + p->taken, count * sizeof(float));
        at += count;
        p->position += count;
        p->taken += count;
        if (p->taken == c->frames) {
            p->taken = 0;
            kf_queue_pop(&p->ring);
        }
    }
    if (!p->loop && p->position >= p->length)
        p->position += frames - at;
    else if (at < frames)
        p->dropouts++;
}

static int process(jack_nframes_t frames, void *player)
{
    kf_player *p = player;
    float **out = p->buffers;
    for (int i = 0; i < p->channels; i++)
        out[i] = memset(jack_port_get_buffer(p->ports[i], frames), 0, frames * sizeof(float));
    /* Both are told a cycle late, when the renderers have had the last of the sound. */
    p->silent = p->fade <= 0;
    if (!p->playing || p->silent)
        return 0;
    p->done = !p->loop && p->position >= p->length;
    p->origin = kf_jack_cycle_start(p->client) - (double)p->position / p->rate;
    take(p, out, (int)frames);
    if (p->stopping) {
        const float step = 1 / (fade_time * (float)p->rate);
        for (int channel = 0; channel < p->channels; channel++)
            for (jack_nframes_t i = 0; i < frames; i++)
                out[channel][i] *= kf_ease(p->fade - (float)i * step);
        p->fade -= (float)frames * step;
    }
    return 0;
}

static void on_shutdown(void *player)
{
    ((kf_player *)player)->lost = true;
}

static bool set_up(kf_player *p, double seconds, kf_error *error)
{
    p->rate = jack_get_sample_rate(p->client);
    p->sound = kf_sound_in_open(p->inputs, p->rate, error);
    if (!p->sound)
        return false;
    p->channels = kf_sound_in_channels(p->sound);
    if (p->channels > KF_MAX_SOURCES)
        return kf_fail(error, "expected at most %d channels, not %d", KF_MAX_SOURCES, p->channels);
    p->least = llround(seconds * p->rate);
    p->expected = KF_MAX((long long)kf_sound_in_frames(p->sound), p->least);
    p->length = p->loop ? p->expected : INT64_MAX;
    size_t capacity = 1;
    while ((double)capacity < RING_SECONDS * p->rate * p->channels * sizeof(float))
        capacity *= 2;
    kf_queue_init(&p->ring, capacity, &p->pool);
    if (p->pool.failed)
        return kf_fail(error, "there is not enough memory for %d channels", p->channels);
    for (int i = 0; i < p->channels; i++) {
        p->ports[i] = kf_jack_add_port(p->client, "output", i, JackPortIsOutput, error);
        if (!p->ports[i])
            return false;
    }
    jack_set_process_callback(p->client, process, p);
    jack_on_shutdown(p->client, on_shutdown, p);
    return jack_activate(p->client) == 0 || kf_fail(error, "JACK refuses to start the client");
}

kf_player *kf_player_open(const char *name, const kf_words *inputs, double seconds, bool loop,
                          kf_error *error)
{
    kf_player *p = kf_alloc(1, sizeof *p);
    p->inputs = inputs;
    p->loop = loop;
    p->fade = 1;
    p->origin = NAN;
    p->client = kf_jack_open(name, true, error);
    if (p->client && set_up(p, seconds, error))
        return p;
    kf_player_close(p);
    return NULL;
}

void kf_player_close(kf_player *p)
{
    if (!p)
        return;
    p->stopping = true;
    for (const double limit = kf_now() + 1;
         p->playing && !p->silent && !p->lost && kf_now() < limit;)
        poll(NULL, 0, 2);
    if (p->dropouts)
        kf_log("the files were read too slowly for %d periods", p->dropouts);
    kf_jack_close(p->client);
    if (p->sound)
        kf_sound_in_close(p->sound);
    kf_pool_free(&p->pool);
    free(p);
}

int kf_player_channels(const kf_player *p)
{
    return p->channels;
}

double kf_player_seconds(const kf_player *p)
{
    return (double)p->expected / p->rate;
}

static bool connect_to(kf_player *p, const char *client, kf_error *error)
{
    for (int i = 0; i < p->channels; i++) {
        char port[512];
        snprintf(port, sizeof port, "%s:input%d", client, i + 1);
        const int status = jack_connect(p->client, jack_port_name(p->ports[i]), port);
        if (status != 0 && status != EEXIST)
            return kf_fail(error, "cannot connect to the JACK port %s", port);
    }
    return true;
}

bool kf_player_connect(kf_player *p, const kf_words *clients, kf_error *error)
{
    bool ok = true, any = false;
    for (int i = 0; ok && i < clients->count; i++)
        ok = connect_to(p, clients->words[i], error);
    if (clients->count)
        return ok;
    const char **ports = jack_get_ports(p->client, ":speaker1$", NULL, JackPortIsOutput);
    for (int i = 0; ok && ports && ports[i]; i++) {
        char client[256], input[512];
        snprintf(client, sizeof client, "%.*s", (int)(strrchr(ports[i], ':') - ports[i]), ports[i]);
        snprintf(input, sizeof input, "%s:input1", client);
        if (jack_port_by_name(p->client, input)) {
            any = true;
            ok = connect_to(p, client, error);
        }
    }
    jack_free((void *)ports);
    return ok && (any || kf_fail(error, "no renderer is on this JACK server; start twonder, or "
                                        "use --to or --no-connect"));
}

static bool rewind_sound(kf_player *p, kf_error *error)
{
    kf_sound_in_close(p->sound);
    p->sound = kf_sound_in_open(p->inputs, p->rate, error);
    p->fed = 0;
    return p->sound && (kf_sound_in_channels(p->sound) == p->channels ||
                        kf_fail(error, "the files have changed their number of channels"));
}

bool kf_player_feed(kf_player *p, kf_error *error)
{
    if (!kf_jack_check(p->client, p->lost, p->rate, error))
        return false;
    const size_t size = (size_t)p->channels * CHUNK * sizeof(float);
    /* A little at a time, since the caller has commands to send. */
    for (int n = 0; n < CHUNKS_PER_FEED || !p->playing; n++) {
        if (p->fed == p->length && p->loop && !rewind_sound(p, error))
            return false;
        chunk *c = p->fed < p->length ? kf_queue_stage(&p->ring, sizeof *c + size) : NULL;
        if (!c)
            break;
        c->frames = (int)KF_MIN(CHUNK, p->length - p->fed);
        memset(c->samples, 0, size);
        float *channels[KF_MAX_SOURCES];
        for (int i = 0; i < p->channels; i++)
            channels[i] = c->samples + (size_t)i * CHUNK;
        const int got = kf_sound_in_read(p->sound, channels, c->frames, error);
        if (got < 0)
            return false;
        if (got < c->frames && p->length == INT64_MAX)
            p->length = KF_MAX(p->fed + got, p->least);
        p->fed += c->frames;
        kf_queue_commit(&p->ring);
    }
    return true;
}

void kf_player_start(kf_player *p, double seconds)
{
    p->position = -llround(seconds * p->rate);
    p->playing = true;
}

double kf_player_origin(const kf_player *p)
{
    return p->origin + kf_now() - kf_jack_time();
}

bool kf_player_done(const kf_player *p)
{
    return p->done;
}
