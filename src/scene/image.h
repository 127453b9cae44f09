/* The two images of a source: itself, and its mirror image in its wall. */
#pragma once

#include "scene/scene.h"

typedef enum { KF_DIRECT, KF_ECHO, KF_IMAGES } kf_image;

/* In the source's wall, as that stands at `time`. */
kf_pose kf_wall_reflect(const kf_source *source, kf_pose pose, double time);

/* As kf_source_pose, kf_source_anchor and kf_scene_level. */
static inline kf_pose kf_image_pose(const kf_source *source, kf_image image, double time)
{
    return image == KF_ECHO ? kf_wall_reflect(source, kf_source_pose(source, time), time)
                            : kf_source_pose(source, time);
}

kf_pose kf_image_anchor(const kf_source *source, kf_image image, double time);
double kf_image_level(const kf_scene *scene, const kf_source *source, kf_image image, double time);
