#include "pan/subwoofers.h"

static const double blur =
    1; /* metres; keeps a source from snapping to the subwoofer that it passes */

void kf_subwoofers_init(kf_panner *panner, const kf_room *room, kf_pool *pool)
{
    panner->asides =
        kf_pool_take(pool, room->speaker_count - kf_room_count(room, KF_MAIN), sizeof(kf_aside));
    for (int i = 0; i < room->speaker_count && !pool->failed; i++) {
        const kf_speaker *speaker = &room->speakers[i];
        if (speaker->role != KF_MAIN)
            panner->asides[panner->aside_count++] =
                (kf_aside){i - panner->first, speaker->role == KF_SUBWOOFER,
                           kf_sub(speaker->position, room->centre)};
    }
}

static double weight(const kf_aside *aside, kf_vec3 source)
{
    const kf_vec3 way = kf_sub(source, aside->position);
    return aside->subwoofer ? 1 / (kf_dot(way, way) + blur * blur) : 0;
}

void kf_subwoofers_pan(const kf_placement *placement, kf_feed *feed)
{
    const kf_panner *panner = placement->panner;
    const kf_aside *end = panner->asides + panner->aside_count;
    const bool is_wave = kf_pan_method(placement) == KF_WFS;
    kf_vec3 source = kf_pan_point(placement);
    /* Seen from far away all subwoofers would be equally near. */
    const double shrink = KF_MIN((panner->radius + 1e-9) / (kf_length(source) + 1e-9), 1);
    source = kf_scale(source, shrink);
    double sum = 1e-30;
    for (const kf_aside *aside = panner->asides; aside < end; aside++)
        sum += weight(aside, source);
    for (const kf_aside *aside = panner->asides; aside < end; aside++) {
        if (aside->row < 0 || aside->row >= panner->array.count)
            continue;
        for (int layer = 0; layer < feed->layers; layer++)
            feed->gain[layer][aside->row] = 0;
        /* A synthesised wave fades with distance, and reaches the centre after the feed's distance.
         */
        feed->gain[0][aside->row] = (float)(weight(aside, source) / sum * (is_wave ? shrink : 1));
        feed->detour[0][aside->row] = is_wave ? (float)-kf_length(aside->position) : 0;
    }
}
