/* Klangfeld as a library: load a room, make an engine, send it commands, process blocks.
 *
 * Lengths are metres, with x to the right, y to the front and z up. Sources and outputs count
 * from 0. A function that can fail returns NULL or false and, unless `error` is NULL, says why. */
#ifndef KLANGFELD_KLANGFELD_H
#define KLANGFELD_KLANGFELD_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define KF_API __attribute__((visibility("default")))

typedef struct kf_error {
    char text[1024]; /* one line for a person, with file and line where there are any */
} kf_error;

typedef struct kf_room kf_room;
typedef struct kf_engine kf_engine;

/* Reads a room; docs/rooms.md lists what `name` can be. */
KF_API kf_room *kf_room_load(const char *name, kf_error *error);
KF_API void kf_room_free(kf_room *room);
KF_API int kf_room_outputs(const kf_room *room);

/* Makes an engine whose sources are all active. It does not need `room` afterwards. */
KF_API kf_engine *kf_engine_new(const kf_room *room, int sources, double sample_rate,
                                kf_error *error);
KF_API void kf_engine_free(kf_engine *engine);

/* Frames by which the engine delays every output, beside the delays of the sound field. */
KF_API int kf_engine_latency(const kf_engine *engine);

/* Queues a command of docs/osc.md, such as "/source/position3D 0 1.5 -2 1.2", for the start of
 * the next block. One thread at a time may call this, also while another one processes. */
KF_API bool kf_engine_send(kf_engine *engine, const char *line, kf_error *error);

/* Renders any number of frames from one buffer per source into one buffer per output. A NULL
 * input is silence. Safe on a real-time thread: it never allocates, locks or blocks. */
KF_API void kf_engine_process(kf_engine *engine, const float *const *inputs, float *const *outputs,
                              size_t frames);

#ifdef __cplusplus
}
#endif

#endif
