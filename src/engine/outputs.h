/* From the bus to the ports: the crossover for subwoofers, and each loudspeaker's trims. */
#pragma once

#include "dsp/filter_bank.h"
#include "engine/engine.h"

typedef struct {
    float gain;
    int delay; /* whole frames */
    float *ring;
    int at;
} kf_trim;

typedef struct {
    int count;
    kf_trim *trims;
    kf_filter_bank crossover; /* without rows in a room without subwoofers */
} kf_outputs;

void kf_outputs_init(kf_outputs *outputs, const kf_room *room, const kf_engine_settings *settings,
                     kf_pool *pool);

/* Writes a block into each port from `offset` on, and leaves the bus silent. */
void kf_outputs_write(kf_outputs *outputs, kf_row *bus, float *const *ports, size_t offset,
                      int frames);
