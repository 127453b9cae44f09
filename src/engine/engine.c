#include "engine/engine.h"

#include <stdlib.h>
#include <string.h>

#include "base/queue.h"
#include "engine/channel.h"
#include "engine/outputs.h"

enum {
    QUEUE_BYTES = 1 << 20,
    QUEUE_BYTES_PER_SOURCE = 1 << 16, /* room for the whole state, and more */
    MOST_CHANGES = 2048,              /* in one block, so that a flood cannot make it late */
};

static const double soft_start_time = 0.03; /* seconds */

/* Glides run on the count of frames, which has no jitter. The outer clock only says in which frame
 * a command falls. */
struct kf_engine {
    kf_pool pool;
    kf_engine_settings settings;
    kf_queue queue;
    kf_scene scene;
    kf_mixer mixer;
    kf_outputs outputs;
    kf_channel *channels;
    kf_glide listener[2]; /* x and y, on their way to the scene's */
    int64_t frame;
    double clock_lead; /* the commands' clock, less the seconds of processed audio */
};

typedef struct {
    double due;
    kf_command command; /* cut short */
} posted;

kf_engine_settings kf_engine_defaults(const kf_room *room, int sources, double sample_rate)
{
    return (kf_engine_settings){.sources = sources,
                                .sample_rate = sample_rate,
                                .outputs = room->speaker_count,
                                .isa = kf_isa_best(),
                                .active = true};
}

static void init_mixer(kf_mixer *mixer, const kf_room *room, const kf_engine_settings *settings,
                       kf_pool *pool)
{
    kf_panner_init(&mixer->panner, room, settings->first_output, settings->outputs, settings->isa,
                   pool);
    mixer->kernel = kf_kernel_for(settings->isa);
    kf_farrow_design(&mixer->farrow);
    mixer->samples_per_metre = settings->sample_rate / room->speed_of_sound;
    mixer->longest_delay =
        (room->max_distance + room->wfs.predelay + 3 * mixer->panner.radius + 1) *
        mixer->samples_per_metre;
    mixer->taps =
        kf_pool_take(pool, KF_LAYERS * mixer->panner.array.padded / KF_LANES, sizeof(kf_taps));
    mixer->errands = kf_pool_take(pool, 1, sizeof(kf_errands));
    mixer->bus = kf_pool_take(pool, kf_round_up(settings->outputs, KF_LANES), sizeof(kf_row));
    mixer->matrix = kf_matrix_new(mixer->bus, settings->outputs, settings->isa, pool);
    mixer->prefilter = kf_prefilter_new(room, settings, pool);
}

/* The listener only steers gains, so a short glide is enough even for a jump. */
static void follow_listener(kf_engine *engine, double now)
{
    const kf_vec3 to = kf_scene_listener(&engine->scene);
    kf_glide *x = &engine->listener[0], *y = &engine->listener[1];
    if (to.x == x->to && to.y == y->to)
        return;
    const kf_vec3 from = {kf_glide_at(x, now), kf_glide_at(y, now), to.z};
    const double duration = engine->frame ? kf_clamp(kf_distance(from, to) / 20, 0.05, 0.15) : 0;
    *x = (kf_glide){from.x, to.x, now, duration};
    *y = (kf_glide){from.y, to.y, now, duration};
}

static bool init_engine(kf_engine *engine, const kf_room *room)
{
    kf_pool *pool = &engine->pool;
    const int count = engine->settings.sources;
    size_t queue_bytes = QUEUE_BYTES;
    while (queue_bytes < (size_t)count * QUEUE_BYTES_PER_SOURCE)
        queue_bytes *= 2;
    kf_queue_init(&engine->queue, queue_bytes, pool);
    init_mixer(&engine->mixer, room, &engine->settings, pool);
    kf_outputs_init(&engine->outputs, room, &engine->settings, pool);
    kf_source *sources = kf_pool_take(pool, count, sizeof *sources);
    engine->channels = kf_pool_take(pool, count, sizeof *engine->channels);
    if (pool->failed)
        return false;
    kf_scene_init(&engine->scene, sources, count, kf_room_defaults(room));
    follow_listener(engine, 0);
    for (int i = 0; i < count; i++) {
        sources[i].active = engine->settings.active;
        kf_channel_init(&engine->channels[i], &sources[i], &engine->mixer, pool);
    }
    return !pool->failed;
}

kf_engine *kf_engine_create(const kf_room *room, const kf_engine_settings *settings,
                            kf_error *error)
{
    if (settings->sources < 1 || settings->sources > KF_MAX_SOURCES) {
        kf_error_set(error, "expected 1 to %d sources, not %d", KF_MAX_SOURCES, settings->sources);
        return NULL;
    }
    if (!(settings->sample_rate >= 1000 && settings->sample_rate <= 768000)) {
        kf_error_set(error, "expected a sample rate from 1000 to 768000 Hz");
        return NULL;
    }
    kf_engine *engine = kf_alloc(1, sizeof *engine);
    engine->settings = *settings;
    if (init_engine(engine, room))
        return engine;
    kf_error_set(error, "not enough memory for %d sources", settings->sources);
    kf_engine_free(engine);
    return NULL;
}

void kf_engine_free(kf_engine *engine)
{
    if (engine)
        kf_pool_free(&engine->pool);
    free(engine);
}

int kf_engine_sources(const kf_engine *engine)
{
    return engine->settings.sources;
}

