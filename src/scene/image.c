#include "scene/image.h"

static kf_vec3 reflected(kf_vec3 way, kf_vec3 normal)
{
    return kf_sub(way, kf_scale(normal, 2 * kf_dot(way, normal) / kf_dot(normal, normal)));
}

kf_pose kf_wall_reflect(const kf_source *source, kf_pose pose, double time)
{
    const kf_vec3 point = kf_motion_at(&source->wall.motion, time);
    const kf_vec3 normal = kf_motion_normal(&source->wall.motion, time);
    const kf_vec3 heading = reflected(kf_plane_direction(pose), normal);
    return (kf_pose){kf_add(point, reflected(kf_sub(pose.position, point), normal)),
                     kf_degrees(atan2(heading.y, heading.x))};
}

kf_pose kf_image_anchor(const kf_source *source, kf_image image, double time)
{
    const kf_pose anchor = kf_source_anchor(source, time);
    const kf_motion *wall = &source->wall.motion;
    return image == KF_ECHO
               ? kf_wall_reflect(source, anchor, time < kf_motion_end(wall) ? wall->start : time)
               : anchor;
}

/* The cosine law, in two sines, which are exactly 0 at their ends. */
double kf_image_level(const kf_scene *scene, const kf_source *source, kf_image image, double time)
{
    const double level = kf_scene_level(scene, source, time);
    if (!source->distance)
        return image == KF_ECHO ? 0 : level;
    const double mix = kf_glide_at(&source->wall.mix, time);
    return image == KF_ECHO ? level * source->wall.reflection * sin(M_PI_2 * mix)
                            : level * sin(M_PI_2 * (1 - mix));
}
