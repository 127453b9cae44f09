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

/* The direction in which a plane wave travels. */
static inline kf_vec3 kf_plane_direction(kf_pose pose)
{
    return (kf_vec3){cos(kf_radians(pose.angle)), sin(kf_radians(pose.angle)), 0};
}

/* Without any, all loudspeakers have the weight 1; else those beyond the count have 0. */
typedef struct {
    int count;
    float values[KF_MAX_SPEAKERS];
} kf_weights;

/* Each member is set by the row of the command table that names it. What every block needs comes
 * first. */
typedef struct {
    int active, type, doppler, mute, method, distance;
    kf_glide angle, gain;
    kf_motion motion;
    kf_pose anchor;
    double blur, spread;
    int air_follows;
    double damping, air, speed_of_sound; /* 0 for none, none and the room's */
    struct {
        kf_glide mix;
        double reflection, lowpass;
        kf_motion motion;
    } wall;
    int color[3], group, inverts_rotation, inverts_scaling;
    char name[KF_MAX_TEXT];
    kf_weights weights;
} kf_source;

typedef struct {
    int active, color[3];
    double position[2];
} kf_group;

enum { KF_DECODER_AUTO, KF_DECODER_ALLRAD, KF_DECODER_GERZON };
enum { KF_WEIGHTS_BASIC, KF_WEIGHTS_MAX_RE, KF_WEIGHTS_IN_PHASE };
enum { KF_MAX_ORDER = 7 };

typedef struct {
    kf_source *sources;
    int source_count;
    kf_defaults defaults;
    kf_glide master_gain;
    int master_mute;
    struct {
        double id, x, y, height;
        double orientation[3]; /* yaw, pitch and roll in degrees */
    } listener;
    int law, prefilter;
    struct {
        double rolloff;
        int hull, dimensions, align;
        kf_vec3 listener;
    } dbap;
    struct {
        double norm;
        int vbip;
    } vbap;
    struct {
        int order, dimensions; /* 0 for what suits the room */
        int decoder, weights;
        double dominance;
    } ambisonics;
    int compensate;
    kf_group groups[KF_MAX_GROUPS + 1]; /* they count from 1 */
} kf_scene;

/* Sets everything to its default; the sources are inactive. The caller owns `sources`. */
void kf_scene_init(kf_scene *scene, kf_source *sources, int count, kf_defaults defaults);

/* The command that gives a property its default, for all owners. */
void kf_scene_default(const kf_scene *scene, kf_op property, kf_command *command);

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

/* Where the tracked listener is, or else the centre. */
kf_vec3 kf_scene_listener(const kf_scene *scene);

kf_pose kf_source_pose(const kf_source *source, double time);

/* The time at which its position and angle stop changing. */
double kf_source_motion_end(const kf_source *source);

/* Where it last stood still. With Doppler off, a moving source keeps the travel time from there. */
kf_pose kf_source_anchor(const kf_source *source, double time);

/* All gains and switches that act on a source, as one factor. */
double kf_scene_level(const kf_scene *scene, const kf_source *source, double time);
