#include "engine/outputs.h"

#include <string.h>

#include "base/prefetch.h"

void kf_outputs_init(kf_outputs *outputs, const kf_room *room, const kf_engine_settings *settings,
                     kf_pool *pool)
{
    *outputs = (kf_outputs){.count = settings->outputs,
                            .trims = kf_pool_take(pool, settings->outputs, sizeof(kf_trim))};
    const bool split = kf_room_count(room, KF_SUBWOOFER) > 0 && kf_room_count(room, KF_MAIN) > 0;
    kf_filter_bank_init(&outputs->crossover, split ? outputs->count : 0, settings->isa, pool);
    const double corner = room->crossover / settings->sample_rate;
    for (int i = 0; i < outputs->count && !pool->failed; i++) {
        const kf_speaker *speaker = &room->speakers[settings->first_output + i];
        const int delay = (int)lround(speaker->delay * settings->sample_rate);
        outputs->trims[i] = (kf_trim){(float)pow(10, speaker->trim / 20), delay,
                                      delay ? kf_pool_take(pool, delay, sizeof(float)) : NULL, 0};
        const kf_biquad half = speaker->role == KF_SUBWOOFER ? kf_biquad_low_pass(corner)
                                                             : kf_biquad_high_pass(corner);
        if (split)
            kf_filter_bank_set(&outputs->crossover, i, (kf_biquad[]){half, half});
    }
}

static void delay_row(kf_trim *trim, float *row, int frames)
{
    for (int i = 0; i < frames; i++) {
        const float oldest = trim->ring[trim->at];
        trim->ring[trim->at] = row[i];
        row[i] = oldest;
        trim->at = trim->at + 1 == trim->delay ? 0 : trim->at + 1;
    }
}

typedef struct {
    kf_outputs *outputs;
    kf_row *bus;
    float *const *ports;
    size_t offset;
    int frames;
} output_job;

KF_INLINE void write_rows(const output_job *job)
{
    enum { AHEAD = 6 }; /* ports; each lies in a page of its own, which takes long to find */
    const output_job j = *job;
    for (int n = 0; n < j.outputs->count; n++) {
        if (n + AHEAD < j.outputs->count)
            kf_prefetch(j.ports[n + AHEAD] + j.offset, j.frames * sizeof(float));
        kf_trim *trim = &j.outputs->trims[n];
        float *row = j.bus[n], *port = j.ports[n] + j.offset;
        if (trim->delay)
            delay_row(trim, row, j.frames);
        const float gain = trim->gain;
#pragma omp simd
        for (int i = 0; i < j.frames; i++)
            port[i] = gain * row[i];
#pragma GCC unroll 8
        for (int i = 0; i < KF_BLOCK; i += KF_LANES)
            memset(row + i, 0, KF_LANES * sizeof *row); /* in pieces that become single stores */
    }
}
KF_COMPILE_PER_ISA(write_rows, output_job);

void kf_outputs_write(kf_outputs *outputs, kf_row *bus, float *const *ports, size_t offset,
                      int frames)
{
    kf_filter_bank_run(&outputs->crossover, bus, frames);
    write_rows_for[outputs->crossover.isa](&(output_job){outputs, bus, ports, offset, frames});
}
