#include "engine/voice.h"

#include "pan/distance.h"

void kf_voice_init(kf_voice *voice, const kf_mixer *mixer, kf_pool *pool)
{
    kf_feed_init(&voice->feeds[0], &mixer->panner, pool);
    kf_feed_init(&voice->feeds[1], &mixer->panner, pool);
    kf_gates_init(&voice->gates, &mixer->panner, pool);
    kf_window_init(&voice->window, (int)(mixer->panner.spread * mixer->samples_per_metre), pool);
}

void kf_voice_place(kf_voice *voice, const kf_placement *placement, double distance)
{
    kf_voice_move(voice, placement, distance, KF_GATE_TIME);
    voice->moving = false;
    voice->prefiltered = kf_pan_prefiltered(placement);
}

void kf_voice_move(kf_voice *voice, const kf_placement *placement, double distance, double seconds)
{
    voice->newest = !voice->newest;
    voice->moving = true;
    kf_feed *feed = &voice->feeds[voice->newest];
    feed->distance = distance;
    feed->level = (float)kf_pan_damping(placement);
    kf_pan(placement, &voice->gates, (float)(seconds / KF_GATE_TIME), feed);
}

/* A layer that only the other end has is silent at this one. */
static kf_ramp_end end_of(const kf_feed *feed, const kf_feed *other, int layer, float level)
{
    if (layer < feed->layers)
        return (kf_ramp_end){feed->gain[layer], feed->detour[layer], level * feed->level,
                             feed->distance};
    return (kf_ramp_end){other->gain[layer], other->detour[layer], 0, other->distance};
}

void kf_voice_play(kf_voice *voice, const kf_delay_line *line, const kf_block *block, float from,
                   float to)
{
    const kf_mixer *mixer = block->mixer;
    const int frames = block->frames;
    const kf_feed *first = &voice->feeds[voice->newest ^ voice->moving];
    const kf_feed *last = &voice->feeds[voice->newest];
    kf_tap_list list;
    kf_tap_list_begin(&list, mixer->taps, frames);
    const int layers = KF_MAX(first->layers, last->layers);
    for (int layer = 0; layer < layers; layer++) {
        const kf_ramp ramp = {
            .start = end_of(first, last, layer, from),
            .end = end_of(last, first, layer, to),
            .rows = mixer->panner.array.count,
            .samples_per_metre = mixer->samples_per_metre,
            .longest_delay = mixer->longest_delay,
        };
        if (layers > 1 || block->is_part || voice->prefiltered ||
            !kf_matrix_add(mixer->matrix, line, &ramp, frames))
            kf_tap_list_add(&list, &ramp, mixer->panner.isa);
    }
    if (list.count > 0) {
        kf_row *bus = voice->prefiltered ? kf_prefilter_bus(mixer->prefilter) : mixer->bus;
        kf_window_play(&voice->window, line, &list, mixer->kernel, &mixer->farrow,
                       (kf_row *)(*bus + block->offset), mixer->errands);
    }
    voice->moving = false;
}

void kf_voice_foresee(const kf_voice *voice, const kf_delay_line *line, const kf_mixer *mixer)
{
    const size_t bytes = mixer->panner.array.padded * sizeof(float);
    const kf_feed *last = &voice->feeds[voice->newest];
    for (int layer = 0; layer < last->layers; layer++) {
        kf_errands_add(mixer->errands, last->gain[layer], bytes);
        kf_errands_add(mixer->errands, last->detour[layer], bytes);
    }
    kf_window_foresee(&voice->window, line, mixer->errands);
}
