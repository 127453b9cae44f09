#include "scene/describe.h"

#include <string.h>

#include "base/text.h"

bool kf_op_is_property(kf_op op)
{
    return kf_specs[op].store != KF_STORE_NOTHING && !kf_op_is(op, KF_VARIANT);
}

kf_op kf_op_next_property(kf_owner owner, kf_op op)
{
    while (op < KF_OP_COUNT && !(kf_op_is_property(op) && kf_op_owner(op) == owner))
        op++;
    return op;
}

kf_op kf_op_property(kf_op op)
{
    while (kf_op_is(op, KF_VARIANT))
        op--;
    return op;
}

static int numbers_of(kf_op op)
{
    int count = 0;
    for (const kf_arg *arg = kf_specs[op].args; arg->kind; arg++)
        count += arg->kind == KF_ARG_NUMBER;
    return count;
}

void kf_scene_value(const kf_scene *scene, kf_op property, int id, double time, kf_command *command)
{
    const void *member = kf_scene_member(scene, property, id);
    kf_command_init(command, property, id, NULL, 0);
    command->time = time;
    command->count = numbers_of(property);
    switch (kf_specs[property].store) {
    case KF_STORE_NOTHING:
    case KF_STORE_OFF:
        break;
    case KF_STORE_ON:
        command->op = *(const int *)member ? property : property + 1;
        break;
    case KF_STORE_INTS:
        for (int i = 0; i < command->count; i++)
            command->values[i] = ((const int *)member)[i];
        break;
    case KF_STORE_DOUBLES:
        memcpy(command->values, member, command->count * sizeof *command->values);
        break;
    case KF_STORE_TEXT:
        kf_text_copy(command->text, sizeof command->text, member);
        break;
    case KF_STORE_GAIN:
    case KF_STORE_ANGLE:
        command->values[0] = kf_glide_at(member, time);
        break;
    case KF_STORE_WEIGHTS: {
        const kf_weights *weights = member;
        for (command->count = 0; command->count < weights->count; command->count++)
            command->values[command->count] = kf_number_from_float(weights->values[command->count]);
        break;
    }
    case KF_STORE_MOTION: {
        const kf_vec3 place[] = {kf_motion_at(member, time), kf_motion_normal(member, time)};
        memcpy(command->values, place, command->count * sizeof *command->values);
        break;
    }
    }
}

/* When a property's latest change begins and ends; both are `time` if it cannot glide. */
typedef struct {
    double start, end;
} span;

static span span_of(const kf_scene *scene, kf_op property, int id, double time)
{
    const kf_store how = kf_specs[property].store;
    if (how == KF_STORE_MOTION) {
        const kf_motion *motion = kf_scene_member(scene, property, id);
        return (span){motion->start, kf_motion_end(motion)};
    }
    if (how == KF_STORE_GAIN || how == KF_STORE_ANGLE) {
        const kf_glide *glide = kf_scene_member(scene, property, id);
        return (span){glide->start, glide->start + glide->duration};
    }
    return (span){time, time};
}

/* NULL for a property that is no motion. */
static const kf_motion *motion_of(const kf_scene *scene, kf_op property, int id)
{
    return kf_specs[property].store == KF_STORE_MOTION ? kf_scene_member(scene, property, id)
                                                       : NULL;
}

void kf_scene_setting(const kf_scene *scene, kf_op property, int id, double time,
                      kf_command *command)
{
    const double end = span_of(scene, property, id, time).end;
    if (isfinite(end)) {
        kf_scene_value(scene, property, id, INFINITY, command);
        command->duration = fmax(end - time, 0);
    } else {
        kf_motion_command(motion_of(scene, property, id), id, command);
    }
    command->time = time;
}

void kf_scene_target(const kf_scene *scene, kf_op property, int id, double time,
                     kf_command *command)
{
    const kf_motion *motion = motion_of(scene, property, id);
    if (!motion || !kf_motion_curves(motion, time)) {
        kf_scene_setting(scene, property, id, time, command);
        return;
    }
    const double duration = fmin(KF_CHORD_TIME, kf_motion_end(motion) - time);
    kf_scene_value(scene, property, id, time + duration, command);
    command->time = time;
    command->duration = duration;
}

bool kf_scene_is_default(const kf_scene *scene, const kf_command *command)
{
    kf_command usual;
    kf_scene_default(scene, kf_op_property(command->op), &usual);
    return kf_command_same(command, &usual);
}

bool kf_command_same(const kf_command *a, const kf_command *b)
{
    bool same = a->op == b->op && a->count == b->count && strcmp(a->text, b->text) == 0;
    for (int i = 0; same && i < a->count; i++)
        same = a->values[i] == b->values[i];
    return same;
}

void kf_scene_describe(const kf_scene *scene, kf_op property, int id, double time,
                       kf_command_sink *sink, void *context)
{
    const span change = span_of(scene, property, id, time);
    const bool under_way = change.start < change.end && time < change.end;
    kf_command command;
    const kf_motion *motion = motion_of(scene, property, id);
    if (motion && kf_motion_curves(motion, time)) {
        kf_motion_command(motion, id, &command);
    } else {
        if (under_way) {
            kf_scene_value(scene, property, id, change.start, &command);
            sink(context, &command);
        }
        kf_scene_setting(scene, property, id, under_way ? change.start : change.end, &command);
    }
    sink(context, &command);
}

void kf_scene_describe_owner(const kf_scene *scene, int id, unsigned flags, double time,
                             kf_command_sink *sink, void *context)
{
    KF_EACH_PROPERTY (op, id == KF_ALL ? KF_OF_SCENE : KF_OF_SOURCE)
        if (kf_op_is(op, flags))
            kf_scene_describe(scene, op, id, time, sink, context);
}
