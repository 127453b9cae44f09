#include "engine/channel.h"

#include "base/prefetch.h"
#include "pan/distance.h"

static const double send_time = 0.03, filter_time = 0.015; /* seconds */

/* How far a straight ramp may stray from the path: in radians at 1 kHz, or as a share of the gain.
 * That leaves sidebands at -84 dB. */
static const double tolerance = 2e-4;

void kf_channel_init(kf_channel *channel, const kf_source *source, const kf_mixer *mixer,
                     kf_pool *pool)
{
    kf_track_init(&channel->tracks[KF_DIRECT], source, KF_DIRECT, mixer, pool);
    channel->images = 1;
}

void kf_channel_prepare_echo(kf_channel *channel, const kf_mixer *mixer, kf_pool *pool)
{
    if (channel->images == KF_IMAGES || pool->failed)
        return;
    kf_track_init(&channel->tracks[KF_ECHO], channel->tracks->source, KF_ECHO, mixer, pool);
    channel->images += !pool->failed;
}

void kf_channel_observe(kf_channel *channel, const kf_block *block, kf_op op, double time, int sign)
{
    kf_track_observe(&channel->tracks[KF_DIRECT], block, op, time, sign);
    if (channel->echoes)
        kf_track_observe(&channel->tracks[KF_ECHO], block, op, time, sign);
}

/* How far the middle of the block lies off the straight ramp between its ends. */
static double bend_of(const kf_track *track, const kf_block *block)
{
    const kf_placement start = kf_track_placement(track, block, block->start);
    const kf_placement end = kf_track_placement(track, block, block->end);
    if (!track->sounding || track->touched || kf_same(start.pose.position, end.pose.position))
        return 0;
    const kf_placement middle = kf_track_placement(track, block, (block->start + block->end) / 2);
    const double metres =
        (kf_pan_distance(&start) + kf_pan_distance(&end)) / 2 - kf_pan_distance(&middle);
    const double gain =
        (kf_pan_damping(&start) + kf_pan_damping(&end)) / 2 / kf_pan_damping(&middle);
    return hypot(metres * 2 * M_PI * 1000 / block->mixer->panner.speed_of_sound, gain - 1);
}

/* A fly-by bends the path sharply. Half the block leaves a quarter of the error. */
static void play_in_parts(kf_track *track, const kf_block *block, const float *input)
{
    int length = KF_BLOCK;
    const double bend = bend_of(track, block), whole = block->frames;
    while (length > KF_LANES && bend * length * length > tolerance * whole * whole)
        length /= 2;
    kf_block part = *block;
    part.is_part = length < block->frames;
    for (; part.offset < block->frames; part.offset += length) {
        part.frames = KF_MIN(length, block->frames - part.offset);
        part.start = kf_lerp(block->start, block->end, part.offset / whole);
        part.end = kf_lerp(block->start, block->end, (part.offset + part.frames) / whole);
        kf_track_play(track, &part, input + part.offset);
    }
}

static void fade_send(kf_channel *channel, const kf_block *block, bool on, float *samples)
{
    const float step = (float)((on ? 1 : -1) * (block->end - block->start) / send_time);
    for (int i = 0; i < block->frames && !(on && channel->send == 1); i++)
        samples[i] *= kf_ease(channel->send + step * i / block->frames);
    channel->send = kf_clampf(channel->send + step, 0, 1);
}

/* The filters come before the delay, where they run once for all loudspeakers. */
static void play_afar(kf_channel *channel, const kf_block *block, const float *input)
{
    const kf_source *source = channel->tracks->source;
    const double seconds = block->end - block->start, per_hertz = seconds / block->frames;
    /* In a pause, changes take effect at once. */
    const bool pause = kf_delay_line_silent(&channel->tracks[KF_DIRECT].line, 0, KF_BLOCK);
    const double step = pause ? 1 : -expm1(-seconds / filter_time);
    if (pause)
        channel->send = (float)source->distance;

    for (int image = 0; image < channel->images; image++) {
        kf_track *track = &channel->tracks[image];
        kf_row samples = {0};
        if (input)
            kf_copy_sane(samples, input, block->frames);
        if (image == KF_ECHO) {
            fade_send(channel, block, source->distance, samples);
            kf_lowpass_run(&channel->wall, source->wall.lowpass * per_hertz, step, samples,
                           block->frames);
        }
        const kf_placement placement = kf_track_placement(track, block, block->end);
        kf_lowpass_run(&channel->air[image], kf_pan_air(&placement) * per_hertz, step, samples,
                       block->frames);
        play_in_parts(track, block, samples);
    }
    const kf_delay_line *line = &channel->tracks[KF_ECHO].line;
    channel->echoes = channel->images == KF_IMAGES &&
                      (source->distance || !kf_delay_line_silent(line, line->length, 0));
}

void kf_channel_play(kf_channel *channel, const kf_block *block, const float *input)
{
    if (channel->tracks->source->distance || channel->echoes ||
        !kf_lowpass_is_open(&channel->air[KF_DIRECT]))
        play_afar(channel, block, input);
    else
        kf_track_play(&channel->tracks[KF_DIRECT], block, input);
}

void kf_channel_prefetch(const kf_channel *channel, const kf_source *source)
{
    kf_prefetch(channel, offsetof(kf_channel, tracks[KF_DIRECT].pose_smoother.steps[4]));
    kf_prefetch(source, offsetof(kf_source, motion.values[8]));
}

void kf_channel_foresee(const kf_channel *channel, const kf_mixer *mixer)
{
    const kf_track *track = &channel->tracks[KF_DIRECT];
    if (track->sounding)
        kf_voice_foresee(&track->voices[track->lead], &track->line, mixer);
}
