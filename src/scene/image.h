/* The two images of a source: itself, and its mirror image in its wall. */
#pragma once

#include "scene/scene.h"

typedef enum { KF_DIRECT, KF_ECHO, KF_IMAGES } kf_image;

/* As kf_source_pose, kf_source_anchor and kf_scene_level. */
kf_pose kf_image_pose(const kf_source *source, kf_image image, double time);
kf_pose kf_image_anchor(const kf_source *source, kf_image image, double time);
double kf_image_level(const kf_scene *scene, const kf_source *source, kf_image image, double time);
