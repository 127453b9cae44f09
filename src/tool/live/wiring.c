#include "tool/live/wiring.h"

#include <stdio.h>

typedef struct {
    jack_client_t *client;
    jack_port_t *const *inputs;
    bool open[KF_MAX_SPEAKERS];
    int missing;
    char port[512];
} wiring;

/* Leaves the port's name in `port`. */
static bool has_speaker(wiring *w, const char *renderer, int index)
{
    snprintf(w->port, sizeof w->port, "%s:speaker%d", renderer, index + 1);
    return jack_port_by_name(w->client, w->port);
}

static int count_speakers(wiring *w, const char *renderer)
{
    int count = 0;
    while (has_speaker(w, renderer, count))
        count++;
    return count;
}

/* A renderer that is still starting refuses connections, and gets them the next time. */
static void wire(wiring *w, const char *renderer, int first, int count)
{
    for (int i = 0; i < count; i++) {
        if (!w->open[first + i])
            continue;
        if (!has_speaker(w, renderer, i) ||
            jack_connect(w->client, w->port, jack_port_name(w->inputs[first + i])) != 0)
            return;
        w->open[first + i] = false;
        w->missing--;
    }
}

/* The room does not tell how these share it, so their ports must add up first. */
static void wire_in_a_row(wiring *w, const kf_words *from, int outputs)
{
    int counts[KF_MAX_WORDS], total = 0;
    for (int i = 0; i < from->count; i++)
        total += counts[i] = count_speakers(w, from->words[i]);
    for (int i = 0, first = 0; i < from->count && total == outputs; first += counts[i++])
        wire(w, from->words[i], first, counts[i]);
}

int kf_wire_renderers(jack_client_t *client, jack_port_t *const *inputs, const kf_room *room,
                      const kf_words *from)
{
    /* All are looked at first, since after a connection each look waits for the next cycle. */
    wiring w = {.client = client, .inputs = inputs};
    const int outputs = room->speaker_count;
    for (int i = 0; i < outputs; i++) {
        w.open[i] = room->speakers[i].role != KF_UNUSED && !jack_port_connected(inputs[i]);
        w.missing += w.open[i];
    }
    if (w.missing == 0)
        return 0;
    if (from->count == 0 || from->count == room->node_count) {
        for (int i = 0; i < room->node_count; i++)
            wire(&w, from->count ? from->words[i] : room->nodes[i].name, room->nodes[i].first,
                 room->nodes[i].count);
    } else {
        wire_in_a_row(&w, from, outputs);
    }
    /* With fewer ports it plays only a part, and nothing tells which. */
    if (from->count == 0 && has_speaker(&w, "twonder", outputs - 1))
        wire(&w, "twonder", 0, outputs);
    return w.missing;
}
