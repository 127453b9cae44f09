#include "tool/field/sound_field.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "engine/engine.h"
#include "room/survey.h"
#include "scene/describe.h"

enum { CHUNK = 512 };

static const double settling_time = 0.1; /* seconds, for the engine's fades to end */
static const double ringing_time = 0.25; /* seconds, for its filters to die away */
static const float negligible = 1e-9F;
static const double pulse_reach = 1.4; /* periods from its peak, beyond which it is under 1e-6 */

void kf_still_place(kf_still *still, kf_vec3 position)
{
    kf_command command;
    kf_command_init(&command, KF_SOURCE_POSITION, 0, (double[]){position.x, position.y, position.z},
                    3);
    command.time = KF_LONG_AGO;
    kf_scene_apply(&still->scene, &command);
}

static void post(void *engine, const kf_command *command)
{
    kf_engine_post(engine, command, 0);
    kf_engine_flush(engine);
}

/* Seconds within which every output has answered; a reflection may take the longest path. */
static double response_time(const kf_room *room)
{
    const kf_box box = kf_box_include(kf_room_extent(room), room->centre);
    double trim = 0;
    for (int i = 0; i < room->speaker_count; i++)
        trim = fmax(trim, room->speakers[i].delay);
    const double path =
        room->max_distance + room->wfs.predelay + 2 * kf_distance(box.low, box.high);
    return path / room->speed_of_sound + trim + ringing_time;
}

/* Keeps a chunk that starts at `frame`, without silence at either end of the response. */
static void keep(kf_response *response, const float *chunk, int frame)
{
    int from = 0, to = CHUNK, loud = 0;
    for (int i = 0; i < CHUNK; i++)
        loud |= fabsf(chunk[i]) > negligible;
    if (!loud)
        return;
    while (to > 1 && fabsf(chunk[to - 1]) <= negligible)
        to--;
    if (!response->count) {
        while (from < to - 1 && fabsf(chunk[from]) <= negligible)
            from++;
        response->first = frame + from;
    }
    const int at = frame + from - response->first, count = at + to - from;
    response->samples = kf_resize(response->samples, count, sizeof(float));
    memset(response->samples + response->count, 0, (at - response->count) * sizeof(float));
    memcpy(response->samples + at, chunk + from, (to - from) * sizeof(float));
    response->count = count;
}

static void record(kf_sound_field *field, kf_engine *engine, double duration)
{
    float input[CHUNK] = {0}, (*chunks)[CHUNK] = kf_alloc(field->count, sizeof *chunks);
    float **outputs = (float **)kf_alloc(field->count, sizeof *outputs);
    for (int i = 0; i < field->count; i++)
        outputs[i] = chunks[i];
    const int end = (int)(duration * field->sample_rate);
    for (int frame = -kf_round_up((int)(settling_time * field->sample_rate), CHUNK); frame < end;
         frame += CHUNK) {
        input[0] = frame == 0 ? 1 : 0;
        kf_engine_process(engine, (const float *[]){input}, outputs, CHUNK);
        for (int i = 0; i < field->count; i++)
            keep(&field->responses[i], chunks[i], frame);
    }
    free((void *)outputs);
    free(chunks);
}

kf_sound_field *kf_sound_field_new(const kf_room *room, const kf_still *still, double sample_rate,
                                   kf_error *error)
{
    if (room->encoding_order || kf_source_motion_end(&still->source) > 0) {
        kf_error_set(error, room->encoding_order ? "this room's outputs are no loudspeakers"
                                                 : "expected a source at rest");
        return NULL;
    }
    const kf_engine_settings settings = kf_engine_defaults(room, 1, sample_rate);
    kf_engine *engine = kf_engine_create(room, &settings, error);
    if (!engine)
        return NULL;
    kf_scene_describe_owner(&still->scene, KF_ALL, KF_AUDIBLE, 0, post, engine);
    kf_scene_describe_owner(&still->scene, 0, KF_AUDIBLE, 0, post, engine);

    kf_sound_field *field = kf_alloc(1, sizeof *field);
    *field = (kf_sound_field){kf_alloc(room->speaker_count, sizeof(kf_response)),
                              room->speaker_count, sample_rate, room->speed_of_sound};
    for (int i = 0; i < field->count; i++)
        field->responses[i].position = room->speakers[i].position;
    record(field, engine, response_time(room));
    kf_engine_free(engine);
    return field;
}

