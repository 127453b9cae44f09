/* Loops a signal into JACK ports and records others, sample-aligned, until SIGTERM.
 *
 *   probe NAME SHARED PORT... -- PORT...
 *
 * SHARED is a file that probe.py lays out as `struct shared` and reads while it is written.
 * Player and recorder are separate clients, so the graph has no cycle and adds no delay. */
#include <fcntl.h>
#include <jack/jack.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

enum { MAX_PORTS = 2048, CONNECT_ATTEMPTS = 2000 };

struct shared {
    _Atomic int64_t recorded; /* frames so far; frame t plays the signal at t % length */
    int64_t rate;
    int64_t rows, length; /* of the signal; the i-th port is fed row i % rows */
    int64_t capacity;     /* frames in each recorded port's ring; 0 only counts them */
    float samples[];      /* the signal's rows, then the rings */
};

struct probe {
    struct shared *shared;
    jack_port_t *played[MAX_PORTS], *recorded[MAX_PORTS];
    int recorded_count;
    int64_t frames_played;
    atomic_bool connected, rolling;
};

static _Noreturn void die(const char *what, const char *detail)
{
    (void)fprintf(stderr, "probe: %s %s\n", what, detail);
    _exit(1);
}

static int64_t least(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static int play(jack_nframes_t frames, void *context)
{
    struct probe *probe = context;
    const struct shared *shared = probe->shared;
    const bool rolling = probe->connected;
    for (int64_t row = 0; row < shared->rows; row++) {
        const float *loop = shared->samples + row * shared->length;
        float *out = jack_port_get_buffer(probe->played[row], frames);
        for (jack_nframes_t i = 0; i < frames; i++)
            out[i] = rolling ? loop[(probe->frames_played + i) % shared->length] : 0.0F;
    }
    if (rolling) {
        probe->frames_played += frames;
        probe->rolling = true;
    }
    return 0;
}

static int record(jack_nframes_t frames, void *context)
{
    struct probe *probe = context;
    struct shared *shared = probe->shared;
    if (!probe->rolling)
        return 0;
    for (int port = 0; shared->capacity > 0 && port < probe->recorded_count; port++) {
        float *ring = shared->samples + shared->rows * shared->length + port * shared->capacity;
        const float *in = jack_port_get_buffer(probe->recorded[port], frames);
        const int64_t at = shared->recorded % shared->capacity;
        const size_t head = (size_t)least(frames, shared->capacity - at);
        memcpy(ring + at, in, head * sizeof *in);
        memcpy(ring, in + head, (frames - head) * sizeof *in);
    }
    shared->recorded += frames;
    return 0;
}

static struct shared *map_shared(const char *path)
{
    const int file = open(path, O_RDWR | O_CLOEXEC);
    if (file < 0)
        die("cannot open", path);
    const size_t size = (size_t)lseek(file, 0, SEEK_END);
    struct shared *shared = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (shared == MAP_FAILED || shared->rows < 1 || shared->rows > MAX_PORTS)
        die("cannot use", path);
    close(file);
    return shared;
}

static jack_client_t *open_client(const char *name, const char *role, JackProcessCallback process,
                                  struct probe *probe)
{
    char full_name[64];
    (void)snprintf(full_name, sizeof full_name, "%s-%s", name, role);
    jack_client_t *client = jack_client_open(full_name, JackNoStartServer, NULL);
    if (!client || jack_set_process_callback(client, process, probe))
        die("no JACK server for", full_name);
    return client;
}

static void activate(jack_client_t *client, jack_port_t **ports, int64_t count, unsigned long flags)
{
    for (int i = 0; i < count; i++) {
        char name[16];
        (void)snprintf(name, sizeof name, "%d", i + 1);
        ports[i] = jack_port_register(client, name, JACK_DEFAULT_AUDIO_TYPE, flags, 0);
        if (!ports[i])
            die("cannot register port", name);
    }
    if (jack_activate(client))
        die("cannot activate", jack_get_client_name(client));
}

static void pause_briefly(void)
{
    nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
}

/* Tries for a while, because a client's ports are listed before it is active. */
static void connect_ports(jack_client_t *client, const char *from, const char *to)
{
    for (int attempt = 0; jack_connect(client, from, to); attempt++) {
        if (attempt == CONNECT_ATTEMPTS)
            die("cannot connect to", to);
        pause_briefly();
    }
}

int main(int argc, char **argv)
{
    int split = 3;
    while (split < argc && strcmp(argv[split], "--") != 0)
        split++;
    struct probe probe = {.recorded_count = argc - split - 1};
    if (probe.recorded_count < 1 || probe.recorded_count > MAX_PORTS)
        die("usage:", "NAME SHARED PORT... -- PORT...");
    probe.shared = map_shared(argv[2]);

    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTERM);
    sigprocmask(SIG_BLOCK, &stop, NULL); /* before JACK's threads, which inherit the mask */

    jack_client_t *player = open_client(argv[1], "play", play, &probe);
    jack_client_t *recorder = open_client(argv[1], "record", record, &probe);
    probe.shared->rate = jack_get_sample_rate(player);
    activate(player, probe.played, probe.shared->rows, JackPortIsOutput);
    activate(recorder, probe.recorded, probe.recorded_count, JackPortIsInput);
    for (int i = 0; i < split - 3; i++)
        connect_ports(player, jack_port_name(probe.played[i % probe.shared->rows]), argv[3 + i]);
    for (int i = 0; i < probe.recorded_count; i++)
        connect_ports(recorder, argv[split + 1 + i], jack_port_name(probe.recorded[i]));
    /* Connections take effect in a later cycle, and in their order. */
    for (int attempt = 0; !jack_port_connected(probe.recorded[probe.recorded_count - 1]);
         attempt++) {
        if (attempt == CONNECT_ATTEMPTS)
            die("lost", argv[argc - 1]);
        pause_briefly();
    }
    probe.connected = true;

    int received = 0;
    sigwait(&stop, &received);
    jack_client_close(recorder);
    jack_client_close(player);
    return 0;
}
