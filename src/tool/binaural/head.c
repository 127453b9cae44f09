#include "tool/binaural/head.h"

/* A glide over more than these would bend the pitch audibly. */
static const double longest_step = 0.5; /* metres */
static const double widest_turn = 60;   /* degrees */

kf_listener kf_listener_at(kf_vec3 centre)
{
    return (kf_listener){{centre, {1, 0, 0, 0}}, centre};
}

/* Yaw about z, then pitch about the head's x, then roll about its y. */
static void orient(kf_head *head, const kf_command *command)
{
    double c[3], s[3];
    for (int i = 0; i < 3; i++) {
        const double half = i < command->count ? kf_radians(fmod(command->values[i], 360)) / 2 : 0;
        c[i] = cos(half);
        s[i] = sin(half);
    }
    head->turn[0] = c[0] * c[1] * c[2] - s[0] * s[1] * s[2];
    head->turn[1] = c[0] * s[1] * c[2] - s[0] * c[1] * s[2];
    head->turn[2] = c[0] * c[1] * s[2] + s[0] * s[1] * c[2];
    head->turn[3] = s[0] * c[1] * c[2] + c[0] * s[1] * s[2];
}

bool kf_listener_apply(kf_listener *listener, const kf_command *command)
{
    const double *values = command->values, far = KF_MAX_ROOM_SIZE;
    kf_vec3 *position = &listener->head.position;
    switch (command->op) {
    case KF_LISTENER_POSITION:
        position->x = values[0] < 0 ? listener->centre.x : kf_clamp(values[1], -far, far);
        position->y = values[0] < 0 ? listener->centre.y : kf_clamp(values[2], -far, far);
        return true;
    case KF_LISTENER_HEIGHT:
        position->z = values[0];
        return true;
    case KF_LISTENER_ORIENTATION:
        orient(&listener->head, command);
        return true;
    default:
        return false;
    }
}

void kf_head_axes(const kf_head *head, kf_vec3 axes[3])
{
    const double w = head->turn[0], x = head->turn[1], y = head->turn[2], z = head->turn[3];
    axes[0] = (kf_vec3){1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)};
    axes[1] = (kf_vec3){2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)};
    axes[2] = (kf_vec3){2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)};
}

/* The cosine of half the angle between two heads, but for its sign: q and -q are the same turn. */
static double agreement(const kf_head *a, const kf_head *b)
{
    double sum = 0;
    for (int i = 0; i < 4; i++)
        sum += a->turn[i] * b->turn[i];
    return sum;
}

bool kf_head_jumps(const kf_head *from, const kf_head *to)
{
    return kf_distance(from->position, to->position) > longest_step ||
           fabs(agreement(from, to)) < cos(kf_radians(widest_turn) / 2);
}

void kf_head_approach(kf_head *head, const kf_head *target, double share)
{
    const double cosine = agreement(head, target);
    if (kf_distance(head->position, target->position) < 1e-7 && fabs(cosine) > 1 - 1e-14) {
        *head = *target;
        return;
    }
    head->position = kf_between(head->position, target->position, share);
    for (int i = 0; i < 4; i++)
        head->turn[i] = kf_lerp(head->turn[i], copysign(1, cosine) * target->turn[i], share);
    const double length = sqrt(agreement(head, head));
    for (int i = 0; i < 4; i++)
        head->turn[i] /= length;
}

bool kf_head_same(const kf_head *a, const kf_head *b)
{
    bool same = kf_same(a->position, b->position);
    for (int i = 0; i < 4; i++)
        same &= a->turn[i] == b->turn[i];
    return same;
}