void kf_sound_field_free(kf_sound_field *field)
{
    if (!field)
        return;
    for (int i = 0; i < field->count; i++)
        free(field->responses[i].samples);
    free(field->responses);
    free(field);
}

double complex kf_sound_field_drive(const kf_sound_field *field, int output, double frequency)
{
    const kf_response *response = &field->responses[output];
    const double angle = -2 * M_PI * frequency / field->sample_rate;
    const double complex step = cexp(I * angle);
    double complex sum = 0;
    for (int i = response->count - 1; i >= 0; i--)
        sum = sum * step + response->samples[i];
    return sum * cexp(I * angle * response->first);
}

/* Points by coordinate, and the sum at each, so that the loop over them vectorises. */
typedef struct {
    float x[CHUNK], y[CHUNK], z[CHUNK], real[CHUNK], imaginary[CHUNK];
} patch;

typedef struct {
    patch *points;
    int count;
    float x, y, z, real, imaginary, turns_per_metre;
} monopole;

/* sin(2 pi x) for |x| <= 1/4: Taylor's series, within 1e-7. */
KF_INLINE float sine_of_turns(float x)
{
    const float q = x * x;
    const float high = -76.70585975F + q * (42.05869394F - q * 15.09464258F);
    return x * (6.283185307F + q * (-41.34170224F + q * (81.60524928F + q * high)));
}

KF_INLINE void radiate(const monopole *job)
{
    const monopole m = *job;
    patch *p = m.points;
#pragma omp simd
    for (int i = 0; i < m.count; i++) {
        const float dx = p->x[i] - m.x, dy = p->y[i] - m.y, dz = p->z[i] - m.z;
        const float r = sqrtf(dx * dx + dy * dy + dz * dz);
        const float turns = KF_MIN(r * m.turns_per_metre, 1e9F);
        const float phase = turns - (float)(int)(turns + 0.5F), quarter = 0.25F - fabsf(phase);
        const float gain = 1 / KF_MAX(r, (float)KF_NEAREST);
        const float cosine = gain * sine_of_turns(quarter);
        const float sine = copysignf(gain, phase) * sine_of_turns(0.25F - fabsf(quarter));
        p->real[i] += m.real * cosine + m.imaginary * sine;
        p->imaginary[i] += m.imaginary * cosine - m.real * sine;
    }
}

KF_COMPILE_PER_ISA(radiate, monopole);

void kf_sound_field_tone(const kf_sound_field *field, double frequency, const kf_vec3 *points,
                         int count, float complex *pressures)
{
    patch p;
    monopole *monopoles = kf_alloc(field->count, sizeof *monopoles), *end = monopoles;
    for (int i = 0; i < field->count; i++) {
        const kf_vec3 at = field->responses[i].position;
        const double complex drive = kf_sound_field_drive(field, i, frequency);
        if (field->responses[i].count)
            *end++ = (monopole){&p,
                                0,
                                (float)at.x,
                                (float)at.y,
                                (float)at.z,
                                (float)creal(drive),
                                (float)cimag(drive),
                                (float)(frequency / field->speed_of_sound)};
    }
    const kf_isa isa = kf_isa_best();
    for (int done = 0; done < count; done += CHUNK) {
        const int size = KF_MIN(count - done, CHUNK);
        for (int i = 0; i < size; i++) {
            p.x[i] = (float)points[done + i].x;
            p.y[i] = (float)points[done + i].y;
            p.z[i] = (float)points[done + i].z;
            p.real[i] = p.imaginary[i] = 0;
        }
        for (monopole *m = monopoles; m < end; m++) {
            m->count = size;
            radiate_for[isa](m);
        }
        for (int i = 0; i < size; i++)
            pressures[done + i] = p.real[i] + I * p.imaginary[i];
    }
    free(monopoles);
}

