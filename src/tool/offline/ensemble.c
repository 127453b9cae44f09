#include "tool/offline/ensemble.h"

#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdlib.h>
#include <string.h>

#include "base/maths.h"
#include "base/memory.h"

typedef struct {
    double due;
    kf_command command;
} entry;

typedef struct {
    kf_engine *engine;
    kf_engine_settings settings;
    pthread_t thread;
    sem_t start, done;
    const kf_chunk *chunk; /* NULL tells it to end */
    int64_t frame;
    float **inputs, **outputs; /* of one block */
} player;

struct kf_ensemble {
    kf_pool pool;
    kf_chunk chunks[2];
    int idle;
    player *players;
    int count;
};

static size_t entry_size(const kf_command *command)
{
    return offsetof(entry, command) + kf_command_size(command);
}

void kf_chunk_add(void *context, const kf_command *command, double due)
{
    kf_chunk *chunk = context;
    if (chunk->size + sizeof(entry) > chunk->capacity) {
        chunk->capacity = 2 * (chunk->size + sizeof(entry));
        chunk->commands = kf_resize(chunk->commands, chunk->capacity, 1);
    }
    entry *added = (entry *)(chunk->commands + chunk->size);
    added->due = due;
    memcpy(&added->command, command, kf_command_size(command));
    chunk->size += entry_size(command);
}

/* Gives the engine the commands for its next block, from `at` on. Returns where they end. */
static size_t cue(const player *p, size_t at)
{
    const double end = (double)(p->frame + KF_BLOCK) / p->settings.sample_rate;
    while (at < p->chunk->size) {
        const entry *next = (const entry *)(p->chunk->commands + at);
        if (next->due >= end)
            break;
        if (kf_engine_post(p->engine, &next->command, next->due))
            at += entry_size(&next->command);
        else
            kf_engine_flush(p->engine);
    }
    kf_engine_flush(p->engine);
    return at;
}

static void await(sem_t *semaphore)
{
    while (sem_wait(semaphore) != 0) {
    }
}

static void *play(void *context)
{
    player *p = context;
    for (await(&p->start); p->chunk; await(&p->start)) {
        size_t at = 0;
        for (int done = 0; done < KF_CHUNK; done += KF_BLOCK, p->frame += KF_BLOCK) {
            at = cue(p, at);
            for (int i = 0; i < p->settings.sources; i++)
                p->inputs[i] = p->chunk->inputs[i] + done;
            for (int i = 0; i < p->settings.outputs; i++)
                p->outputs[i] = p->chunk->outputs[p->settings.first_output + i] + done;
            kf_engine_process(p->engine, (const float *const *)p->inputs, p->outputs, KF_BLOCK);
        }
        sem_post(&p->done);
    }
    return NULL;
}

static float **take_rows(kf_pool *pool, int count)
{
    const size_t stride = KF_CHUNK + KF_LANES; /* so that rows fall into different cache sets */
    float **rows = kf_pool_take(pool, count, sizeof *rows);
    float *samples = kf_pool_take(pool, count * stride, sizeof *samples);
    for (int i = 0; !pool->failed && i < count; i++)
        rows[i] = samples + i * stride;
    return rows;
}

static bool add_player(kf_ensemble *ensemble, const kf_room *room, kf_engine_settings settings,
                       kf_error *error)
{
    player *p = &ensemble->players[ensemble->count];
    p->settings = settings;
    p->inputs = kf_pool_take(&ensemble->pool, settings.sources, sizeof *p->inputs);
    p->outputs = kf_pool_take(&ensemble->pool, settings.outputs, sizeof *p->outputs);
    if (ensemble->pool.failed)
        return kf_fail(error, "not enough memory");
    p->engine = kf_engine_create(room, &settings, error);
    if (!p->engine)
        return false;
    sem_init(&p->start, 0, 0);
    sem_init(&p->done, 0, 1);
    const int problem = pthread_create(&p->thread, NULL, play, p);
    if (problem) {
        kf_engine_free(p->engine);
        return kf_fail(error, "cannot start a thread: %s", strerror(problem));
    }
    ensemble->count++;
    return true;
}

static int cores(void)
{
    cpu_set_t set;
    return sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : 1;
}

kf_ensemble *kf_ensemble_new(const kf_room *room, int sources, double rate, int threads,
                             kf_error *error)
{
    /* Stretches are whole vectors, so an output is computed alike however many there are. */
    const int outputs = room->speaker_count, vectors = kf_round_up(outputs, KF_LANES) / KF_LANES;
    threads = threads ? threads : cores();
    threads = KF_MIN(threads, vectors);
    kf_ensemble *ensemble = kf_alloc(1, sizeof *ensemble);
    ensemble->players = kf_alloc(threads, sizeof(player));
    for (int i = 0; i < 2; i++) {
        ensemble->chunks[i].inputs = take_rows(&ensemble->pool, sources);
        ensemble->chunks[i].outputs = take_rows(&ensemble->pool, outputs);
    }
    kf_engine_settings settings = kf_engine_defaults(room, sources, rate);
    settings.active = false;
    for (int i = 0; i < threads; i++) {
        const int end = vectors * (i + 1) / threads * KF_LANES;
        settings.first_output = vectors * i / threads * KF_LANES;
        settings.outputs = KF_MIN(end, outputs) - settings.first_output;
        if (!add_player(ensemble, room, settings, error)) {
            kf_ensemble_free(ensemble);
            return NULL;
        }
    }
    return ensemble;
}

static void hand_over(kf_ensemble *ensemble, const kf_chunk *chunk)
{
    for (player *p = ensemble->players; p < ensemble->players + ensemble->count; p++) {
        await(&p->done);
        p->chunk = chunk;
        sem_post(&p->start);
    }
}

void kf_ensemble_free(kf_ensemble *ensemble)
{
    if (!ensemble)
        return;
    hand_over(ensemble, NULL);
    for (player *p = ensemble->players; p < ensemble->players + ensemble->count; p++) {
        pthread_join(p->thread, NULL);
        sem_destroy(&p->start);
        sem_destroy(&p->done);
        kf_engine_free(p->engine);
    }
    free(ensemble->chunks[0].commands);
    free(ensemble->chunks[1].commands);
    free(ensemble->players);
    kf_pool_free(&ensemble->pool);
    free(ensemble);
}

kf_chunk *kf_ensemble_idle(kf_ensemble *ensemble)
{
    return &ensemble->chunks[ensemble->idle];
}

void kf_ensemble_swap(kf_ensemble *ensemble)
{
    hand_over(ensemble, kf_ensemble_idle(ensemble));
    ensemble->idle = !ensemble->idle;
    kf_ensemble_idle(ensemble)->size = 0;
}
