#include "engine/outputs.h"

#include <string.h>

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

static void write_trimmed(kf_trim *trim, const float *row, float *port, int frames)
{
    for (int i = 0; i < frames; i++) {
        port[i] = trim->gain * (trim->delay ? trim->ring[trim->at] : row[i]);
        if (trim->delay) {
            trim->ring[trim->at] = row[i];
            trim->at = trim->at + 1 == trim->delay ? 0 : trim->at + 1;
        }
    }
}

void kf_outputs_write(kf_outputs *outputs, kf_row *bus, float *const *ports, size_t offset,
                      int frames)
{
    kf_filter_bank_run(&outputs->crossover, bus, frames);
    for (int i = 0; i < outputs->count; i++) {
        kf_trim *trim = &outputs->trims[i];
        if (trim->gain == 1 && trim->delay == 0)
            memcpy(ports[i] + offset, bus[i], frames * sizeof(float));
        else
            write_trimmed(trim, bus[i], ports[i] + offset, frames);
        memset(bus[i], 0, sizeof bus[i]);
    }
}
