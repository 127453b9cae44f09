/* Engines that share a room's outputs, each on a thread of its own, and work a chunk at a time.
 * One thread fills and empties chunks, while the engines work on another. */
#pragma once

#include "dsp/kernel.h"
#include "engine/engine.h"

enum { KF_CHUNK = 16 * KF_BLOCK }; /* frames */

typedef struct {
    float **inputs, **outputs; /* a row per source, and per output of the room */
    char *commands;            /* from kf_chunk_add, cut short */
    size_t size, capacity;     /* bytes of them */
} kf_chunk;

/* Adds a command that is due within the chunk that `context` is. */
void kf_chunk_add(void *context, const kf_command *command, double due);

typedef struct kf_ensemble kf_ensemble;

/* With up to `threads` engines, or for 0 one per core. Their sources start inactive. */
kf_ensemble *kf_ensemble_new(const kf_room *room, int sources, double rate, int threads,
                             kf_error *error);
void kf_ensemble_free(kf_ensemble *ensemble);

/* The chunk that the engines are not working on: take its outputs, and give it new inputs. */
kf_chunk *kf_ensemble_idle(kf_ensemble *ensemble);

/* Waits for the engines, and sets them to work on the idle chunk. Theirs becomes the idle one. */
void kf_ensemble_swap(kf_ensemble *ensemble);
