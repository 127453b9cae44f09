/* Each loudspeaker is read from its delay line once per ear, and blended onto the components of
 * hrtf.h. Delays and weights ramp through every block, so no filter is ever switched. */
#include "tool/binaural/binaural.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/delay_line.h"

enum { BUS_ROWS = KF_EARS * KF_COMPONENTS };

static const double smoothing_time = 0.012; /* seconds, of each of two poles */
static const double fade_time = 0.05;       /* seconds, for a jump */
static const double nearest = 0.25;         /* metres within which the level rises no more */
static const double loudest = 10;           /* gain of a near loudspeaker */
static const double surroundings = 20;      /* metres outside the room; further away is no later */

/* The way from a loudspeaker to the ears. */
typedef struct {
    kf_ear_pair ears;
    double travel; /* frames */
    float gain;
} path;

/* A head that glides. A jump fades from one to another. */
typedef struct {
    kf_head head, ahead; /* after both poles, and after the first */
    path *paths;         /* per output, for `head` */
} seat;

struct kf_binaural {
    const kf_room *room;
    kf_hrtf *hrtf;
    kf_pool pool;
    kf_isa isa;
    const kf_kernel *kernel;
    kf_farrow farrow;
    double reference; /* metres at which a loudspeaker has the gain 1 */
    double reach;     /* metres from the centre */
    int longest;      /* delay, in frames */
    kf_delay_line *lines;
    kf_errands errands; /* none */
    kf_window window;   /* shared, so that it stays in the cache */

    seat seats[2];
    int current;
    double fade; /* of the current seat, from 0 to 1 */
    bool started;

    kf_batch batch;
    int batched; /* rows of it */
    kf_row *bus;
    float *histories; /* per row of the bus: `taps` samples of the past, and then the block */
};

static void measure_room(kf_binaural *b)
{
    const kf_room *room = b->room;
    double radius = 0, sum = 0;
    for (const kf_speaker *s = room->speakers; s < room->speakers + room->speaker_count; s++) {
        const double distance = kf_distance(s->position, room->centre);
        radius = fmax(radius, s->role == KF_UNUSED ? 0 : distance);
        sum += s->role == KF_MAIN ? distance : 0;
    }
    b->reference = fmax(sum / fmax(kf_room_count(room, KF_MAIN), 1), nearest);
    b->reach = radius + surroundings;
    b->longest =
        (int)ceil((radius + b->reach) / room->speed_of_sound * b->hrtf->rate) + b->hrtf->longest;
}

static void take_memory(kf_binaural *b)
{
    kf_pool *pool = &b->pool;
    const int count = b->room->speaker_count;
    b->lines = kf_pool_take(pool, count, sizeof *b->lines);
    for (int i = 0; i < count && !pool->failed; i++)
        if (b->room->speakers[i].role != KF_UNUSED)
            kf_delay_line_init(&b->lines[i], b->longest, pool);
    kf_window_init(&b->window, b->hrtf->longest + KF_BLOCK, pool);
    for (int i = 0; i < KF_COUNT(b->seats); i++)
        b->seats[i].paths = kf_pool_take(pool, count, sizeof(path));
    b->batch = (kf_batch){.samples = kf_pool_take(pool, KF_BATCH, sizeof(kf_row)),
                          .gains = kf_pool_take(pool, KF_BATCH * BUS_ROWS, sizeof(float)),
                          .steps = kf_pool_take(pool, KF_BATCH * BUS_ROWS, sizeof(float)),
                          .sounding = kf_pool_take(pool, BUS_ROWS, sizeof(uint32_t)),
                          .rows = BUS_ROWS,
                          .stride = BUS_ROWS};
    b->bus = kf_pool_take(pool, BUS_ROWS, sizeof(kf_row));
    b->histories = kf_pool_take(pool, BUS_ROWS, (b->hrtf->taps + KF_BLOCK) * sizeof(float));
}

kf_binaural *kf_binaural_new(const kf_room *room, const char *sofa, double rate, kf_error *error)
{
    kf_hrtf *hrtf = kf_hrtf_load(sofa, rate, error);
    if (!hrtf)
        return NULL;
    kf_binaural *b = kf_alloc(1, sizeof *b);
    *b = (kf_binaural){room, hrtf, .isa = kf_isa_best(), .fade = 1};
    b->kernel = kf_kernel_for(b->isa);
    kf_farrow_design(&b->farrow);
    measure_room(b);
    take_memory(b);
    if (!b->pool.failed)
        return b;
    kf_error_set(error, "there is not enough memory for the delays of %d loudspeakers",
                 room->speaker_count);
    kf_binaural_free(b);
    return NULL;
}

