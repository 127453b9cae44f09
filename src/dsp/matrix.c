#include "dsp/matrix.h"

#include <string.h>

#include "base/maths.h"

kf_matrix *kf_matrix_new(kf_row *bus, int rows, kf_isa isa, kf_pool *pool)
{
    /* An odd number of cache lines, so that the sources do not compete for the same sets. */
    const int stride = kf_round_up(rows, KF_LANES) | KF_LANES;
    const kf_batch batch = {.samples = kf_pool_take(pool, KF_BATCH, sizeof(kf_row)),
                            .gains = kf_pool_take(pool, KF_BATCH * stride, sizeof(float)),
                            .steps = kf_pool_take(pool, KF_BATCH * stride, sizeof(float)),
                            .sounding = kf_pool_take(pool, stride, sizeof(uint32_t)),
                            .rows = rows,
                            .stride = stride};
    kf_matrix *matrix = kf_pool_take(pool, 1, sizeof *matrix);
    if (pool->failed)
        return NULL;
    *matrix = (kf_matrix){.batch = batch, .isa = isa, .bus = bus};
    return matrix;
}

typedef struct {
    kf_matrix *matrix;
    const kf_ramp *ramp;
    float per_frame;
} column_job;

KF_INLINE void add_column(const column_job *job)
{
    const kf_ramp_end start = job->ramp->start, end = job->ramp->end;
    const kf_batch b = job->matrix->batch;
    int delayed = 0;
#pragma omp simd reduction(| : delayed)
    for (int i = 0; i < b.rows; i++)
        delayed |= (start.detour[i] != 0) | (end.detour[i] != 0);
    if (delayed)
        return;
    const int source = job->matrix->count++, padded = kf_round_up(b.rows, KF_LANES);
    float *gains = b.gains + source * b.stride, *steps = b.steps + source * b.stride;
    const float per_frame = job->per_frame;
#pragma omp simd
    for (int i = 0; i < padded; i++) {
        const float from = start.level * start.gain[i], to = end.level * end.gain[i];
        gains[i] = from;
        steps[i] = (to - from) * per_frame;
        b.sounding[i] |= (uint32_t)((from != 0) | (to != 0)) << source;
    }
}
KF_COMPILE_PER_ISA(add_column, column_job);

bool kf_matrix_add(kf_matrix *matrix, const kf_delay_line *line, const kf_ramp *ramp, int frames)
{
    const int source = matrix->count;
    if (ramp->start.distance == 0 && ramp->end.distance == 0)
        add_column_for[matrix->isa](&(column_job){matrix, ramp, 1.0F / (float)frames});
    if (matrix->count == source)
        return false;
    float *samples = matrix->batch.samples[source];
    kf_delay_line_read(line, frames, samples);
    memset(samples + frames, 0, (KF_BLOCK - frames) * sizeof *samples);
    if (matrix->count == KF_BATCH)
        kf_matrix_flush(matrix, frames);
    return true;
}

void kf_matrix_flush(kf_matrix *matrix, int frames)
{
    if (matrix->count == 0)
        return;
    kf_kernel_for(matrix->isa)->blend(&matrix->batch, matrix->bus, frames);
    memset(matrix->batch.sounding, 0, matrix->batch.stride * sizeof(uint32_t));
    matrix->count = 0;
}
