#include "dsp/delay_line.h"

#include <string.h>

#include "base/maths.h"

enum {
    LOOK_BACK = 2 * KF_FARROW_SIDE + 3, /* samples read beyond a delay: latency, filter, rounding */
    SLACK = 4 * KF_BLOCK, /* how far a window can slide, at least, before it is moved back */
};

/* 120 dB above full scale: no signal, and small enough that no sum of such overflows. */
static const float loudest = 1e6F;

void kf_delay_line_init(kf_delay_line *line, int longest, kf_pool *pool)
{
    line->length = longest + KF_BLOCK + LOOK_BACK + KF_MARGIN;
    line->ring = kf_pool_take(pool, line->length, sizeof(float));
    line->written = line->length; /* a past of silence, so that no index is negative */
    line->last_sound = INT32_MIN;
}

bool kf_copy_sane(float *restrict to, const float *restrict from, int count)
{
#pragma omp simd
    for (int i = 0; i < count; i++)
        to[i] = fabsf(from[i]) < loudest ? from[i] : 0;
    for (int i = 0; i < count; i++)
        if (to[i] != 0)
            return true;
    return false;
}

void kf_delay_line_write(kf_delay_line *line, const float *samples, int frames)
{
    static const float silence[KF_BLOCK];
    const float *from = samples ? samples : silence;
    const int at = (int)(line->written % line->length), first = KF_MIN(frames, line->length - at);
    const bool before_wrap = kf_copy_sane(line->ring + at, from, first);
    const bool after_wrap = kf_copy_sane(line->ring, from + first, frames - first);
    line->written += frames;
    if (before_wrap || after_wrap)
        line->last_sound = line->written;
}

bool kf_delay_line_silent(const kf_delay_line *line, double delay, int frames)
{
    return (double)(line->written - line->last_sound) >= delay + frames + LOOK_BACK;
}

static void read_ring(const kf_delay_line *line, int64_t start, int count, float *to)
{
    const int at = (int)(start % line->length), first = KF_MIN(count, line->length - at);
    memcpy(to, line->ring + at, first * sizeof *to);
    memcpy(to + first, line->ring, (count - first) * sizeof *to);
}

void kf_delay_line_read(const kf_delay_line *line, int frames, float *to)
{
    read_ring(line, line->written - frames - KF_FARROW_SIDE, frames, to);
}

void kf_window_init(kf_window *window, int span, kf_pool *pool)
{
    window->capacity = kf_round_up(2 * (span + KF_BLOCK) + SLACK, KF_LANES);
    /* Planes a multiple of 4096 bytes apart would compete for the same cache sets. */
    const int stride = (window->capacity + 2 * KF_MARGIN) | KF_LANES;
    float *memory = kf_pool_take(pool, KF_PLANES * stride, sizeof(float));
    window->planes = (kf_planes){memory ? memory + KF_MARGIN : NULL, stride};
    window->start = window->count = 0;
}

/* Makes the window begin at `from`, and keeps what it has from there on. */
static void slide(kf_window *window, int64_t from)
{
    const int64_t dropped = from - window->start;
    window->count = dropped >= 0 && dropped < window->count ? window->count - (int)dropped : 0;
    window->start = from;
    for (int k = 0; k < KF_PLANES && window->count > 0; k++) {
        float *plane = window->planes.first + k * window->planes.stride - KF_LANES;
        memmove(plane, plane + dropped, (window->count + KF_LANES) * sizeof *plane);
    }
}

/* Makes the planes hold for the line's samples [from, to). */
static void cover(kf_window *window, const kf_delay_line *line, int64_t from, int64_t to,
                  const kf_kernel *kernel, const kf_farrow *farrow)
{
    /* Slide early: using all the capacity would push other sources out of the cache. */
    const int64_t room = KF_MIN(window->capacity, 2 * (to - from) + SLACK);
    if (from < window->start || from > window->start + window->count || to > window->start + room)
        slide(window, from);
    window->used = (int)(from - window->start);
    const int count = (int)(to - window->start);
    if (count <= window->count)
        return;
    const int first = window->count;
    read_ring(line, window->start + first - KF_FARROW_SIDE, count - first + 2 * KF_FARROW_SIDE,
              window->planes.first + first - KF_FARROW_SIDE);
    kernel->expand(farrow, window->planes, first / KF_LANES * KF_LANES, count);
    window->count = count;
}

void kf_window_foresee(const kf_window *window, const kf_delay_line *line, kf_errands *errands)
{
    const int64_t places[] = {line->written, window->start + window->count};
    for (int n = 0; n < KF_COUNT(places); n++) {
        const int at = (int)(places[n] % line->length);
        kf_errands_add(errands, line->ring + at,
                       KF_MIN(KF_BLOCK + KF_LANES, line->length - at) * sizeof(float));
    }
    const int first = window->used + KF_BLOCK,
              end = KF_MIN(window->count + KF_BLOCK, window->capacity);
    for (int k = 0; k < KF_PLANES && first < end; k++)
        kf_errands_add(errands, window->planes.first + k * window->planes.stride + first,
                       (end - first) * sizeof(float));
}

/* For a list whose taps do not fit into the window together. */
static void play_singly(kf_window *window, const kf_delay_line *line, const kf_tap_list *list,
                        const kf_kernel *kernel, const kf_farrow *farrow, kf_row *bus,
                        kf_errands *errands)
{
    for (int n = 0; n < list->count * KF_LANES; n++) {
        const int k = n % KF_LANES;
        kf_taps one = list->taps[n / KF_LANES];
        one.sounding &= 1U << k;
        one.steady &= 1U << k;
        const float first = -((float)one.whole[k] + one.fraction[k]);
        const float last = first - one.drift[k] * (float)list->frames;
        if (one.sounding)
            kf_window_play(
                window, line,
                &(kf_tap_list){&one, 1, list->frames, KF_MIN(first, last), KF_MAX(first, last)},
                kernel, farrow, bus, errands);
    }
}

void kf_window_play(kf_window *window, const kf_delay_line *line, const kf_tap_list *list,
                    const kf_kernel *kernel, const kf_farrow *farrow, kf_row *bus,
                    kf_errands *errands)
{
    const int64_t now = line->written - list->frames - KF_FARROW_SIDE;
    /* Starting on a whole vector makes the rounding the same in every renderer. */
    const int64_t from = (now - (int64_t)list->longest - 2) / KF_LANES * KF_LANES;
    const int64_t to = now + list->frames - (int64_t)list->shortest;
    if (to - from > window->capacity) {
        play_singly(window, line, list, kernel, farrow, bus, errands);
        return;
    }
    cover(window, line, from, to, kernel, farrow);
    kernel->mix(window->planes, (int)(now - window->start), list->taps, list->count, bus,
                list->frames, errands);
}