void kf_binaural_free(kf_binaural *binaural)
{
    if (!binaural)
        return;
    kf_hrtf_free(binaural->hrtf);
    kf_pool_free(&binaural->pool);
    free(binaural);
}

int kf_binaural_latency(const kf_binaural *binaural)
{
    return KF_FARROW_SIDE + binaural->hrtf->lead;
}

int kf_binaural_tail(const kf_binaural *binaural)
{
    return binaural->longest + KF_FARROW_SIDE + binaural->hrtf->taps;
}

static void trace(const kf_binaural *b, const kf_head *head, const kf_vec3 *axes, int output,
                  path *p)
{
    const kf_vec3 way = kf_sub(b->room->speakers[output].position, head->position);
    const double distance = kf_length(way);
    const double beyond = KF_MAX(kf_distance(head->position, b->room->centre) - b->reach, 0);
    kf_hrtf_at(b->hrtf, (kf_vec3){kf_dot(way, axes[0]), kf_dot(way, axes[1]), kf_dot(way, axes[2])},
               &p->ears);
    p->travel = (distance - beyond) / b->room->speed_of_sound * b->hrtf->rate;
    p->gain = (float)fmin(b->reference / KF_MAX(distance, nearest), loudest);
}

static void sit_down(const kf_binaural *b, seat *s, const kf_head *head)
{
    kf_vec3 axes[3];
    kf_head_axes(head, axes);
    s->head = s->ahead = *head;
    for (int i = 0; i < b->room->speaker_count; i++)
        trace(b, head, axes, i, &s->paths[i]);
}

static void flush(kf_binaural *b, int frames)
{
    /* The batch's rows alternate between the ears. */
    const uint32_t left = 0x55555555U & ((1U << b->batched) - 1);
    for (int row = 0; row < BUS_ROWS; row++)
        b->batch.sounding[row] = left << row / KF_COMPONENTS;
    b->kernel->blend(&b->batch, b->bus, frames);
    b->batched = 0;
}

/* Plays one loudspeaker while its path and the seat's level change. */
static void hear(kf_binaural *b, const kf_delay_line *line, const path *from, const path *to,
                 const float levels[2], int frames)
{
    static const float both[KF_LANES] = {1, 1};
    const float first[KF_LANES] = {from->ears.delays[KF_LEFT], from->ears.delays[KF_RIGHT]};
    const float last[KF_LANES] = {to->ears.delays[KF_LEFT], to->ears.delays[KF_RIGHT]};
    const kf_ramp ramp = {{both, first, levels[0] * from->gain, from->travel},
                          {both, last, levels[1] * to->gain, to->travel},
                          .rows = KF_EARS,
                          .samples_per_metre = 1, /* the paths are in frames already */
                          .longest_delay = b->longest};
    kf_taps taps;
    kf_tap_list list;
    kf_tap_list_begin(&list, &taps, frames);
    kf_tap_list_add(&list, &ramp, b->isa);
    if (list.count == 0 || kf_delay_line_silent(line, list.longest, frames))
        return;
    kf_row *rows = memset(b->batch.samples + b->batched, 0, KF_EARS * sizeof(kf_row));
    b->window.count = 0; /* it holds another line's planes */
    kf_window_play(&b->window, line, &list, b->kernel, &b->farrow, rows, &b->errands);
    for (int ear = 0; ear < KF_EARS; ear++) {
        const int at = b->batched++ * BUS_ROWS + ear * KF_COMPONENTS;
        const float *start = from->ears.weights[ear], *end = to->ears.weights[ear];
        float *gains = b->batch.gains + at, *steps = b->batch.steps + at;
        const float per_frame = 1.0F / frames;
#pragma omp simd
        for (int k = 0; k < KF_COMPONENTS; k++) {
            gains[k] = start[k];
            steps[k] = (end[k] - start[k]) * per_frame;
        }
    }
    if (b->batched == KF_BATCH)
        flush(b, frames);
}

