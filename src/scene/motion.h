/* Values and positions as functions of time, so that whoever evaluates them gets the same. */
#pragma once

#include "base/defaults.h"
#include "scene/command.h"

/* A straight ramp. Before its start it is at `from`. */
typedef struct {
    double from, to;
    double start, duration; /* seconds */
} kf_glide;

double kf_glide_at(const kf_glide *glide, double time);

enum { KF_SINE, KF_TRIANGLE, KF_TABLE };

/* The command that last moved a source or its wall, and where that was then. */
typedef struct {
    kf_op op;
    int count;
    double start, duration; /* the duration may be infinite */
    kf_vec3 from, from_normal;
    double values[KF_MAX_ARGS + KF_MAX_TABLE];
} kf_motion;

/* Starts what `command` asks for. All forms of a plain position become KF_SOURCE_POSITION. */
void kf_motion_begin(kf_motion *motion, const kf_command *command, const kf_defaults *defaults);

kf_vec3 kf_motion_at(const kf_motion *motion, double time);

/* Of a wall; not of length 1. */
kf_vec3 kf_motion_normal(const kf_motion *motion, double time);

double kf_motion_end(const kf_motion *motion);

/* The command that began it. */
void kf_motion_command(const kf_motion *motion, int id, kf_command *command);

/* Whether it is no straight glide, and is still going on at `time`. */
bool kf_motion_curves(const kf_motion *motion, double time);
