/* Values and positions as functions of time, so that whoever evaluates them gets the same. */
#pragma once

#include "base/vec3.h"
#include "scene/command.h"

/* A straight ramp. Before its start it is at `from`. */
typedef struct {
    double from, to;
    double start, duration; /* seconds */
} kf_glide;

double kf_glide_at(const kf_glide *glide, double time);

/* The command that last moved a source, and where the source was then. */
typedef struct {
    kf_op op;
    double start, duration;
    kf_vec3 from;
    double values[KF_MAX_ARGS];
} kf_motion;

/* Starts what `command` asks for. A position without z gets `height`. */
void kf_motion_begin(kf_motion *motion, const kf_command *command, double height);

kf_vec3 kf_motion_at(const kf_motion *motion, double time);
double kf_motion_end(const kf_motion *motion);
