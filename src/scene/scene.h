/* What is to be heard: plain data, and the one function that changes it. Nothing here allocates,
 * so the audio thread keeps a scene of its own just as the controller does. */
#pragma once

#include "base/defaults.h"
#include "scene/motion.h"

enum { KF_PLANE, KF_POINT };

typedef struct {
    kf_vec3 position;
    double angle; /* degrees; the direction in which a plane wave travels */
} kf_pose;

/* Each member is set by the row of the command table that names it. */
typedef struct {
    int active, type, doppler, mute;
    kf_motion motion;
    kf_glide angle, gain;
    kf_pose anchor;
    int color[3], group, inverts_rotation, inverts_scaling;
    char name[KF_MAX_TEXT];
} kf_source;

typedef struct {
    int active, color[3];
    double position[2];
} kf_group;

typedef struct {
    kf_source *sources;
    int source_count;
    kf_defaults defaults;
    kf_glide master_gain;
    int master_mute;
    double listener[3];                 /* id, x, y */
    kf_group groups[KF_MAX_GROUPS + 1]; /* they count from 1 */
} kf_scene;

/* Sets everything to its default; the sources are inactive. The caller owns `sources`. */
void kf_scene_init(kf_scene *scene, kf_source *sources, int count, kf_defaults defaults);

/* A time before all others, on any clock. */
#define KF_LONG_AGO (-1e9)

/* Applies a command at its time. One that stores nothing is ignored. */
void kf_scene_apply(kf_scene *scene, const kf_command *command);

/* The owners that an id stands for: from *first up to but not including the result. */
int kf_scene_range(const kf_scene *scene, kf_owner owner, int id, int *first);

/* The scene itself is always active. */
bool kf_scene_is_active(const kf_scene *scene, kf_owner owner, int id);

/* Where in the scene an op's property lives. */
void *kf_scene_member(const kf_scene *scene, kf_op op, int id);

kf_pose kf_source_pose(const kf_source *source, double time);

/* The time at which its position and angle stop changing. */
double kf_source_motion_end(const kf_source *source);

/* Where it last stood still. With Doppler off, a moving source keeps the travel time from there. */
kf_pose kf_source_anchor(const kf_source *source, double time);

/* All gains and switches that act on a source, as one factor. */
double kf_scene_level(const kf_scene *scene, const kf_source *source, double time);