/* A seat that the target has jumped away from only comes to rest. */
static void listen_from(kf_binaural *b, seat *s, const kf_head *target, const float levels[2],
                        int frames)
{
    const double share = -expm1(-frames / (smoothing_time * b->hrtf->rate));
    const kf_head before = s->head;
    if (target && !kf_head_jumps(&s->ahead, target))
        kf_head_approach(&s->ahead, target, share);
    kf_head_approach(&s->head, &s->ahead, share);
    const bool moves = !kf_head_same(&before, &s->head);
    kf_vec3 axes[3];
    kf_head_axes(&s->head, axes);
    for (int i = 0; i < b->room->speaker_count; i++) {
        if (b->room->speakers[i].role == KF_UNUSED)
            continue;
        const path from = s->paths[i];
        if (moves)
            trace(b, &s->head, axes, i, &s->paths[i]);
        hear(b, &b->lines[i], &from, &s->paths[i], levels, frames);
    }
}

typedef struct {
    const float *components, *histories; /* of one ear */
    int taps, frames;
    float *out; /* a whole block */
} convolution;

/* Wider vectors gain nothing, since each of their unaligned loads would cross a cache line. */
enum { LANES = 8, VECTORS = 8 };
typedef float floats __attribute__((vector_size(4 * LANES), may_alias, aligned(4)));

KF_INLINE void convolve(const convolution *c)
{
    for (int first = 0; first < c->frames; first += VECTORS * LANES) {
        floats sums[VECTORS] = {{0}};
        for (int k = 0; k < KF_COMPONENTS; k++) {
            const float *now = c->histories + k * (c->taps + KF_BLOCK) + c->taps + first;
            for (int tap = 0; tap < c->taps; tap++) {
                const float weight = c->components[k * c->taps + tap];
                const floats *then = (const floats *)(now - tap);
#pragma GCC unroll 8
                for (int i = 0; i < VECTORS; i++)
                    sums[i] += weight * then[i];
            }
        }
#pragma GCC unroll 8
        for (int i = 0; i < VECTORS; i++)
            ((floats *)(c->out + first))[i] = sums[i];
    }
}
KF_COMPILE_PER_ISA(convolve, convolution);

static void filter(kf_binaural *b, int ear, float *out, int frames)
{
    const int taps = b->hrtf->taps, stride = taps + KF_BLOCK;
    float *histories = b->histories + ear * KF_COMPONENTS * stride;
    kf_row block;
    for (int k = 0; k < KF_COMPONENTS; k++)
        memcpy(histories + k * stride + taps, b->bus[ear * KF_COMPONENTS + k],
               frames * sizeof(float));
    convolve_for[b->isa](&(convolution){b->hrtf->components, histories, taps, frames, block});
    memcpy(out, block, frames * sizeof(float));
    for (int k = 0; k < KF_COMPONENTS; k++)
        memmove(histories + k * stride, histories + k * stride + frames, taps * sizeof(float));
}

static void fill_bus(kf_binaural *b, const kf_head *target, int frames)
{
    if (b->fade == 1 && kf_head_jumps(&b->seats[b->current].ahead, target)) {
        b->current = !b->current;
        b->fade = 0;
        sit_down(b, &b->seats[b->current], target);
    }
    const float start = kf_ease((float)b->fade);
    b->fade = fmin(b->fade + frames / (fade_time * b->hrtf->rate), 1);
    const float end = kf_ease((float)b->fade);
    memset(b->bus, 0, BUS_ROWS * sizeof(kf_row));
    listen_from(b, &b->seats[b->current], target, (float[]){start, end}, frames);
    if (start < 1)
        listen_from(b, &b->seats[!b->current], NULL, (float[]){1 - start, 1 - end}, frames);
    flush(b, frames);
}

void kf_binaural_process(kf_binaural *binaural, const kf_head *target, const float *const *in,
                         float *const *out, int frames)
{
    kf_binaural *b = binaural;
    const unsigned long mode = kf_denormals_flush();
    if (!b->started)
        sit_down(b, &b->seats[b->current], target);
    b->started = true;
    for (int at = 0; at < frames; at += KF_BLOCK) {
        const int count = KF_MIN(frames - at, KF_BLOCK);
        for (int i = 0; i < b->room->speaker_count; i++)
            if (b->room->speakers[i].role != KF_UNUSED)
                kf_delay_line_write(&b->lines[i], in[i] + at, count);
        fill_bus(b, target, count);
        for (int ear = 0; ear < KF_EARS; ear++)
            filter(b, ear, out[ear] + at, count);
    }
    kf_denormals_restore(mode);
}
