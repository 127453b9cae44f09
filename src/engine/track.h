/* One image of a source on its way to the bus. The scene may change abruptly; a track turns that
 * into ramps, smoothed motion and cross-fades between its two voices. */
#pragma once

#include "engine/smoother.h"
#include "engine/voice.h"
#include "scene/image.h"

/* What cannot change without a cross-fade. */
typedef struct {
    int mode;
    double held_distance; /* with Doppler off; else 0 */
} kf_setup;

typedef struct {
    const kf_source *source;
    kf_image image;
    kf_delay_line line;

    /* How the commands of this block have changed the source. */
    bool touched;
    double touched_at;
    kf_step pose_step, previous_pose_step;
    double level_step;
    uint32_t reshaped; /* not 0 if a setting of its method has changed */

    kf_pose pose; /* as heard at the end of the last block */
    float level;

    kf_voice voices[2];
    int lead;          /* the voice that follows the source; the other one fades out, standing */
    int sounding;      /* how many voices are in use */
    kf_setup setup;    /* of the lead */
    double fade_start; /* of the lead's fade-in */
    bool jumped;       /* the lead has lost the source, and stands until a new fade can start */
    double busy_until; /* the lead's feed may still change, though the source rests */

    kf_smoother pose_smoother, level_smoother; /* last, since they are large and mostly empty */
} kf_track;

void kf_track_init(kf_track *track, const kf_source *source, kf_image image, const kf_mixer *mixer,
                   kf_pool *pool);

/* Where the scene has it, without any smoothing. */
kf_placement kf_track_placement(const kf_track *track, const kf_block *block, double time);

/* Call with sign -1 before and +1 after a command that takes effect at `time`. The difference is
 * the step that the command has made. */
void kf_track_observe(kf_track *track, const kf_block *block, kf_op op, double time, int sign);

/* `input` may be NULL. */
void kf_track_play(kf_track *track, const kf_block *block, const float *input);
