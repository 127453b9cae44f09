#include "twonder/process.h"

#include <string.h>

static const float fade_time = 0.03F; /* seconds */

static void change_engine(kf_process *p)
{
    if (p->fade > 0 || p->stopping || !p->next || p->retired)
        return;
    kf_engine *old = p->engine;
    p->engine = atomic_exchange(&p->next, NULL);
    p->retired = old;
    p->fade = 1;
}

static void fade_out(kf_process *p, int frames)
{
    const float step = 1 / (fade_time * (float)jack_get_sample_rate(p->client));
    for (int output = 0; output < p->output_count; output++)
        for (int i = 0; i < frames; i++)
            p->output_buffers[output][i] *= kf_ease(p->fade - i * step);
    p->fade -= frames * step;
}

static void meter(kf_process *p, int frames)
{
    for (int output = 0; output < p->output_count; output++) {
        const float *samples = p->output_buffers[output];
        float peak = atomic_load_explicit(&p->peaks[output], memory_order_relaxed);
#pragma omp simd reduction(max : peak)
        for (int i = 0; i < frames; i++)
            peak = KF_MAX(peak, fabsf(samples[i]));
        atomic_store_explicit(&p->peaks[output], peak, memory_order_relaxed);
    }
}

static void render(kf_process *p, jack_nframes_t frames)
{
    const int ports = p->input_count;
    for (int i = 0; i < kf_engine_sources(p->engine); i++)
        p->input_buffers[i] = i < ports ? jack_port_get_buffer(p->inputs[i], frames) : NULL;
    kf_engine_set_clock(p->engine,
                        p->freewheeling ? kf_jack_time() : kf_jack_cycle_start(p->client));
    kf_engine_process(p->engine, p->input_buffers, p->output_buffers, frames);
    if (p->next || p->stopping)
        fade_out(p, (int)frames);
    if (p->metering)
        meter(p, (int)frames);
}

/* JACK keeps each port beside its buffer, in a page of its own that takes long to find. The last
 * period's buffers tell where to look ahead. */
static void find_outputs(kf_process *p, jack_nframes_t frames)
{
    enum { AHEAD = 8 };
    for (int i = 0; i < p->output_count; i++) {
        if (i + AHEAD < p->output_count)
            __builtin_prefetch(p->output_buffers[i + AHEAD]);
        p->output_buffers[i] = jack_port_get_buffer(p->outputs[i], frames);
    }
}

int kf_process_run(jack_nframes_t frames, void *process)
{
    kf_process *p = process;
    find_outputs(p, frames);
    change_engine(p);
    if (p->fade > 0) {
        render(p, frames);
        return 0;
    }
    for (int i = 0; i < p->output_count; i++)
        memset(p->output_buffers[i], 0, frames * sizeof(float));
    p->silent = p->stopping;
    return 0;
}
