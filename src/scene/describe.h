/* The way back from a scene to commands. Streams, queries and files all pass on state, never the
 * messages that led to it, so whatever they say can be said twice without harm. */
#pragma once

#include "scene/scene.h"

/* Whether `op` is the row that stands for a property of the scene or of a source. */
bool kf_op_is_property(kf_op op);

/* The row that stands for the property that `op` sets. */
kf_op kf_op_property(kf_op op);

/* A property's value at `time`, as a command without duration. */
void kf_scene_value(const kf_scene *scene, kf_op property, int id, double time,
                    kf_command *command);

/* The value that it is heading for, with the duration that is left at `time`. */
void kf_scene_target(const kf_scene *scene, kf_op property, int id, double time,
                     kf_command *command);

/* Whether the value of `command`, from kf_scene_value, is that of a new scene. */
bool kf_scene_is_default(const kf_scene *scene, const kf_command *command);

typedef void kf_command_sink(void *context, const kf_command *command);

/* Gives the commands, with the times at which they began, that make another scene's property equal
 * to this one's from `time` on. */
void kf_scene_describe(const kf_scene *scene, kf_op property, int id, double time,
                       kf_command_sink *sink, void *context);

/* The same for all of a source's properties that have these flags; with KF_ALL, for those of the
 * scene itself. */
void kf_scene_describe_owner(const kf_scene *scene, int id, unsigned flags, double time,
                             kf_command_sink *sink, void *context);
