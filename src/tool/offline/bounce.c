/* klangfeld bounce: sound files and a score in, the loudspeakers' signals out. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/daemon.h"
#include "base/log.h"
#include "base/maths.h"
#include "tool/common/sound_in.h"
#include "tool/common/sound_out.h"
#include "tool/offline/delivery.h"
#include "tool/offline/director.h"
#include "tool/offline/ensemble.h"
#include "tool/tool.h"

static const char name[] = "klangfeld bounce";
static const double ringing_time = 1;    /* seconds that filters get to die away */
static const double progress_time = 0.2; /* seconds between two looks at the progress */

typedef struct {
    kf_words operands, inputs;
    const char *output, *project, *centre, *format, *sofa;
    kf_signal signal;
    int snapshot, rate, jobs, order;
    double predelay, max_distance;
    bool split;
} flags;

typedef struct {
    kf_room *room;
    kf_score *score;
    kf_project *project;
    kf_sound_in *in;
    kf_director *director;
    kf_ensemble *ensemble;
    kf_delivery *delivery;
    kf_sound_out *out;
    double rate;
    int64_t tail; /* frames that sound can last beyond the input */
} bounce;

static void parse(flags *f, int argc, char **argv)
{
    const kf_option options[] = {
        {'i', "input", "FILE[@SECONDS]", "sound for the next sources, and when it starts",
         .repeated = &f->inputs},
        {'o', "output", "FILE", "the WAV file to write", .text = &f->output},
        {0, "split", NULL, "write a numbered file per loudspeaker", .flag = &f->split},
        {0, "format", "NAME", "speakers, ambix, fuma, uhj or binaural (speakers)",
         .text = &f->format},
        {0, "order", "N", "of ambix or fuma (the score's, or 1)", .integer = &f->order, .min = 1,
         .max = KF_MAX_ORDER},
        {0, "sofa", "FILE", "the HRTFs for binaural (libmysofa's default)", .text = &f->sofa},
        {0, "project", "FILE", "start from a project's scene", .text = &f->project},
        {0, "snapshot", "ID", "start from this snapshot of the project", .integer = &f->snapshot,
         .min = 1, .max = INT_MAX},
        {0, "rate", "HZ", "sample rate (that of the first input)", .integer = &f->rate, .min = 1000,
         .max = 768000},
        KF_CENTRE_OPTION(&f->centre),
        {0, "negdelay", "METRES", "pre-delay for focused sources (the room's)",
         .number = &f->predelay, .max = 1000},
        {0, "maxdistance", "METRES", "beyond it a source is delayed no more (the room's)",
         .number = &f->max_distance, .min = 1, .max = 2000},
        {'j', "jobs", "N", "threads that render (one per core)", .integer = &f->jobs, .min = 1,
         .max = 1024},
    };
    kf_options_parse(
        &(kf_usage){name, "[OPTION]... ROOM SCORE -i FILE[@SECONDS]... -o OUT.wav",
                    "Renders sound files, moved by a score, for a room's loudspeakers.",
                    "klangfeld bounce config/lab piece.score -i voice.wav -o out.wav", options,
                    KF_COUNT(options), &f->operands, 2, .max_operands = 2},
        argc, argv);
    if (f->inputs.count == 0 || !f->output || !*f->output)
        kf_options_refuse(name, "it needs an input (-i) and an output (-o)");
    if (f->snapshot != KF_SCENARIO && !f->project)
        kf_options_refuse(name, "--snapshot needs --project");
    f->signal = kf_signal_choose(name, f->format, f->order);
    if (f->sofa && f->signal != KF_AS_BINAURAL)
        kf_options_refuse(name, "--sofa needs --format binaural");
}

/* Seconds, generously: the silence at the end is cheap to render, and is not written. */
static double longest_tail(const kf_room *room)
{
    double radius = 0;
    for (int i = 0; i < room->speaker_count; i++)
        radius = fmax(radius, kf_distance(room->speakers[i].position, room->centre));
    for (int i = 0; i < room->polygon.count; i++)
        radius = fmax(radius, kf_distance(room->polygon.corners[i], room->centre));
    const double predelay = fmax(room->wfs.predelay, radius + 1);
    return (room->max_distance + predelay + 2 * radius) / room->speed_of_sound + KF_MAX_TRIM_DELAY +
           ringing_time;
}

