#include "tool/common/sound_in.h"

#include <sndfile.h>
#include <soxr.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/limits.h"
#include "base/maths.h"
#include "base/memory.h"

enum { PIECE = 1024 }; /* frames that are read at once */

static const kf_range start_times = {0, 1e7, false};

typedef struct {
    char *path;
    SNDFILE *file;
    SF_INFO info;
    soxr_t resampler;       /* NULL if the rate is right */
    float *raw, *resampled; /* interleaved */
    int64_t wait;           /* frames until it starts */
    bool ended, broken;
} input;

struct kf_sound_in {
    input *inputs;
    int count, channels;
    double rate;
    int64_t frames;
};

static size_t read_raw(void *context, soxr_in_t *data, size_t frames)
{
    input *from = context;
    const sf_count_t got = from->broken ? 0 : sf_readf_float(from->file, from->raw, (int)frames);
    from->broken |= sf_error(from->file) != SF_ERR_NO_ERROR;
    /* The resampler would spread a single NaN over thousands of frames. */
    for (sf_count_t i = 0; i < got * from->info.channels; i++)
        from->raw[i] = isfinite(from->raw[i]) ? from->raw[i] : 0;
    *data = from->raw;
    return (size_t)KF_MAX(got, 0);
}

/* An @ is part of the name if such a file exists, or if no number follows. */
static bool cut_start_time(char *word, double *seconds, kf_error *error)
{
    char *at = strrchr(word, '@');
    if (!at || kf_file_exists(word) || !kf_number_parse(at + 1, &(double){0}))
        return true;
    *at = '\0';
    return kf_number_read(at + 1, start_times, seconds, error) || kf_fail_in(error, "start time");
}

static bool open_input(kf_sound_in *in, input *from, kf_error *error)
{
    double start = 0;
    if (!cut_start_time(from->path, &start, error))
        return false;
    from->file = sf_open(from->path, SFM_READ, &from->info);
    if (!from->file)
        return kf_fail(error, "cannot read it as sound: %s", sf_strerror(NULL));
    const int channels = from->info.channels, rate = from->info.samplerate;
    in->channels += channels;
    if (in->channels > KF_MAX_SOURCES)
        return kf_fail(error, "the files have more than %d channels in all", KF_MAX_SOURCES);
    in->rate = in->rate > 0 ? in->rate : rate;
    from->wait = llround(start * in->rate);
    const double length = fmin((double)from->info.frames / rate, start_times.max);
    in->frames = KF_MAX(in->frames, from->wait + llround(length * in->rate));
    from->raw = kf_alloc((size_t)PIECE * channels, sizeof(float));
    if (rate == in->rate)
        return true;
    soxr_error_t problem = NULL;
    const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_VHQ, 0);
    from->resampled = kf_alloc((size_t)PIECE * channels, sizeof(float));
    from->resampler = soxr_create(rate, in->rate, channels, &problem, NULL, &quality, NULL);
    if (!problem)
        problem = soxr_set_input_fn(from->resampler, read_raw, from, PIECE);
    return !problem || kf_fail(error, "cannot resample it: %s", problem);
}

kf_sound_in *kf_sound_in_open(const kf_words *inputs, double rate, kf_error *error)
{
    kf_sound_in *in = kf_alloc(1, sizeof *in);
    in->inputs = kf_alloc(inputs->count + 1, sizeof *in->inputs);
    in->rate = rate;
    for (int i = 0; i < inputs->count; i++) {
        input *from = &in->inputs[in->count++];
        from->path = kf_duplicate(inputs->words[i], strlen(inputs->words[i]) + 1, 1);
        if (!open_input(in, from, error)) {
            kf_error_prefix(error, "%s", from->path);
            kf_sound_in_close(in);
            return NULL;
        }
    }
    return in;
}

void kf_sound_in_close(kf_sound_in *in)
{
    if (!in)
        return;
    for (input *from = in->inputs; from < in->inputs + in->count; from++) {
        if (from->file)
            sf_close(from->file);
        soxr_delete(from->resampler);
        free(from->raw);
        free(from->resampled);
        free(from->path);
    }
    free(in->inputs);
    free(in);
}

int kf_sound_in_channels(const kf_sound_in *in)
{
    return in->channels;
}

double kf_sound_in_rate(const kf_sound_in *in)
{
    return in->rate;
}

int64_t kf_sound_in_frames(const kf_sound_in *in)
{
    return in->frames;
}

const char *kf_sound_in_path(const kf_sound_in *in, int file)
{
    return in->inputs[file].path;
}

/* Returns how many frames lay before the file's end. */
static int read_input(input *from, float *const *rows, int frames)
{
    const int channels = from->info.channels;
    for (int c = 0; c < channels; c++)
        memset(rows[c], 0, frames * sizeof(float));
    int done = (int)KF_MIN(from->wait, frames);
    from->wait -= done;
    while (done < frames && !from->ended) {
        const int wanted = KF_MIN(frames - done, PIECE);
        const int got =
            (int)(from->resampler ? soxr_output(from->resampler, from->resampled, wanted)
                                  : read_raw(from, &(soxr_in_t){NULL}, wanted));
        const float *samples = from->resampler ? from->resampled : from->raw;
        for (int c = 0; c < channels; c++)
            for (int i = 0; i < got; i++)
                rows[c][done + i] = samples[i * channels + c];
        done += got;
        from->ended = got == 0;
    }
    return done;
}

int kf_sound_in_read(kf_sound_in *in, float *const *channels, int frames, kf_error *error)
{
    int longest = 0;
    for (input *from = in->inputs; from < in->inputs + in->count; from++) {
        const int got = read_input(from, channels, frames);
        if (from->broken) {
            kf_error_set(error, "%s: cannot read on: %s", from->path, sf_strerror(from->file));
            return -1;
        }
        if (from->resampler && soxr_error(from->resampler)) { /* it looks like the file's end */
            kf_error_set(error, "%s: cannot resample it: %s", from->path,
                         soxr_error(from->resampler));
            return -1;
        }
        longest = KF_MAX(longest, got);
        channels += from->info.channels;
    }
    return longest;
}
