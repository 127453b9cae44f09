/* Times the engine alone, for each scenario, size and kernel, in the thread's own CPU time. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/options.h"
#include "base/text.h"
#include "engine/engine.h"
#include "pan/probe.h"
#include "scene/describe.h"

enum { RATE = 48000 };

static const double warm_up = 0.25; /* seconds, for the delay lines to fill */

typedef struct {
    const char *name;
    double speed;         /* m/s along each source's circle */
    double interval;      /* seconds between positions */
    bool glides;          /* each position comes with a duration */
    bool whole_state;     /* and with every other property, as when a project opens */
    const char *setup[4]; /* commands */
} scenario;

static const scenario scenarios[] = {
    {"rest", 0, .interval = INFINITY},
    {"moving", 2, 0.25, .glides = true},
    {"streamed", 2, .interval = 1.0 / 60},
    {"jumping", 20, .interval = 0.25},
    {"loading", 20, 0.25, .whole_state = true},
    {"delft", 2, 0.25, true, .setup = {"/wfs/law delft", "/wfs/prefilter 1"}},
    {"vbap", 2, 0.25, true, .setup = {"/source/method all vbap"}},
    {"ambisonics", 2, 0.25, true, .setup = {"/source/method all ambisonics"}},
    {"distance", 2, 0.25, true,
     .setup = {"/source/method all vbap", "/source/distance all 1", "/source/air all 5000",
               "/source/wall/mix all 0.5"}},
    {"dbap", 2, 0.25, true, .setup = {"/source/method all dbap"}},
    {"dbap-hull", 2, 0.25, true, .setup = {"/source/method all dbap", "/dbap/hull 1"}},
};

typedef struct {
    int sources, speakers;
} size;

static const size sizes[] = {{16, 64}, {64, 208}, {64, 832}, {250, 500}, {256, 832}};

typedef struct {
    const scenario *scenario;
    size size;
    kf_isa isa;
    int period;
    double seconds;
    bool paced;
} trial;

/* A square with a loudspeaker every 0.1 m, facing inwards. */
static kf_room *square_room(int speakers)
{
    kf_room *room = kf_room_new();
    const int per_wall = speakers / 4;
    const double half = 0.05 * per_wall;
    const kf_vec3 normals[] = {{0, 1, 0}, {-1, 0, 0}, {0, -1, 0}, {1, 0, 0}};
    kf_vec3 corners[4];
    for (int wall = 0; wall < 4; wall++) {
        const kf_vec3 n = normals[wall], along = {n.y, -n.x, 0};
        corners[wall] = kf_add(kf_scale(kf_add(n, along), -half), (kf_vec3){0, 0, 2});
        for (int i = 0; i < per_wall; i++) {
            const kf_vec3 at = kf_add(corners[wall], kf_scale(along, 0.1 * i + 0.05));
            kf_room_add_speaker(room, (kf_speaker){.position = at, .normal = n, .slope_cosine = 1},
                                NULL);
        }
    }
    kf_room_set_polygon(room, corners, 4);
    return room;
}

/* Sources circle the centre: a quarter of them inside the room, and the others outside. */
static kf_vec3 position_of(const trial *t, int source, double time)
{
    const double half = 0.05 * t->size.speakers / 4;
    const double radius = source % 4 ? 1.5 * half + 0.37 * (source % 13) : 0.8 * half;
    const double angle = 2.4 * source + t->scenario->speed * time / radius;
    return (kf_vec3){radius * cos(angle), radius * sin(angle), 1.7};
}

static void post_defaults(kf_engine *engine, int id, double time)
{
    static const kf_scene scene;
    KF_EACH_PROPERTY (op, KF_OF_SOURCE) {
        kf_command command;
        kf_scene_default(&scene, op, &command);
        command.id = id;
        if (op != KF_SOURCE_ACTIVATE && kf_op_is(op, KF_AUDIBLE))
            kf_engine_post(engine, &command, time);
    }
}

static void post_positions(const trial *t, kf_engine *engine, double time, double duration)
{
    for (int i = 0; i < t->size.sources; i++) {
        const kf_vec3 p = position_of(t, i, time + duration);
        if (t->scenario->whole_state)
            post_defaults(engine, i, time);
        kf_command command;
        kf_command_init(&command, KF_SOURCE_POSITION, i, (double[]){p.x, p.y, p.z}, 3);
        command.time = time;
        command.duration = duration;
        kf_engine_post(engine, &command, time);
    }
    kf_engine_commit(engine);
}

/* False after the last one. */
static bool setup_command(const trial *t, int index, kf_command *command)
{
    if (index == KF_COUNT(t->scenario->setup) || !t->scenario->setup[index])
        return false;
    char line[KF_MAX_TEXT];
    kf_text_copy(line, sizeof line, t->scenario->setup[index]);
    return kf_command_parse_line(command, line, t->size.sources, NULL);
}

/* The mean number of source and loudspeaker pairs whose gain is not 0. */
static double sounding_pairs(const trial *t, const kf_room *room)
{
    enum { MOMENTS = 32 };
    static kf_scene scene;
    static kf_source source;
    kf_command command;
    kf_scene_init(&scene, &source, 1, kf_room_defaults(room));
    for (int i = 0; setup_command(t, i, &command); i++)
        kf_scene_apply(&scene, &command);
    kf_probe *probe = kf_probe_new(room, NULL);
    int pairs = 0;
    for (int n = 0; n < MOMENTS * t->size.sources && probe; n++) {
        const double time = warm_up + t->seconds * (n % MOMENTS) / MOMENTS;
        const kf_feed *feed =
            kf_probe_pan(probe, &scene, &source, (kf_pose){position_of(t, n / MOMENTS, time), 0});
        for (int layer = 0; layer < feed->layers; layer++)
            for (int i = 0; i < room->speaker_count; i++)
                pairs += feed->gain[layer][i] != 0;
    }
    kf_probe_free(probe);
    return (double)pairs / MOMENTS;
}

