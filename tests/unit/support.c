#include "support.h"

#include <stdio.h>
#include <stdlib.h>

kf_room *line_room(int speakers)
{
    kf_room *room = kf_room_new();
    room->wfs.predelay = PREDELAY;
    for (int i = 0; i < speakers; i++) {
        const kf_speaker speaker = {.position = {0.1 * (i - (speakers - 1) / 2.0), 0, 2},
                                    .normal = {0, 1, 0},
                                    .slope_cosine = 1};
        assert_true(kf_room_add_speaker(room, speaker, NULL));
    }
    kf_room_set_polygon(room, (kf_vec3[]){{-3, 0, 2}, {3, 0, 2}, {3, 6, 2}, {-3, 6, 2}}, 4);
    return room;
}

kf_room *lab_room(void)
{
    kf_error error;
    kf_room *room = kf_room_load(SOURCE_DIR "/config/lab", &error);
    if (!room) {
        print_error("%s\n", error.text);
        abort();
    }
    room->wfs.predelay = PREDELAY;
    return room;
}

double random_between(uint32_t *seed, double low, double high)
{
    *seed = *seed * 1664525 + 1013904223;
    return kf_lerp(low, high, *seed / (double)UINT32_MAX);
}

take take_new(kf_room *room, double rate, double seconds)
{
    const int frames = (int)lround(seconds * rate);
    return (take){.room = room,
                  .settings = kf_engine_defaults(room, 1, rate),
                  .block = 256,
                  .frames = frames,
                  .input = kf_alloc(frames, sizeof(float))};
}

void take_free(take *t)
{
    kf_room_free(t->room);
    free(t->input);
    free(t->output);
    free(t->cues);
}

void take_tone(take *t, double hertz)
{
    for (int i = 0; i < t->frames; i++)
        t->input[i] = (float)sin(2 * M_PI * hertz * i / t->settings.sample_rate);
}

void take_noise(take *t)
{
    uint32_t seed = 1;
    for (int i = 0; i < t->frames; i++)
        t->input[i] = (float)random_between(&seed, -1, 1);
}

void take_cue(take *t, double time, const char *format, ...)
{
    t->cues = kf_grow(t->cues, t->cue_count, sizeof *t->cues);
    cue *added = &t->cues[t->cue_count++];
    added->time = time;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(added->line, sizeof added->line, format, arguments);
    va_end(arguments);
}

static void post(kf_engine *engine, cue copy)
{
    kf_command command;
    kf_error error;
    if (!kf_command_parse_line(&command, copy.line, kf_engine_sources(engine), &error))
        fail_msg("%s: %s", copy.line, error.text);
    command.time = copy.time;
    assert_true(kf_engine_post(engine, &command, copy.time));
    kf_engine_commit(engine);
}

void take_render(take *t)
{
    kf_engine *engine = kf_engine_create(t->room, &t->settings, NULL);
    assert_non_null(engine);
    for (int i = 0; i < t->cue_count; i++)
        post(engine, t->cues[i]);

    const int samples = t->settings.outputs * t->frames;
    free(t->output);
    t->output = kf_alloc(samples, sizeof(float));
    const float *inputs[KF_MAX_SOURCES];
    float *outputs[KF_MAX_SPEAKERS];
    for (int done = 0; done < t->frames; done += t->block) {
        for (int i = 0; i < t->settings.sources; i++)
            inputs[i] = t->input + done;
        for (int i = 0; i < t->settings.outputs; i++)
            outputs[i] = t->output + i * t->frames + done;
        kf_engine_process(engine, inputs, outputs, KF_MIN(t->block, t->frames - done));
    }
    kf_engine_free(engine);
    assert_true(isfinite(peak((excerpt){.samples = t->output, .count = samples})));
}

excerpt take_part(const take *t, int output, double from, double to)
{
    const double rate = t->settings.sample_rate;
    const int first = (int)lround(from * rate), end = (int)lround(to * rate);
    assert_true(output < t->settings.outputs && first >= 0 && first < end && end <= t->frames);
    return (excerpt){t->output + output * t->frames + first, end - first, rate, first / rate};
}

excerpt take_whole(const take *t, int output)
{
    return take_part(t, output, 0, t->frames / t->settings.sample_rate);
}
