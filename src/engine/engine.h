/* Scene and room in, blocks of audio out. This is the inner face of <klangfeld/klangfeld.h>.
 *
 * One control thread posts commands, and one audio thread processes. */
#pragma once

#include "dsp/isa.h"
#include "room/room.h"
#include "scene/scene.h"

typedef struct {
    int sources;
    double sample_rate;
    int first_output, outputs; /* the stretch of the room's loudspeakers that it computes */
    kf_isa isa;
    bool active;     /* the sources are active from the start */
    bool soft_start; /* the inputs fade in, since they are already playing */
} kf_engine_settings;

/* For the whole room and the best kernel, with active sources. */
kf_engine_settings kf_engine_defaults(const kf_room *room, int sources, double sample_rate);

kf_engine *kf_engine_create(const kf_room *room, const kf_engine_settings *settings,
                            kf_error *error);

int kf_engine_sources(const kf_engine *engine);

/* Bytes that it has allocated. */
size_t kf_engine_memory(const kf_engine *engine);

/* A time for commands that are to take effect with the next block, whenever that is. */
#define KF_AT_ONCE INFINITY

/* Control thread: stages a command for the block in which the clock reaches `due`. Its own time is
 * earlier if it tells of a glide that is under way. Commands are taken in the order of posting.
 * False if the queue is full. */
bool kf_engine_post(kf_engine *engine, const kf_command *command, double due);

/* Control thread: hands over all staged commands together, or drops them. */
void kf_engine_commit(kf_engine *engine);
void kf_engine_discard(kf_engine *engine);

/* Offline, where one thread does both jobs: commits, and takes all commands out of the queue,
 * however many they are. They must be due within the next block. */
void kf_engine_flush(kf_engine *engine);

/* Audio thread: tells what the clock of the commands shows at the next frame. Without this call it
 * counts the seconds of processed audio. */
void kf_engine_set_clock(kf_engine *engine, double clock);
