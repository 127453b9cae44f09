#include "scene/motion.h"

#include <string.h>

static double progress(double start, double duration, double time)
{
    return duration > 0 ? kf_clamp((time - start) / duration, 0, 1) : 1;
}

double kf_glide_at(const kf_glide *glide, double time)
{
    return kf_lerp(glide->from, glide->to, progress(glide->start, glide->duration, time));
}

void kf_motion_begin(kf_motion *motion, const kf_command *command, double height)
{
    *motion = (kf_motion){.op = command->op,
                          .start = command->time,
                          .duration = command->duration,
                          .from = kf_motion_at(motion, command->time)};
    memcpy(motion->values, command->values, command->count * sizeof *motion->values);
    if (command->op == KF_SOURCE_POSITION_2D || command->op == KF_SOURCE_POSITION_OLD) {
        motion->op = KF_SOURCE_POSITION;
        motion->values[2] = height;
    }
}

kf_vec3 kf_motion_at(const kf_motion *motion, double time)
{
    const kf_vec3 to = {motion->values[0], motion->values[1], motion->values[2]};
    return kf_between(motion->from, to, progress(motion->start, motion->duration, time));
}

double kf_motion_end(const kf_motion *motion)
{
    return motion->start + motion->duration;
}
