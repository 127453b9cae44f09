/* klangfeld decode: a B-format file in, the loudspeakers' signals out. */
#include <stdlib.h>
#include <string.h>

#include "base/daemon.h"
#include "base/log.h"
#include "engine/outputs.h"
#include "pan/ambisonics.h"
#include "tool/common/sound_in.h"
#include "tool/common/sound_out.h"
#include "tool/common/still.h"
#include "tool/offline/fuma.h"
#include "tool/tool.h"

static const char name[] = "klangfeld decode";
static const double tail_time = KF_MAX_TRIM_DELAY + 1; /* seconds, for trims and the crossover */
enum { MOST_CHANNELS = (KF_MAX_ORDER + 1) * (KF_MAX_ORDER + 1) };

typedef struct {
    kf_words operands;
    const char *output, *format, *centre, *order, *weights, *decoder, *dominance;
    bool split;
} flags;

typedef struct {
    kf_room *room;
    kf_still still;
    kf_sound_in *in;
    kf_sound_out *out;
    kf_pool pool;
    int channels, order;                   /* of the file */
    kf_fuma_channel layout[MOST_CHANNELS]; /* what each of them is in AmbiX */
    float *matrix;                         /* a row per output, for AmbiX of that order */
    kf_row *bus;
    kf_outputs outputs;
    float **inputs, **ports;
    int64_t tail;
} decoder;

static void parse(flags *f, int argc, char **argv)
{
    const kf_option options[] = {
        {'o', "output", "FILE", "the WAV file to write", .text = &f->output},
        {0, "split", NULL, "write a numbered file per loudspeaker", .flag = &f->split},
        {0, "format", "NAME", "ambix or fuma (fuma for .amb, else ambix)", .text = &f->format},
        {0, "order", "N", "the highest order to use (what suits the room)", .text = &f->order},
        {0, "weights", "NAME", "basic, max-re or in-phase (max-re)", .text = &f->weights},
        {0, "decoder", "NAME", "auto, allrad or gerzon (auto)", .text = &f->decoder},
        {0, "dominance", "DB", "forward dominance (0)", .text = &f->dominance},
        KF_CENTRE_OPTION(&f->centre),
    };
    kf_options_parse(&(kf_usage){name, "[OPTION]... ROOM FILE -o OUT.wav",
                                 "Renders a B-format file for a room's loudspeakers.",
                                 "klangfeld decode iem-cube piece.amb -o out.wav", options,
                                 KF_COUNT(options), &f->operands, 2, .max_operands = 2},
                     argc, argv);
    if (!f->output || !*f->output)
        kf_options_refuse(name, "it needs an output (-o)");
    if (f->format && strcmp(f->format, "ambix") != 0 && strcmp(f->format, "fuma") != 0)
        kf_options_refuse(name, "--format: \"%s\" is neither ambix nor fuma", f->format);
}

/* The options are the scene's commands by another name, so the command table checks them. */
static void set(kf_scene *scene, kf_op op, const char *text)
{
    kf_command command;
    kf_error error;
    if (!text)
        return;
    if (!kf_command_read(&command, op, &(kf_value){.text = text}, 1, 1, &error))
        kf_options_refuse(name, "%s", error.text);
    kf_scene_apply(scene, &command);
}

static bool read_layout(decoder *d, const char *format, kf_error *error)
{
    const char *path = kf_sound_in_path(d->in, 0), *extension = strrchr(path, '.');
    const bool fuma =
        format ? strcmp(format, "fuma") == 0 : extension && strcasecmp(extension, ".amb") == 0;
    d->channels = kf_sound_in_channels(d->in);
    const char *letters = fuma ? kf_fuma_letters(d->channels) : NULL;
    const int root = (int)lround(sqrt(d->channels));
    if (fuma && !letters)
        return kf_fail(error, "%s: Furse-Malham has 1 to 9, 11 or 16 channels, not %d", path,
                       d->channels);
    if (!fuma && (root * root != d->channels || root < 2 || d->channels > MOST_CHANNELS))
        return kf_fail(error, "%s: AmbiX has 4, 9, 16, 25, 36, 49 or 64 channels, not %d", path,
                       d->channels);
    d->order = 1;
    for (int c = 0; c < d->channels; c++) {
        d->layout[c] = letters ? kf_fuma_channel_of(letters[c]) : (kf_fuma_channel){c, 1};
        d->order = KF_MAX(d->order, (int)sqrt(d->layout[c].acn));
    }
    if (letters && !strchr(letters, 'Z'))
        d->still.scene.ambisonics.dimensions = 2;
    return true;
}