double kf_pulse(double frequency, double time)
{
    const double u = M_PI * frequency * time;
    return (1 - 2 * u * u) * exp(-u * u);
}

/* The pulse at the sample rate, as a response that peaks at frame 0. */
static kf_response sampled_pulse(const kf_sound_field *field, double frequency)
{
    const int half = (int)ceil(pulse_reach * field->sample_rate / frequency);
    kf_response pulse = {.first = -half, .count = 2 * half + 1};
    pulse.samples = kf_alloc(pulse.count, sizeof(float));
    for (int i = 0; i < pulse.count; i++)
        pulse.samples[i] = (float)kf_pulse(frequency, (i - half) / field->sample_rate);
    return pulse;
}

/* The convolution with the symmetric pulse, between two zeros for the sake of interpolation. */
static kf_response convolve(const kf_response *response, const kf_response *pulse)
{
    kf_response out = {response->position, NULL, response->first + pulse->first - 1,
                       response->count + pulse->count + 1};
    out.samples = kf_alloc(out.count, sizeof(float));
    for (int i = 0; i < response->count; i++) {
        const float weight = response->samples[i];
#pragma omp simd
        for (int k = 0; k < pulse->count; k++)
            out.samples[1 + i + k] += weight * pulse->samples[k];
    }
    return out;
}

/* A loudspeaker's signal as it is heard at a point, at a frame that need not be whole. */
static inline float heard(const kf_response *signal, kf_vec3 point, double frame,
                          double frames_per_metre)
{
    const double r = kf_distance(point, signal->position);
    const double at = frame - r * frames_per_metre - signal->first;
    if (!(at >= 0 && at < signal->count - 1))
        return 0;
    const float *pair = signal->samples + (int)at;
    return (float)(kf_lerp(pair[0], pair[1], at - (int)at) / KF_MAX(r, KF_NEAREST));
}

void kf_sound_field_pulse(const kf_sound_field *field, double frequency, double time,
                          const kf_vec3 *points, int count, float *pressures)
{
    const double rate = field->sample_rate, frames_per_metre = rate / field->speed_of_sound;
    const kf_response pulse = sampled_pulse(field, frequency);
    memset(pressures, 0, count * sizeof *pressures);
    for (const kf_response *r = field->responses; r < field->responses + field->count; r++) {
        if (!r->count)
            continue;
        const kf_response signal = convolve(r, &pulse);
        for (int i = 0; i < count; i++)
            pressures[i] += heard(&signal, points[i], time * rate, frames_per_metre);
        free(signal.samples);
    }
    free(pulse.samples);
}

kf_arrival kf_sound_field_arrival(const kf_sound_field *field, double frequency, kf_vec3 point)
{
    const double frames_per_metre = field->sample_rate / field->speed_of_sound;
    const kf_response pulse = sampled_pulse(field, frequency);
    int end = 0;
    for (const kf_response *r = field->responses; r < field->responses + field->count; r++) {
        const int travel = (int)(kf_distance(point, r->position) * frames_per_metre);
        end = KF_MAX(end, r->first + r->count + travel + pulse.count);
    }
    float *sum = kf_alloc(end + 2, sizeof *sum);
    for (const kf_response *r = field->responses; r < field->responses + field->count; r++) {
        if (!r->count)
            continue;
        const kf_response signal = convolve(r, &pulse);
        const int from = signal.first + (int)(kf_distance(point, r->position) * frames_per_metre);
        for (int i = KF_MAX(from, 0); i <= from + signal.count && i < end; i++)
            sum[i] += heard(&signal, point, i, frames_per_metre);
        free(signal.samples);
    }
    int peak = 1;
    for (int i = 1; i < end; i++)
        peak = sum[i] > sum[peak] ? i : peak;
    /* The vertex of a parabola through the highest sample and its neighbours. */
    const double bend = sum[peak - 1] - 2.0 * sum[peak] + sum[peak + 1];
    const double shift = bend < 0 ? (sum[peak - 1] - sum[peak + 1]) / (2 * bend) : 0;
    const kf_arrival arrival = {(peak + shift) / field->sample_rate, sum[peak]};
    free(sum);
    free(pulse.samples);
    return arrival;
}
