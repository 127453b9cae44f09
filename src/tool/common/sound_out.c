#include "tool/common/sound_out.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/log.h"
#include "base/maths.h"
#include "base/memory.h"

enum {
    MOST_CHANNELS = 1024, /* libsndfile's limit */
    PIECE = 256,          /* frames that are interleaved at once, to stay in the cache */
    TILE = 16,            /* the same for channels */
};

static const double largest_wav = 4.29e9; /* bytes of sound, which leaves room for the header */
static const float inaudible = 1e-8F;     /* where the ringing of a filter counts as over */

typedef struct {
    char path[PATH_MAX], temporary[PATH_MAX + 32]; /* the latter is empty unless it exists */
    SNDFILE *sound;
} file;

struct kf_sound_out {
    kf_sound_out_settings settings;
    file *files;
    int count;
    float *piece;
    int64_t frames, held; /* written; and silent ones that wait for sound to follow */
    int64_t clipped, first_clipped;
    float peak;
    int peak_channel;
};

static void name_file(const kf_sound_out *out, int index, char path[PATH_MAX])
{
    const char *whole = out->settings.path, *dot = strrchr(whole, '.');
    struct stat status;
    if (!out->settings.split || (stat(whole, &status) == 0 && S_ISCHR(status.st_mode))) {
        snprintf(path, PATH_MAX, "%s", whole);
        return;
    }
    const int stem = (int)(dot && !strchr(dot, '/') ? (size_t)(dot - whole) : strlen(whole));
    const int digits = out->count < 100 ? 2 : out->count < 1000 ? 3 : 4;
    snprintf(path, PATH_MAX, "%.*s-%0*d%s", stem, whole, digits, index + 1,
             whole[stem] ? whole + stem : ".wav");
}

/* A room may be a folder. Whatever is in it, but for an earlier output, may belong to the room. */
static bool belongs_to(const char *real, const char *folder)
{
    char top[PATH_MAX];
    const char *dot = strrchr(real, '.');
    return realpath(folder, top) && strncmp(real, top, strlen(top)) == 0 &&
           real[strlen(top)] == '/' && !(dot && strcasecmp(dot, ".wav") == 0);
}

static bool may_replace(const kf_sound_out *out, const char *real, const struct stat *old,
                        kf_error *error)
{
    struct stat other;
    for (const char *const *path = out->settings.spared; path && *path; path++)
        if (belongs_to(real, *path) || (stat(*path, &other) == 0 && other.st_dev == old->st_dev &&
                                        other.st_ino == old->st_ino))
            return kf_fail(error, "will not overwrite the input %s", *path);
    return S_ISREG(old->st_mode) || kf_fail(error, "it is not a regular file");
}

/* Returns a descriptor, or -1. */
static int create(const kf_sound_out *out, file *to, kf_error *error)
{
    struct stat old;
    const bool exists = stat(to->path, &old) == 0, device = exists && S_ISCHR(old.st_mode);
    char real[PATH_MAX];
    if (exists && !device && realpath(to->path, real)) /* a link stays a link */
        snprintf(to->path, sizeof to->path, "%s", real);
    if (exists && !device && !may_replace(out, to->path, &old, error))
        return -1;
    if (!device)
        snprintf(to->temporary, sizeof to->temporary, "%s.%d.part", to->path, (int)getpid());
    const int descriptor = device
                               ? open(to->path, O_WRONLY | O_CLOEXEC)
                               : open(to->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor >= 0)
        return descriptor;
    to->temporary[0] = '\0';
    if (errno == EMFILE)
        kf_error_set(error, "cannot have %d files open; raise the limit (ulimit -n)", out->count);
    else
        kf_error_set(error, "cannot write it: %s", strerror(errno));
    return -1;
}

static bool open_file(const kf_sound_out *out, file *to, kf_error *error)
{
    const int descriptor = create(out, to, error), channels = out->settings.channels / out->count;
    if (descriptor < 0)
        return false;
    const bool large = (double)out->settings.most_frames * channels * sizeof(float) > largest_wav;
    SF_INFO info = {.samplerate = out->settings.rate,
                    .channels = channels,
                    .format = (large ? SF_FORMAT_RF64 : SF_FORMAT_WAV) | SF_FORMAT_FLOAT};
    to->sound = sf_open_fd(descriptor, SFM_WRITE, &info, SF_TRUE);
    if (!to->sound)
        return kf_fail(error, "cannot write it: %s", sf_strerror(NULL));
    if (large)
        sf_command(to->sound, SFC_RF64_AUTO_DOWNGRADE, NULL, SF_TRUE);
    else /* that chunk holds the time of day; RF64 has none */
        sf_command(to->sound, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
    return true;
}

kf_sound_out *kf_sound_out_open(const kf_sound_out_settings *settings, kf_error *error)
{
    if (!settings->split && settings->channels > MOST_CHANNELS) {
        kf_error_set(error, "a file holds at most %d channels, not %d; use --split", MOST_CHANNELS,
                     settings->channels);
        return NULL;
    }
    struct rlimit limit;
    if (settings->split && getrlimit(RLIMIT_NOFILE, &limit) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){limit.rlim_max, limit.rlim_max});
    kf_sound_out *out = kf_alloc(1, sizeof *out);
    out->settings = *settings;
    out->count = settings->split ? settings->channels : 1;
    out->files = kf_alloc(out->count, sizeof *out->files);
    out->piece = kf_alloc((size_t)PIECE * settings->channels, sizeof(float));
    for (int i = 0; i < out->count; i++) {
        name_file(out, i, out->files[i].path);
        if (!open_file(out, &out->files[i], error)) {
            kf_error_prefix(error, "%s", out->files[i].path);
            kf_sound_out_close(out);
            return NULL;
        }
    }
    return out;
}

