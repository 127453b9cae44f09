#include "engine/track.h"

#include "base/hash.h"
#include "pan/distance.h"
#include "scene/describe.h"

static const double fade_time = 0.03; /* seconds */

/* Metres up to which a step is smoothed; smoothing a larger one would be heard as a chirp. */
static const double lone_step = 0.05, streamed_step = 0.3;

/* The share of the speed of sound beyond which a source hops along in cross-fades. */
static const double top_speed = 0.9;

enum { X, Y, Z, ANGLE };

void kf_track_init(kf_track *track, const kf_source *source, kf_image image, const kf_mixer *mixer,
                   kf_pool *pool)
{
    track->source = source;
    track->image = image;
    kf_delay_line_init(&track->line, (int)mixer->longest_delay + 1, pool);
    kf_voice_init(&track->voices[0], mixer, pool);
    kf_voice_init(&track->voices[1], mixer, pool);
}

static kf_placement placement_at(const kf_track *track, const kf_block *block, kf_pose pose)
{
    return (kf_placement){&block->mixer->panner, block->scene, track->source, pose,
                          block->listener};
}

kf_placement kf_track_placement(const kf_track *track, const kf_block *block, double time)
{
    return placement_at(track, block, kf_image_pose(track->source, track->image, time));
}

void kf_track_observe(kf_track *track, const kf_block *block, kf_op op, double time, int sign)
{
    if (!track->touched)
        track->touched_at = time;
    track->touched = true;
    const kf_placement placement = kf_track_placement(track, block, time);
    const kf_pose pose = placement.pose;
    track->pose_step.channel[X] += sign * pose.position.x;
    track->pose_step.channel[Y] += sign * pose.position.y;
    track->pose_step.channel[Z] += sign * pose.position.z;
    track->pose_step.channel[ANGLE] +=
        sign * (fabs(pose.angle) < 180 ? pose.angle : remainder(pose.angle, 360));
    track->level_step += sign * kf_image_level(block->scene, track->source, track->image, time);

    if (kf_specs[op].shapes & 1U << kf_pan_method(&placement)) {
        /* Before and after cancel if nothing has changed, as when state is resent. */
        kf_command value;
        kf_scene_value(block->scene, kf_op_property(op),
                       (int)(track->source - block->scene->sources), time, &value);
        track->reshaped ^= kf_hash(KF_HASH_START + op, value.values, value.count * sizeof(double));
    }
}

/* The scalar product of two steps in square metres, where a degree counts as `leverage` metres. */
static double product(kf_step a, kf_step b, double leverage)
{
    return a.channel[X] * b.channel[X] + a.channel[Y] * b.channel[Y] + a.channel[Z] * b.channel[Z] +
           a.channel[ANGLE] * b.channel[ANGLE] * leverage * leverage;
}

/* Whether a step of a stream is small, or goes on much as the one before it did. */
static bool continues(kf_step step, kf_step previous, double leverage)
{
    const double size = sqrt(product(step, step, leverage));
    const double size_before = sqrt(product(previous, previous, leverage));
    return size <= streamed_step || (size <= 3 * size_before &&
                                     product(step, previous, leverage) > 0.8 * size * size_before);
}

/* Decides what becomes of this block's steps. While all is quiet, lone ones need no easing. */
static void take_steps(kf_track *track, double leverage, bool quiet)
{
    const double rounding = 1e-7; /* what resent state may differ by */
    if (fabs(track->level_step) > rounding) {
        kf_smoother_tick(&track->level_smoother, track->touched_at, fabs(track->level_step));
        kf_smoother_add(&track->level_smoother, (kf_step){{track->level_step}});
    }
    kf_step step = track->pose_step;
    step.channel[ANGLE] = leverage > 0 ? remainder(step.channel[ANGLE], 360) : 0;
    const double size = sqrt(product(step, step, leverage));
    if (size > rounding) {
        const bool streamed = kf_smoother_tick(&track->pose_smoother, track->touched_at, size);
        if (streamed ? continues(step, track->previous_pose_step, leverage)
                     : size <= lone_step && !quiet) {
            kf_smoother_add(&track->pose_smoother, step);
        } else {
            kf_smoother_finish(&track->pose_smoother);
            track->jumped = true;
        }
        track->previous_pose_step = step;
    }
    track->pose_step = (kf_step){{0}};
    track->level_step = 0;
    track->jumped |= track->reshaped != 0;
    track->reshaped = 0;
    track->touched = false;
}

static kf_placement heard_at(kf_track *track, const kf_block *block, double time)
{
    const kf_pose pose = kf_image_pose(track->source, track->image, time);
    const kf_step lag = kf_smoother_lag(&track->pose_smoother, time);
    const kf_vec3 behind = {lag.channel[X], lag.channel[Y], lag.channel[Z]};
    return placement_at(track, block,
                        (kf_pose){kf_sub(pose.position, behind), pose.angle - lag.channel[ANGLE]});
}

static float level_at(kf_track *track, const kf_block *block, double time)
{
    const double lag = kf_smoother_lag(&track->level_smoother, time).channel[0];
    return (float)fmax(kf_image_level(block->scene, track->source, track->image, time) - lag, 0);
}

