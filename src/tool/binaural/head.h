/* The listener's head: where commands put it, and how it gets there smoothly. */
#pragma once

#include "scene/command.h"

typedef struct {
    kf_vec3 position;
    double turn[4]; /* a quaternion, w x y z, from the head's axes to the room's */
} kf_head;

/* Start from kf_listener_at. */
typedef struct {
    kf_head head;
    kf_vec3 centre;
} kf_listener;

kf_listener kf_listener_at(kf_vec3 centre);

/* False if the command is none of /listener/... */
bool kf_listener_apply(kf_listener *listener, const kf_command *command);

/* Unit vectors in the room: to the right ear, the nose and the crown. */
void kf_head_axes(const kf_head *head, kf_vec3 axes[3]);

/* Whether the way from one to the other is too long for a glide. */
bool kf_head_jumps(const kf_head *from, const kf_head *to);

/* Moves a head by a share of the way, and all of it once the rest is inaudible. */
void kf_head_approach(kf_head *head, const kf_head *target, double share);
bool kf_head_same(const kf_head *a, const kf_head *b);