static bool put(const file *to, const float *samples, int frames, kf_error *error)
{
    return sf_writef_float(to->sound, samples, frames) == frames ||
           kf_fail(error, "%s: cannot write on: %s", to->path, sf_strerror(to->sound));
}

static bool put_held(kf_sound_out *out, kf_error *error)
{
    while (out->held > 0) {
        const int frames = (int)KF_MIN(out->held, PIECE);
        memset(out->piece, 0, sizeof(float) * frames * out->settings.channels);
        for (int i = 0; i < out->count; i++)
            if (!put(&out->files[i], out->piece, frames, error))
                return false;
        out->held -= frames;
        out->frames += frames;
    }
    return true;
}

static void interleave(float *const *rows, int channels, int start, int frames, float *restrict to)
{
    for (int first = 0; first < channels; first += TILE)
        for (int i = 0; i < frames; i++)
            for (int c = first; c < KF_MIN(first + TILE, channels); c++)
                to[i * channels + c] = rows[c][start + i];
}

static bool put_rows(kf_sound_out *out, float *const *rows, int frames, kf_error *error)
{
    bool ok = true;
    for (int i = 0; ok && out->settings.split && i < out->count; i++)
        ok = put(&out->files[i], rows[i], frames, error);
    for (int done = 0; ok && !out->settings.split && done < frames; done += PIECE) {
        const int count = KF_MIN(frames - done, PIECE);
        interleave(rows, out->settings.channels, done, count, out->piece);
        ok = put(out->files, out->piece, count, error);
    }
    out->frames += frames;
    return ok;
}

static void meter(kf_sound_out *out, int channel, const float *row, int frames)
{
    float peak = 0;
#pragma omp simd reduction(max : peak) simdlen(16)
    for (int i = 0; i < frames; i++)
        peak = KF_MAX(peak, fabsf(row[i]));
    if (peak > out->peak) {
        out->peak = peak;
        out->peak_channel = channel;
    }
    for (int i = 0; peak > 1 && i < frames; i++)
        if (fabsf(row[i]) > 1 && (out->clipped++ == 0 || out->frames + i < out->first_clipped))
            out->first_clipped = out->frames + i;
}

bool kf_sound_out_write(kf_sound_out *out, float *const *rows, int frames, int needed,
                        kf_error *error)
{
    for (int c = 0; c < out->settings.channels; c++)
        for (int i = frames; i > needed; i--)
            if (fabsf(rows[c][i - 1]) > inaudible)
                needed = i;
    if (needed > 0 && !put_held(out, error))
        return false;
    out->held += frames - needed;
    for (int c = 0; c < out->settings.channels; c++)
        meter(out, c, rows[c], needed);
    return put_rows(out, rows, needed, error);
}

static void report(const kf_sound_out *out)
{
    const double rate = out->settings.rate;
    if (out->peak == 0)
        kf_log("wrote %.2f s in %d channels, all silent", (double)out->frames / rate,
               out->settings.channels);
    else
        kf_log("wrote %.2f s in %d channels; the peak is %+.1f dBFS, in channel %d",
               (double)out->frames / rate, out->settings.channels, 20 * log10f(out->peak),
               out->peak_channel + 1);
    if (out->clipped)
        kf_log(
            "clipping: %lld samples exceed full scale, the first at %.3f s; the file keeps them, "
            "but a sound card will not",
            (long long)out->clipped, (double)out->first_clipped / rate);
}

bool kf_sound_out_finish(kf_sound_out *out, kf_error *error)
{
    for (file *to = out->files; to < out->files + out->count; to++) {
        const int problem = sf_close(to->sound);
        to->sound = NULL;
        if (problem)
            return kf_fail(error, "%s: cannot finish it: %s", to->path, sf_error_number(problem));
    }
    for (file *to = out->files; to < out->files + out->count; to++) {
        if (to->temporary[0] && rename(to->temporary, to->path) != 0)
            return kf_fail(error, "%s: cannot finish it: %s", to->path, strerror(errno));
        to->temporary[0] = '\0';
    }
    report(out);
    return true;
}

void kf_sound_out_close(kf_sound_out *out)
{
    if (!out)
        return;
    for (file *to = out->files; to < out->files + out->count; to++) {
        if (to->sound)
            sf_close(to->sound);
        if (to->temporary[0])
            unlink(to->temporary);
    }
    free(out->files);
    free(out->piece);
    free(out);
}
