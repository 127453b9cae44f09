#include "room/nearby.h"

#include <stdlib.h>

#include "base/memory.h"

/* The middle entry of a stretch is the root of its two halves. */
typedef struct {
    kf_vec3 position;
    kf_box box; /* around the stretch */
    double key;
    int speaker;
} entry;

struct kf_nearby {
    int count;
    entry entries[];
};

static int by_key(const void *a, const void *b)
{
    const entry *p = a, *q = b;
    return (p->key > q->key) - (p->key < q->key);
}

static void split(entry *entries, int count)
{
    if (count == 0)
        return;
    kf_box box = {entries->position, entries->position};
    for (int i = 1; i < count; i++)
        box = kf_box_include(box, entries[i].position);
    const kf_vec3 size = kf_sub(box.high, box.low);
    for (entry *e = entries; e < entries + count; e++)
        e->key = size.x >= KF_MAX(size.y, size.z) ? e->position.x
                 : size.y >= size.z               ? e->position.y
                                                  : e->position.z;
    qsort(entries, count, sizeof *entries, by_key);
    const int half = count / 2;
    entries[half].box = box;
    split(entries, half);
    split(entries + half + 1, count - half - 1);
}

kf_nearby *kf_nearby_new(const kf_room *room)
{
    kf_nearby *nearby = kf_alloc(1, sizeof *nearby + room->speaker_count * sizeof(entry));
    for (int i = 0; i < room->speaker_count; i++)
        if (room->speakers[i].role == KF_MAIN)
            nearby->entries[nearby->count++] = (entry){room->speakers[i].position, .speaker = i};
    split(nearby->entries, nearby->count);
    return nearby;
}

typedef struct {
    kf_vec3 from;
    kf_cost *cost;
    const void *context;
    double least;
    int best;
} search;

/* Squared, from the point to a stretch's box. */
static double gap_to(const entry *entries, int count, kf_vec3 p)
{
    if (count == 0)
        return INFINITY;
    const kf_box *box = &entries[count / 2].box;
    const kf_vec3 way = {p.x - kf_clamp(p.x, box->low.x, box->high.x),
                         p.y - kf_clamp(p.y, box->low.y, box->high.y),
                         p.z - kf_clamp(p.z, box->low.z, box->high.z)};
    return kf_dot(way, way);
}

static void visit(search *s, const entry *entries, int count)
{
    if (count == 0)
        return;
    const entry *root = &entries[count / 2], *halves[] = {entries, root + 1};
    const double cost = s->cost(s->context, root->speaker, kf_sub(root->position, s->from));
    if (cost < s->least || (cost == s->least && root->speaker < s->best)) {
        s->least = cost;
        s->best = root->speaker;
    }
    const int counts[] = {count / 2, count - count / 2 - 1};
    const double gaps[] = {gap_to(halves[0], counts[0], s->from),
                           gap_to(halves[1], counts[1], s->from)};
    for (int turn = 0; turn < 2; turn++) {
        const int half = turn ^ (gaps[1] < gaps[0]);
        if (gaps[half] <= s->least * s->least * (1 + 1e-9)) /* rounding must not hide an equal */
            visit(s, halves[half], counts[half]);
    }
}

int kf_nearby_cheapest(const kf_nearby *nearby, kf_vec3 from, kf_cost *cost, const void *context)
{
    search s = {from, cost, context, INFINITY, -1};
    visit(&s, nearby->entries, nearby->count);
    return s.best;
}

static double length_to_elsewhere(const void *context, int speaker, kf_vec3 way)
{
    (void)context, (void)speaker;
    const double length = kf_length(way);
    return length < KF_SAME_PLACE ? INFINITY : length;
}

double kf_nearby_distance(const kf_nearby *nearby, kf_vec3 from)
{
    search s = {from, length_to_elsewhere, NULL, INFINITY, -1};
    visit(&s, nearby->entries, nearby->count);
    return s.best < 0 ? 0 : s.least;
}