static kf_setup setup_at(const kf_track *track, const kf_block *block, const kf_placement *goal)
{
    if (track->source->doppler)
        return (kf_setup){kf_pan_mode(goal), 0};
    const kf_placement anchor =
        placement_at(track, block, kf_image_anchor(track->source, track->image, block->end));
    return (kf_setup){kf_pan_mode(goal), kf_pan_distance(&anchor)};
}

static double distance_of(kf_setup setup, const kf_placement *placement)
{
    return placement->source->doppler ? kf_pan_distance(placement) : setup.held_distance;
}

/* Whether going from one pose to another within the block would outrun the sound. Without Doppler
 * a detour can change twice as fast as the source moves. */
static bool too_fast(const kf_block *block, kf_pose from, const kf_placement *to)
{
    const double turn =
        to->pose.angle == from.angle ? 0 : fabs(remainder(to->pose.angle - from.angle, 360));
    const double way = kf_distance(from.position, to->pose.position) + turn * kf_pan_leverage(to);
    const double factor = to->source->doppler ? KF_MAX(kf_pan_slowness(to), 1) : 2;
    return way * factor * block->mixer->samples_per_metre > top_speed * block->frames;
}

/* A glide that starts within a block covers only a part of it, and would pass for a slower one. */
static bool too_fast_next(const kf_track *track, const kf_block *block)
{
    const double next_end = 2 * block->end - block->start;
    const kf_placement next = kf_track_placement(track, block, next_end);
    return too_fast(block, kf_image_pose(track->source, track->image, block->end), &next);
}

/* The longest delay, in samples, that a voice has or is about to have. */
static double reach_of(const kf_track *track, const kf_block *block, double distance)
{
    for (int i = 0; i < track->sounding; i++)
        distance = KF_MAX(distance, kf_voice_distance(&track->voices[track->lead ^ i]));
    return (KF_MAX(distance, 0) + 2 * block->mixer->panner.radius) *
           block->mixer->samples_per_metre;
}

/* Gives the lead to the idle voice, which fades in from `fade_start` on. */
static void start_voice(kf_track *track, const kf_block *block, kf_setup setup, double fade_start)
{
    const kf_placement start = heard_at(track, block, block->start);
    track->lead = !track->lead;
    track->sounding++;
    track->setup = setup;
    track->fade_start = fade_start;
    track->jumped = false;
    track->pose = start.pose;
    kf_voice_place(&track->voices[track->lead], &start, distance_of(setup, &start));
}

static void follow(kf_track *track, const kf_block *block)
{
    const kf_placement end = heard_at(track, block, block->end);
    if (!kf_same(end.pose.position, track->pose.position) || end.pose.angle != track->pose.angle) {
        track->jumped |= too_fast(block, track->pose, &end) || too_fast_next(track, block);
        track->busy_until = block->end + KF_GATE_TIME;
    }
    if (!track->jumped && (block->start < track->busy_until || block->listener_moves))
        kf_voice_move(&track->voices[track->lead], &end, distance_of(track->setup, &end),
                      block->end - block->start);
    track->pose = end.pose;
}

static void play_voices(kf_track *track, const kf_block *block, float level_from, float level_to)
{
    /* The two fades add up to 1, so a cross-fade between like signals is not heard at all. */
    const float from = kf_ease((float)((block->start - track->fade_start) / fade_time));
    const float to = kf_ease((float)((block->end - track->fade_start) / fade_time));
    kf_voice_play(&track->voices[track->lead], &track->line, block, level_from * from,
                  level_to * to);
    if (track->sounding == 2)
        kf_voice_play(&track->voices[!track->lead], &track->line, block, level_from * (1 - from),
                      level_to * (1 - to));
    if (to == 1)
        track->sounding = 1;
}

void kf_track_play(kf_track *track, const kf_block *block, const float *input)
{
    const kf_placement goal = kf_track_placement(track, block, block->end);
    const kf_setup setup = setup_at(track, block, &goal);
    const double reach = reach_of(track, block, distance_of(setup, &goal));

    /* With nothing on its way to the loudspeakers, changes take effect at once: a note that is
     * placed and then played has its attack in the right place. */
    const bool quiet = kf_delay_line_silent(&track->line, reach, 0);
    kf_delay_line_write(&track->line, input, block->frames);

    const double changed_at = track->touched ? track->touched_at : block->start;
    if (track->touched) {
        track->busy_until = block->end + KF_GATE_TIME;
        take_steps(track, kf_pan_leverage(&goal), quiet);
    }
    if (quiet) {
        kf_smoother_finish(&track->level_smoother);
        track->level = level_at(track, block, block->start);
    }
    const float level_from = track->level, level_to = level_at(track, block, block->end);
    track->level = level_to;

    const bool audible = (level_from > 0 || level_to > 0) &&
                         !kf_delay_line_silent(&track->line, reach, block->frames);
    if (quiet || !audible)
        track->sounding = 0;
    if (!audible) {
        kf_smoother_lag(&track->pose_smoother, block->end); /* drops the steps that are over */
        return;
    }

    track->jumped |=
        setup.mode != track->setup.mode || setup.held_distance != track->setup.held_distance;
    if (track->sounding == 0 || (track->jumped && block->start >= track->fade_start + fade_time))
        start_voice(track, block, setup, quiet ? block->start - fade_time * 2 : changed_at);
    follow(track, block);
    play_voices(track, block, level_from, level_to);
}