static double cpu_time(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Fills in the seconds that each of `count` periods took. */
static void play(const trial *t, kf_engine *engine, double *times, int count)
{
    const int channels = t->size.sources + t->size.speakers;
    float *audio = kf_alloc((size_t)channels * t->period, sizeof *audio);
    float *buffers[KF_MAX_SOURCES + KF_MAX_SPEAKERS];
    for (int i = 0; i < channels; i++)
        buffers[i] = audio + i * t->period;
    for (int i = 0; i < t->size.sources * t->period; i++)
        audio[i] = (float)sin(0.1 * i * i);

    kf_command command;
    for (int i = 0; setup_command(t, i, &command); i++)
        kf_engine_post(engine, &command, 0);
    post_positions(t, engine, 0, 0);
    const int skipped = (int)(warm_up * RATE / t->period);
    double next = t->scenario->speed > 0 ? 0 : INFINITY;
    for (int i = -skipped; i < count; i++) {
        while (next < (double)(i + skipped + 1) * t->period / RATE) {
            post_positions(t, engine, next, t->scenario->glides ? t->scenario->interval : 0);
            next += t->scenario->interval;
        }
        if (t->paced)
            nanosleep(&(struct timespec){.tv_nsec = 1000000000L * t->period / RATE}, NULL);
        const double start = cpu_time();
        kf_engine_process(engine, (const float *const *)buffers, buffers + t->size.sources,
                          t->period);
        times[KF_MAX(i, 0)] = cpu_time() - start;
    }
    free(audio);
}

static int ascending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static void report(const trial *t, const char *name, double pairs, double *times, int count)
{
    double total = 0;
    for (int i = 0; i < count; i++)
        total += times[i];
    qsort(times, count, sizeof *times, ascending);
    const double frames = (double)count * t->period;
    printf("%-27s %7.0f %8.2f %8.3f %9.0f %9.0f %9.0f\n", name, pairs, 100 * total * RATE / frames,
           1e9 * total / (frames * pairs), 1e6 * times[count / 2],
           1e6 * times[(int)(0.999 * count)], 1e6 * times[count - 1]);
    fflush(stdout);
}

static bool run(const trial *t, const char *only, kf_error *error)
{
    char name[64];
    snprintf(name, sizeof name, "%dx%d/%s/%s", t->size.sources, t->size.speakers, t->scenario->name,
             kf_isa_name(t->isa));
    /* The plain kernel is a reference that no processor gets, and takes minutes. */
    if (!kf_isa_available(t->isa) || !strstr(name, only) ||
        (t->isa == KF_ISA_PLAIN && !strstr(only, "plain")))
        return true;
    kf_room *room = square_room(t->size.speakers);
    kf_engine_settings settings = kf_engine_defaults(room, t->size.sources, RATE);
    settings.isa = t->isa;
    kf_engine *engine = kf_engine_create(room, &settings, error);
    const bool created = engine != NULL;
    if (created) {
        const int count = (int)ceil(t->seconds * RATE / t->period);
        double *times = kf_alloc(count, sizeof *times);
        play(t, engine, times, count);
        report(t, name, sounding_pairs(t, room), times, count);
        free(times);
    }
    kf_engine_free(engine);
    kf_room_free(room);
    return created;
}

int main(int argc, char **argv)
{
    trial t = {.period = 128, .seconds = 3};
    const char *only = "";
    const kf_option options[] = {
        {'p', "period", "FRAMES", "frames per block", .integer = &t.period, .min = 1, .max = 8192},
        {'s', "seconds", "SECONDS", "of audio per row", .number = &t.seconds, .min = 0.01,
         .max = 600},
        {0, "paced", NULL, "sleep for a period between blocks, so that caches cool as they do live",
         .flag = &t.paced},
        {'o', "only", "TEXT", "rows whose name has this in it; \"plain\" times the reference",
         .text = &only},
    };
    kf_options_parse(&(kf_usage){.name = "bench_engine",
                                 .synopsis = "[OPTION]...",
                                 .summary = "Times the engine at 48 kHz on one core.",
                                 .example = "bench_engine --only 64x208/moving",
                                 .options = options,
                                 .option_count = KF_COUNT(options)},
                     argc, argv);

    printf("Blocks of %d frames, which last %.0f us; ns are per sounding pair and sample.\n",
           t.period, 1e6 * t.period / RATE);
    printf("%-27s %7s %8s %8s %9s %9s %9s\n", "sources x loudspeakers", "pairs", "core %", "ns",
           "median us", "99.9% us", "worst us");
    kf_error error;
    for (int s = 0; s < KF_COUNT(sizes); s++) {
        t.size = sizes[s];
        for (t.scenario = scenarios; t.scenario < scenarios + KF_COUNT(scenarios); t.scenario++)
            for (t.isa = 0; t.isa < KF_ISA_COUNT; t.isa++)
                if (!run(&t, only, &error))
                    return kf_log_failure(&error);
    }
    return 0;
}