static float **take_rows(kf_pool *pool, int count)
{
    float **rows = kf_pool_take(pool, count, sizeof *rows);
    for (int i = 0; i < count && !pool->failed; i++)
        rows[i] = kf_pool_take(pool, KF_BLOCK, sizeof(float));
    return rows;
}

static bool set_up(decoder *d, kf_error *error)
{
    const int count = d->room->speaker_count, width = (d->order + 1) * (d->order + 1);
    const kf_engine_settings settings = kf_engine_defaults(d->room, 1, kf_sound_in_rate(d->in));
    kf_panner panner;
    kf_panner_init(&panner, d->room, 0, count, settings.isa, &d->pool);
    kf_outputs_init(&d->outputs, d->room, &settings, &d->pool);
    d->matrix = kf_pool_take(&d->pool, count, width * sizeof(float));
    d->bus = kf_pool_take(&d->pool, kf_round_up(count, KF_LANES), sizeof *d->bus);
    d->inputs = take_rows(&d->pool, d->channels);
    d->ports = take_rows(&d->pool, count);
    d->tail = llround(tail_time * settings.sample_rate);
    if (d->pool.failed)
        return kf_fail(error, "not enough memory");
    kf_ambisonics_decoder(&panner, &d->still.scene, d->order, d->matrix);
    for (int i = 0; i < count; i++) {
        float *row = d->matrix + (size_t)i * width;
        if (d->room->speakers[i].role != KF_MAIN)
            memset(row, 0, width * sizeof *row);
        if (d->room->speakers[i].role == KF_SUBWOOFER)
            row[0] = 1 / (float)kf_room_count(d->room, KF_SUBWOOFER);
    }
    return true;
}

static void mix(const decoder *d)
{
    const int width = (d->order + 1) * (d->order + 1);
    for (int c = 0; c < d->channels; c++) {
        float *in = d->inputs[c];
        for (int i = 0; i < KF_BLOCK; i++) /* so that no sum overflows */
            in[i] = fabsf(in[i]) < 1e9F ? in[i] : 0;
        for (int row = 0; row < d->room->speaker_count; row++) {
            const float gain = d->matrix[row * width + d->layout[c].acn] / d->layout[c].weight;
#pragma omp simd
            for (int i = 0; i < KF_BLOCK; i++)
                d->bus[row][i] += gain * in[i];
        }
    }
}

static bool render(decoder *d, kf_error *error)
{
    for (int64_t frame = 0, length = 0; frame < length + d->tail; frame += KF_BLOCK) {
        if (!kf_daemon_wait(NULL, 0, 0))
            return kf_fail(error, "interrupted; nothing is written");
        const int got = kf_sound_in_read(d->in, d->inputs, KF_BLOCK, error);
        if (got < 0)
            return false;
        length += got;
        mix(d);
        kf_outputs_write(&d->outputs, d->bus, d->ports, 0, KF_BLOCK);
        if (!kf_sound_out_write(d->out, d->ports, KF_BLOCK, got, error))
            return false;
    }
    return true;
}

static bool run(decoder *d, const flags *f, kf_error *error)
{
    d->room = kf_room_open(f->operands.words[0], f->centre, error);
    if (!d->room)
        return false;
    kf_still_init(&d->still, d->room);
    set(&d->still.scene, KF_AMBISONICS_ORDER, f->order);
    set(&d->still.scene, KF_AMBISONICS_WEIGHTS, f->weights);
    set(&d->still.scene, KF_AMBISONICS_DECODER, f->decoder);
    set(&d->still.scene, KF_AMBISONICS_DOMINANCE, f->dominance);
    d->in = kf_sound_in_open(&(kf_words){{f->operands.words[1]}, 1}, 0, error);
    if (!d->in || !read_layout(d, f->format, error) || !set_up(d, error))
        return false;
    kf_daemon_start(); /* from here on a signal leaves time to clean up */
    const char *spared[] = {f->operands.words[0], kf_sound_in_path(d->in, 0), NULL};
    d->out = kf_sound_out_open(
        &(kf_sound_out_settings){f->output, f->split, d->room->speaker_count,
                                 (int)kf_sound_in_rate(d->in),
                                 kf_sound_in_frames(d->in) + d->tail + KF_BLOCK, spared},
        error);
    return d->out && render(d, error) && kf_sound_out_finish(d->out, error);
}

int kf_decode_main(int argc, char **argv)
{
    flags f = {0};
    parse(&f, argc, argv);
    decoder d = {0};
    kf_error error;
    const bool ok = run(&d, &f, &error);
    kf_sound_out_close(d.out);
    kf_sound_in_close(d.in);
    kf_pool_free(&d.pool);
    kf_room_free(d.room);
    return ok ? EXIT_SUCCESS : kf_log_failure(&error);
}