size_t kf_engine_memory(const kf_engine *engine)
{
    return sizeof *engine + engine->pool.bytes;
}

bool kf_engine_post(kf_engine *engine, const kf_command *command, double due)
{
    if (command->op == KF_SOURCE_DISTANCE && command->values[0] != 0)
        for (int id, end = kf_scene_range(&engine->scene, KF_OF_SOURCE, command->id, &id); id < end;
             id++)
            kf_channel_prepare_echo(&engine->channels[id], &engine->mixer, &engine->pool);
    const size_t size = kf_command_size(command);
    char *record = kf_queue_stage(&engine->queue, offsetof(posted, command) + size);
    if (record) {
        memcpy(record, &due, sizeof due);
        memcpy(record + offsetof(posted, command), command, size);
    }
    return record;
}

void kf_engine_commit(kf_engine *engine)
{
    kf_queue_commit(&engine->queue);
}

void kf_engine_discard(kf_engine *engine)
{
    kf_queue_discard(&engine->queue);
}

void kf_engine_set_clock(kf_engine *engine, double clock)
{
    engine->clock_lead = clock - (double)engine->frame / engine->settings.sample_rate;
}

/* Returns the number of sources that it has touched. */
static int apply(kf_engine *engine, const kf_block *block, const kf_command *command, double now)
{
    int first = 0;
    const int id = kf_op_on_source(command->op) ? command->id : KF_ALL;
    const int end = kf_scene_range(&engine->scene, KF_OF_SOURCE, id, &first);
    for (int i = first; i < end; i++)
        kf_channel_observe(&engine->channels[i], block, command->op, now, -1);
    kf_scene_apply(&engine->scene, command);
    if (id == KF_ALL)
        follow_listener(engine, now);
    for (int i = first; i < end; i++)
        kf_channel_observe(&engine->channels[i], block, command->op, now, +1);
    return end - first;
}

static void take_commands(kf_engine *engine, const kf_block *block)
{
    kf_command command;
    int changes = 0;
    double last_due = 0;
    for (const posted *next; (next = kf_queue_peek(&engine->queue)); kf_queue_pop(&engine->queue)) {
        const bool at_once = next->due == KF_AT_ONCE;
        const double due = at_once ? block->start : next->due - engine->clock_lead;
        /* Commands for one instant belong together, however many they are. */
        if (due >= block->end || (changes >= MOST_CHANGES && due != last_due))
            break;
        memcpy(&command, &next->command, kf_command_size(&next->command));
        command.time = at_once ? due : command.time - engine->clock_lead;
        changes += apply(engine, block, &command, KF_MAX(due, block->start));
        last_due = due;
    }
}

void kf_engine_flush(kf_engine *engine)
{
    const kf_block all = {.mixer = &engine->mixer,
                          .scene = &engine->scene,
                          .start = (double)engine->frame / engine->settings.sample_rate,
                          .end = INFINITY};
    kf_engine_commit(engine);
    while (kf_queue_peek(&engine->queue))
        take_commands(engine, &all);
}

static const float *faded_in(const kf_block *block, const float *input, float *scratch)
{
    for (int i = 0; i < block->frames; i++) {
        const double time = kf_lerp(block->start, block->end, (double)i / block->frames);
        scratch[i] = input[i] * kf_ease((float)(time / soft_start_time));
    }
    return scratch;
}

static void process_block(kf_engine *engine, const float *const *inputs, float *const *outputs,
                          size_t offset, int frames)
{
    const kf_engine_settings *settings = &engine->settings;
    kf_block block = {.mixer = &engine->mixer,
                      .scene = &engine->scene,
                      .start = (double)engine->frame / settings->sample_rate,
                      .end = (double)(engine->frame + frames) / settings->sample_rate,
                      .frames = frames};
    take_commands(engine, &block);
    const kf_glide *listener = engine->listener;
    block.listener = kf_scene_listener(&engine->scene);
    block.listener.x = kf_glide_at(&listener[0], block.end);
    block.listener.y = kf_glide_at(&listener[1], block.end);
    block.listener_moves = block.start < listener->start + listener->duration;

    for (int i = 0; i < settings->sources; i++) {
        if (i + 2 < settings->sources)
            kf_channel_prefetch(&engine->channels[i + 2], &engine->scene.sources[i + 2]);
        if (i + 1 < settings->sources)
            kf_channel_foresee(&engine->channels[i + 1], &engine->mixer);
        kf_row scratch;
        const float *input = inputs[i] ? inputs[i] + offset : NULL;
        if (input && settings->soft_start && block.start < soft_start_time)
            input = faded_in(&block, input, scratch);
        kf_channel_play(&engine->channels[i], &block, input);
        kf_errands_finish(engine->mixer.errands);
    }
    kf_matrix_flush(engine->mixer.matrix, frames);
    kf_prefilter_flush(engine->mixer.prefilter, engine->mixer.bus, frames);
    kf_outputs_write(&engine->outputs, engine->mixer.bus, outputs, offset, frames);
    engine->frame += frames;
}

void kf_engine_process(kf_engine *engine, const float *const *inputs, float *const *outputs,
                       size_t frames)
{
    const unsigned long mode = kf_denormals_flush();
    for (size_t done = 0; done < frames; done += KF_BLOCK)
        process_block(engine, inputs, outputs, done, (int)KF_MIN(frames - done, KF_BLOCK));
    kf_denormals_restore(mode);
}
