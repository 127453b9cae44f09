#include "tool/offline/delivery.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/options.h"
#include "tool/offline/fuma.h"

static const struct {
    const char *name;
    int max_order; /* 0 if it is made from the room's own outputs */
} signals[] = {[KF_AS_SPEAKERS] = {"speakers", 0},
               [KF_AS_AMBIX] = {"ambix", KF_MAX_ORDER},
               [KF_AS_FUMA] = {"fuma", KF_FUMA_MAX_ORDER},
               [KF_AS_UHJ] = {"uhj", 1},
               [KF_AS_BINAURAL] = {"binaural", 0}};

kf_signal kf_signal_choose(const char *program, const char *format, int order)
{
    kf_signal signal = KF_AS_SPEAKERS;
    while (format && strcmp(format, signals[signal].name) != 0)
        if (++signal == KF_COUNT(signals))
            kf_options_refuse(program, "--format: there is no format \"%s\"", format);
    if (order && !signals[signal].max_order)
        kf_options_refuse(program, "--order needs --format ambix, fuma or uhj");
    if (order > signals[signal].max_order)
        kf_options_refuse(program, "--order: %s ends at order %d", format,
                          signals[signal].max_order);
    return signal;
}

static int highest_order(const kf_score *score)
{
    int order = 1;
    for (int i = 0; i < score->count; i++) {
        kf_command command;
        kf_score_command(score, i, &command);
        if (command.op == KF_AMBISONICS_ORDER)
            order = KF_MAX(order, (int)command.values[0]);
    }
    return order;
}

static void make_encoder(kf_room *room, int order)
{
    room->encoding_order = order;
    room->speaker_count = (order + 1) * (order + 1);
    room->speakers = kf_alloc(room->speaker_count, sizeof *room->speakers);
    room->node_count = 0;
    for (int i = 0; i < room->speaker_count; i++)
        room->speakers[i] = (kf_speaker){room->centre, {0, 1, 0}, .slope_cosine = 1};
}

kf_delivery *kf_delivery_new(kf_signal signal, int order, const char *sofa, const kf_room *room,
                             const kf_score *score, double rate, kf_error *error)
{
    kf_delivery *d = kf_alloc(1, sizeof *d);
    d->room = *room;
    if (signals[signal].max_order) {
        order = order ? order : highest_order(score);
        order = KF_MIN(order, signals[signal].max_order);
        make_encoder(&d->room, order);
    }
    if (signal == KF_AS_FUMA)
        d->format = kf_fuma_new(order);
    else if (signal == KF_AS_UHJ)
        d->format = kf_uhj_new(rate);
    else if (signal == KF_AS_BINAURAL)
        d->format = kf_binaural_format_new(room, score, sofa, rate, error);
    if (signal == KF_AS_BINAURAL && !d->format) {
        kf_delivery_free(d);
        return NULL;
    }
    d->channels = d->format ? d->format->outputs : d->room.speaker_count;
    if (d->format) {
        d->tail = d->format->latency + d->format->tail;
        d->frame = -d->format->latency;
        d->rows = kf_alloc(d->channels, sizeof *d->rows);
        d->samples = kf_alloc(d->channels, KF_CHUNK * sizeof(float));
    }
    return d;
}

void kf_delivery_free(kf_delivery *delivery)
{
    if (!delivery)
        return;
    if (delivery->format && delivery->format->release)
        delivery->format->release(delivery->format);
    if (delivery->room.encoding_order)
        free(delivery->room.speakers);
    free(delivery->format);
    free(delivery->rows);
    free(delivery->samples);
    free(delivery);
}

bool kf_delivery_write(kf_delivery *delivery, kf_sound_out *out, float *const *outputs,
                       int64_t length, kf_error *error)
{
    const int early = (int)kf_clamp((double)-delivery->frame, 0, KF_CHUNK);
    const int frames = KF_CHUNK - early;
    const int needed = (int)kf_clamp((double)(length - delivery->frame - early), 0, frames);
    delivery->frame += KF_CHUNK;
    if (!delivery->format)
        return kf_sound_out_write(out, outputs, frames, needed, error);
    for (int c = 0; c < delivery->channels; c++)
        delivery->rows[c] = delivery->samples + (size_t)c * KF_CHUNK;
    delivery->format->process(delivery->format, outputs, delivery->rows);
    for (int c = 0; c < delivery->channels; c++)
        delivery->rows[c] += early;
    return frames == 0 || kf_sound_out_write(out, delivery->rows, frames, needed, error);
}