static bool load(bounce *b, const flags *f, kf_error *error)
{
    b->room = kf_room_open(f->operands.words[0], f->centre, error);
    if (!b->room)
        return false;
    if (f->predelay >= 0)
        b->room->wfs.predelay = f->predelay;
    if (f->max_distance > 0)
        b->room->max_distance = f->max_distance;
    b->score = kf_score_load(f->operands.words[1], error);
    if (!b->score)
        return false;
    b->project = f->project ? kf_project_load(f->project, error) : NULL;
    if (f->project && !b->project)
        return false;
    b->in = kf_sound_in_open(&f->inputs, f->rate, error);
    return b->in;
}

static bool set_up(bounce *b, const flags *f, kf_error *error)
{
    const int sources = kf_sound_in_channels(b->in);
    b->rate = kf_sound_in_rate(b->in);
    b->delivery = kf_delivery_new(f->signal, f->order, f->sofa, b->room, b->score, b->rate, error);
    if (!b->delivery)
        return false;
    b->tail = llround(longest_tail(b->room) * b->rate) + b->delivery->tail;
    if (b->score->sources > sources)
        kf_log("the score names source %d, but the inputs end with source %d",
               b->score->sources - 1, sources - 1);
    b->director = kf_director_new(
        &(kf_piece){b->score, b->project, f->snapshot, sources, kf_room_defaults(b->room)}, error);
    if (b->director)
        b->ensemble = kf_ensemble_new(&b->delivery->room, sources, b->rate, f->jobs, error);
    return b->ensemble;
}

static bool open_output(bounce *b, const flags *f, kf_error *error)
{
    const char *spared[KF_MAX_WORDS + 5] = {f->operands.words[0], f->operands.words[1]};
    for (int i = 0; i < f->inputs.count; i++)
        spared[2 + i] = kf_sound_in_path(b->in, i);
    int count = 2 + f->inputs.count;
    if (f->sofa)
        spared[count++] = f->sofa;
    spared[count] = f->project;
    b->out = kf_sound_out_open(
        &(kf_sound_out_settings){f->output, f->split, b->delivery->channels, (int)b->rate,
                                 kf_sound_in_frames(b->in) + b->tail + KF_CHUNK, spared},
        error);
    return b->out;
}

static void show_progress(const bounce *b, int64_t frame, double *due)
{
    if (kf_now() < *due)
        return;
    *due = kf_now() + progress_time;
    const double total = (double)kf_sound_in_frames(b->in), done = fmin((double)frame, total);
    fprintf(stderr, "\r%3.0f%%  %.0f of %.0f s", 100 * done / fmax(total, 1), done / b->rate,
            total / b->rate);
}

/* While the engines work on a chunk, this writes the one before it and reads the one after. */
static bool render(const bounce *b, bool progress, kf_error *error)
{
    double progress_due = progress ? 0 : INFINITY;
    int64_t length = 0;
    for (int64_t frame = 0; frame <= length + b->tail + KF_CHUNK; frame += KF_CHUNK) {
        if (!kf_daemon_wait(NULL, 0, 0))
            return kf_fail(error, "interrupted; nothing is written");
        show_progress(b, frame, &progress_due);
        kf_chunk *chunk = kf_ensemble_idle(b->ensemble);
        const int got = kf_sound_in_read(b->in, chunk->inputs, KF_CHUNK, error);
        if (got < 0)
            return false;
        length += got;
        kf_director_advance(b->director, (double)(frame + KF_CHUNK) / b->rate, kf_chunk_add, chunk);
        kf_ensemble_swap(b->ensemble);
        float *const *outputs = kf_ensemble_idle(b->ensemble)->outputs;
        if (frame > 0 && !kf_delivery_write(b->delivery, b->out, outputs, length, error))
            return false;
    }
    return true;
}

static bool run(bounce *b, const flags *f, kf_error *error)
{
    if (!load(b, f, error))
        return false;
    kf_daemon_start(); /* from here on a signal leaves time to clean up */
    if (!set_up(b, f, error) || !open_output(b, f, error))
        return false;
    const bool terminal = isatty(STDERR_FILENO), ok = render(b, terminal, error);
    if (terminal)
        fputs("\r\033[K", stderr);
    return ok && kf_sound_out_finish(b->out, error);
}

int kf_bounce_main(int argc, char **argv)
{
    flags f = {.snapshot = KF_SCENARIO, .predelay = -1};
    parse(&f, argc, argv);
    bounce b = {0};
    kf_error error;
    const bool ok = run(&b, &f, &error);
    kf_sound_out_close(b.out);
    kf_ensemble_free(b.ensemble);
    kf_delivery_free(b.delivery);
    kf_director_free(b.director);
    kf_sound_in_close(b.in);
    if (b.project)
        kf_project_free(b.project);
    kf_score_free(b.score);
    kf_room_free(b.room);
    return ok ? EXIT_SUCCESS : kf_log_failure(&error);
}
