/* A source's recent past, and windows through which it is read at fractional delays.
 *
 * The line keeps only the raw samples, since it is long. Farrow planes exist only for the short
 * stretch that the loudspeakers are reading, which keeps them in the cache. */
#pragma once

#include "base/memory.h"
#include "dsp/tap_list.h"

typedef struct {
    float *ring;
    int length;
    int64_t written;    /* samples so far */
    int64_t last_sound; /* `written` after the last block that was not all zeros */
} kf_delay_line;

/* `longest` is the longest delay that will be read, in samples. */
void kf_delay_line_init(kf_delay_line *line, int longest, kf_pool *pool);

/* Samples that are not finite, or absurdly large, become 0. False if all are 0 then. */
bool kf_copy_sane(float *restrict to, const float *restrict from, int count);

/* Appends a block in that way; NULL is silence. */
void kf_delay_line_write(kf_delay_line *line, const float *samples, int frames);

/* Whether the line holds only zeros for taps delayed by up to `delay`, in the latest `frames`. */
bool kf_delay_line_silent(const kf_delay_line *line, double delay, int frames);

/* Copies the latest block as a tap without a delay would play it: KF_FARROW_SIDE frames late. */
void kf_delay_line_read(const kf_delay_line *line, int frames, float *to);

typedef struct {
    kf_planes planes;
    int capacity;
    int64_t start; /* the line's sample that the planes begin with */
    int count;     /* samples for which they hold */
    int used;      /* where among them the last block began */
} kf_window;

/* `span` is the usual difference between the taps' delays, in samples. More is only slower. */
void kf_window_init(kf_window *window, int span, kf_pool *pool);

/* Adds what the next block is likely to touch. */
void kf_window_foresee(const kf_window *window, const kf_delay_line *line, kf_errands *errands);

/* Plays the block that was written last. Everything comes KF_FARROW_SIDE frames late. */
void kf_window_play(kf_window *window, const kf_delay_line *line, const kf_tap_list *list,
                    const kf_kernel *kernel, const kf_farrow *farrow, kf_row *bus,
                    kf_errands *errands);
