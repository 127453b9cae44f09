/* The format binaural of a bounce: the monitor's signal, for a listener whom the score moves. */
#include "base/memory.h"
#include "tool/binaural/binaural.h"
#include "tool/offline/format.h"

typedef struct {
    kf_format format;
    kf_binaural *binaural;
    kf_listener listener;
    const kf_score *score;
    int next; /* cue */
    int64_t frame;
    double rate;
    const float *rows[];
} headphones;

static void process(kf_format *format, float *const *in, float *const *out)
{
    headphones *h = (headphones *)format;
    kf_command command;
    for (int at = 0; at < KF_CHUNK; at += KF_BLOCK) {
        h->frame += KF_BLOCK;
        const double end = (double)h->frame / h->rate;
        for (; h->next < h->score->count && h->score->cues[h->next].time < end; h->next++) {
            kf_score_command(h->score, h->next, &command);
            kf_listener_apply(&h->listener, &command);
        }
        for (int i = 0; i < format->inputs; i++)
            h->rows[i] = in[i] + at;
        kf_binaural_process(h->binaural, &h->listener.head, h->rows,
                            (float *[]){out[KF_LEFT] + at, out[KF_RIGHT] + at}, KF_BLOCK);
    }
}

static void release(kf_format *format)
{
    kf_binaural_free(((headphones *)format)->binaural);
}

kf_format *kf_binaural_format_new(const kf_room *room, const kf_score *score, const char *sofa,
                                  double rate, kf_error *error)
{
    kf_binaural *binaural = kf_binaural_new(room, sofa, rate, error);
    if (!binaural)
        return NULL;
    headphones *h = kf_alloc(1, sizeof *h + room->speaker_count * sizeof *h->rows);
    h->format = (kf_format){room->speaker_count,        KF_EARS, kf_binaural_latency(binaural),
                            kf_binaural_tail(binaural), process, release};
    h->binaural = binaural;
    h->listener = kf_listener_at(room->centre);
    h->score = score;
    h->rate = rate;
    return &h->format;
}
