/* Times the binaural stage alone, with sound on every loudspeaker, in the thread's own CPU time. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/options.h"
#include "dsp/isa.h"
#include "tool/binaural/binaural.h"

static const double warm_up = 0.25; /* seconds, for the delay lines to fill */

typedef struct {
    const char *name;
    double turning, walking; /* degrees and metres a second */
} scenario;

/* The last is so fast that it is one cross-fade after another, which is the worst case. */
static const scenario scenarios[] = {
    {"rest", 0, 0}, {"turning", 90, 0}, {"walking", 90, 1.5}, {"jumping", 20000, 150}};

typedef struct {
    const kf_room *room;
    int rate, period;
    double seconds;
} trial;

static double cpu_time(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* On a circle of 1 m around the centre. */
static kf_head head_at(const trial *t, const scenario *s, double time)
{
    kf_listener listener = kf_listener_at(t->room->centre);
    const kf_vec3 at = kf_add(listener.centre, kf_polar(kf_degrees(s->walking * time), 0, 1));
    kf_command command;
    kf_command_init(&command, KF_LISTENER_POSITION, 0, (double[]){0, at.x, at.y}, 3);
    kf_listener_apply(&listener, &command);
    kf_command_init(&command, KF_LISTENER_ORIENTATION, 0, (double[]){s->turning * time, 10, 0}, 3);
    kf_listener_apply(&listener, &command);
    return listener.head;
}

/* Fills in the seconds that each of `count` periods took. */
static void play(const trial *t, const scenario *s, kf_binaural *binaural, double *times, int count)
{
    const int inputs = t->room->speaker_count;
    float *audio = kf_alloc((size_t)(inputs + KF_EARS) * t->period, sizeof *audio);
    float *rows[KF_MAX_SPEAKERS + KF_EARS];
    for (int i = 0; i < inputs + KF_EARS; i++)
        rows[i] = audio + i * t->period;
    for (int i = 0; i < inputs * t->period; i++)
        audio[i] = (float)sin(0.1 * i * i);
    for (int i = -(int)(warm_up * t->rate / t->period); i < count; i++) {
        const kf_head head = head_at(t, s, (double)i * t->period / t->rate);
        const double start = cpu_time();
        kf_binaural_process(binaural, &head, (const float *const *)rows, rows + inputs, t->period);
        times[KF_MAX(i, 0)] = cpu_time() - start;
    }
    free(audio);
}

static int ascending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static bool run(const trial *t, const scenario *s, kf_error *error)
{
    kf_binaural *binaural = kf_binaural_new(t->room, NULL, t->rate, error);
    if (!binaural)
        return false;
    const int count = (int)ceil(t->seconds * t->rate / t->period);
    double *times = kf_alloc(count, sizeof *times), total = 0;
    play(t, s, binaural, times, count);
    for (int i = 0; i < count; i++)
        total += times[i];
    qsort(times, count, sizeof *times, ascending);
    printf("%-10s %8.2f %9.0f %9.0f %9.0f\n", s->name, 100 * total * t->rate / count / t->period,
           1e6 * times[count / 2], 1e6 * times[(int)(0.999 * count)], 1e6 * times[count - 1]);
    free(times);
    kf_binaural_free(binaural);
    return true;
}

int main(int argc, char **argv)
{
    trial t = {.rate = 48000, .period = 256, .seconds = 5};
    const char *name = "lab";
    const kf_option options[] = {
        {0, "room", "ROOM", "the loudspeakers (lab, which is config/lab)", .text = &name},
        {'r', "rate", "HZ", "sample rate", .integer = &t.rate, .min = 8000, .max = 768000},
        {'p', "period", "FRAMES", "frames per block", .integer = &t.period, .min = 1, .max = 8192},
        {'s', "seconds", "SECONDS", "of audio per row", .number = &t.seconds, .min = 0.01,
         .max = 600},
    };
    kf_options_parse(&(kf_usage){.name = "bench_binaural",
                                 .synopsis = "[OPTION]...",
                                 .summary = "Times the binaural stage on one core.",
                                 .example = "bench_binaural --room ring:832:15",
                                 .options = options,
                                 .option_count = KF_COUNT(options)},
                     argc, argv);
    kf_error error;
    kf_room *room = kf_room_open(name, NULL, &error);
    if (!room)
        return kf_log_failure(&error);
    t.room = room;
    printf("%d channels with %s, in blocks of %d frames, which last %.0f us.\n",
           room->speaker_count, kf_isa_name(kf_isa_best()), t.period, 1e6 * t.period / t.rate);
    printf("%-10s %8s %9s %9s %9s\n", "head", "core %", "median us", "99.9% us", "worst us");
    bool ok = true;
    for (int i = 0; ok && i < KF_COUNT(scenarios); i++)
        ok = run(&t, &scenarios[i], &error);
    kf_room_free(room);
    return ok ? 0 : kf_log_failure(&error);
}
