/* The way back from a scene to commands. Streams, queries and files all pass on state, never the
 * messages that led to it, so whatever they say can be said twice without harm. */
#pragma once

#include "scene/scene.h"

/* Whether `op` is the row that stands for a property. */
bool kf_op_is_property(kf_op op);

/* The first such row from `op` on that is an owner's; KF_OP_COUNT if there is none. */
kf_op kf_op_next_property(kf_owner owner, kf_op op);

/* NOLINTBEGIN(bugprone-macro-parentheses): `op` is a name being declared */
#define KF_EACH_PROPERTY(op, owner)                                    \
    for (kf_op op = kf_op_next_property(owner, 0); (op) < KF_OP_COUNT; \
         (op) = kf_op_next_property(owner, (op) + 1))
/* NOLINTEND(bugprone-macro-parentheses) */

/* The row that stands for the property that `op` sets. */
kf_op kf_op_property(kf_op op);

/* A property's value at `time`, as a command without duration. */
void kf_scene_value(const kf_scene *scene, kf_op property, int id, double time,
                    kf_command *command);

/* What it will be for good, with the duration that is left at `time`: the value that it is heading
 * for, or an endless motion. */
void kf_scene_setting(const kf_scene *scene, kf_op property, int id, double time,
                      kf_command *command);

/* Seconds of a curved path that a straight glide stands in for. */
#define KF_CHORD_TIME 0.05

/* The same as a straight glide, for those who know no other motion. */
void kf_scene_target(const kf_scene *scene, kf_op property, int id, double time,
                     kf_command *command);

/* Whether the value of `command`, from kf_scene_setting, is that of a new scene. */
bool kf_scene_is_default(const kf_scene *scene, const kf_command *command);

/* Whether two commands set the same value. */
bool kf_command_same(const kf_command *a, const kf_command *b);

typedef void kf_command_sink(void *context, const kf_command *command);

/* Gives the commands, with the times at which they began, that make another scene's property equal
 * to this one's from `time` on. */
void kf_scene_describe(const kf_scene *scene, kf_op property, int id, double time,
                       kf_command_sink *sink, void *context);

/* The same for all of a source's properties that have these flags; with KF_ALL, for those of the
 * scene itself. */
void kf_scene_describe_owner(const kf_scene *scene, int id, unsigned flags, double time,
                             kf_command_sink *sink, void *context);
