/* The short way for signals that no loudspeaker delays: no taps, no Farrow planes, and many
 * sources in each pass over the bus. */
#pragma once

#include "dsp/delay_line.h"

typedef struct {
    kf_batch batch;
    int count; /* sources in it */
    kf_isa isa;
    kf_row *bus;
} kf_matrix;

/* NULL if the pool fails. */
kf_matrix *kf_matrix_new(kf_row *bus, int rows, kf_isa isa, kf_pool *pool);

/* Takes on the line's latest block, unless the ramp delays some row: then it returns false. */
bool kf_matrix_add(kf_matrix *matrix, const kf_delay_line *line, const kf_ramp *ramp, int frames);

/* Plays what has not reached the bus yet. Call it at the end of each block. */
void kf_matrix_flush(kf_matrix *matrix, int frames);
