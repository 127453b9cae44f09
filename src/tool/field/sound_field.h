/* What a room's loudspeakers make of one source at rest, in free field. Each is a monopole whose
 * pressure is its signal at 1 m. A delay t has the phase -2 pi f t. */
#pragma once

#include <complex.h>

#include "tool/common/still.h"

/* From the source's input to one output; it is 0 before `first` and after `count` samples. */
typedef struct {
    kf_vec3 position;
    float *samples;
    int first, count; /* a silent loudspeaker has the count 0 */
} kf_response;

typedef struct {
    kf_response *responses; /* one per output, in order */
    int count;
    double sample_rate, speed_of_sound;
} kf_sound_field;

/* Puts the source at a point. */
void kf_still_place(kf_still *still, kf_vec3 position);

/* Sends an impulse through the engine, so gains, delays, filters, trims and latency are its own.
 * Fails if the source moves or the outputs are no loudspeakers. */
kf_sound_field *kf_sound_field_new(const kf_room *room, const kf_still *still, double sample_rate,
                                   kf_error *error);
void kf_sound_field_free(kf_sound_field *field);

/* The transfer function to one output, at a frequency in Hz. */
double complex kf_sound_field_drive(const kf_sound_field *field, int output, double frequency);

/* Metres; the pressure does not rise any further this close to a monopole. */
#define KF_NEAREST 0.01

/* The complex pressure at points, for an input of amplitude 1. */
void kf_sound_field_tone(const kf_sound_field *field, double frequency, const kf_vec3 *points,
                         int count, float complex *pressures);

/* The Ricker wavelet, which is 1 at time 0 and whose spectrum peaks at `frequency`. */
double kf_pulse(double frequency, double time);

/* The pressure at points, `time` seconds after that pulse has peaked at the input. */
void kf_sound_field_pulse(const kf_sound_field *field, double frequency, double time,
                          const kf_vec3 *points, int count, float *pressures);

typedef struct {
    double time, pressure;
} kf_arrival;

/* When that pulse is highest at a point, and how high. */
kf_arrival kf_sound_field_arrival(const kf_sound_field *field, double frequency, kf_vec3 point);
