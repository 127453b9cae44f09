#include "scene/scene.h"

#include <string.h>

#include "base/text.h"

static const double shortest_fade = 0.02; /* seconds; a faster one would click */
static const double settling_time = 0.25; /* seconds without motion after which a source is still */
static const double horizon = 1e6;        /* metres; keeps squares of distances within a float */

void *kf_scene_member(const kf_scene *scene, kf_op op, int id)
{
    const void *owner = scene;
    if (kf_op_owner(op) == KF_OF_SOURCE)
        owner = &scene->sources[id];
    if (kf_op_owner(op) == KF_OF_GROUP)
        owner = &scene->groups[id];
    return (char *)owner + kf_specs[op].offset;
}

int kf_scene_range(const kf_scene *scene, kf_owner owner, int id, int *first)
{
    if (owner == KF_OF_SCENE || id != KF_ALL)
        return (*first = id) + 1;
    *first = owner == KF_OF_GROUP;
    return owner == KF_OF_GROUP ? KF_MAX_GROUPS + 1 : scene->source_count;
}

bool kf_scene_is_active(const kf_scene *scene, kf_owner owner, int id)
{
    return owner == KF_OF_SCENE ||
           (owner == KF_OF_SOURCE ? scene->sources[id].active : scene->groups[id].active);
}

static void fade(kf_glide *glide, const kf_command *command)
{
    const double duration = command->duration > 0 ? fmax(command->duration, shortest_fade) : 0;
    *glide =
        (kf_glide){kf_glide_at(glide, command->time), command->values[0], command->time, duration};
}

static void turn(kf_glide *glide, const kf_command *command)
{
    const double to = command->values[0];
    const double way = remainder(to - kf_glide_at(glide, command->time), 360);
    *glide = (kf_glide){to - way, to, command->time, command->duration};
}

static void weigh(kf_weights *weights, const kf_command *command, int speakers)
{
    if (command->op == KF_SOURCE_WEIGHTS) {
        weights->count = command->count;
        for (int i = 0; i < command->count; i++)
            weights->values[i] = (float)command->values[i];
        return;
    }
    const int number = (int)command->values[0];
    if (weights->count == 0)
        while (weights->count < (speakers ? speakers : KF_MAX_SPEAKERS))
            weights->values[weights->count++] = 1;
    while (weights->count < number)
        weights->values[weights->count++] = 0;
    weights->values[number - 1] = (float)command->values[1];
}

static void store(kf_scene *scene, const kf_command *command, int id)
{
    void *member = kf_scene_member(scene, command->op, id);
    const kf_store how = kf_specs[command->op].store;
    switch (how) {
    case KF_STORE_NOTHING:
        break;
    case KF_STORE_ON:
    case KF_STORE_OFF:
        *(int *)member = how == KF_STORE_ON;
        break;
    case KF_STORE_INTS:
        for (int i = 0; i < command->count; i++)
            ((int *)member)[i] = (int)command->values[i];
        break;
    case KF_STORE_DOUBLES:
        memcpy(member, command->values, command->count * sizeof *command->values);
        break;
    case KF_STORE_TEXT:
        kf_text_copy(member, KF_MAX_TEXT, command->text);
        break;
    case KF_STORE_GAIN:
        fade(member, command);
        break;
    case KF_STORE_ANGLE:
        turn(member, command);
        break;
    case KF_STORE_WEIGHTS:
        weigh(member, command, scene->defaults.speakers);
        break;
    case KF_STORE_MOTION:
        kf_motion_begin(member, command, &scene->defaults);
        break;
    }
}

static bool is_still(const kf_source *source, double time)
{
    return time > kf_source_motion_end(source) + settling_time;
}

void kf_scene_apply(kf_scene *scene, const kf_command *command)
{
    const kf_owner owner = kf_op_owner(command->op);
    const size_t offset = kf_specs[command->op].offset;
    const bool moves = owner == KF_OF_SOURCE && (offset == offsetof(kf_source, motion) ||
                                                 offset == offsetof(kf_source, angle));
    for (int id, end = kf_scene_range(scene, owner, command->id, &id); id < end; id++) {
        const bool sets_off = moves && is_still(&scene->sources[id], command->time);
        store(scene, command, id);
        if (sets_off)
            scene->sources[id].anchor = kf_source_pose(&scene->sources[id], command->time);
    }
}

void kf_scene_default(const kf_scene *scene, kf_op property, kf_command *command)
{
    kf_command_init(command, property + (kf_specs[property].store == KF_STORE_ON), KF_ALL, NULL, 0);
    command->time = KF_LONG_AGO;
    for (const kf_arg *arg = kf_specs[property].args; arg->kind; arg++)
        if (arg->kind == KF_ARG_NUMBER)
            command->values[command->count++] = arg->initial;

    /* These are the room's choice. */
    const kf_defaults *room = &scene->defaults;
    switch (property) {
    case KF_SOURCE_POSITION:
        command->values[2] = room->height;
        break;
    case KF_SOURCE_METHOD:
        command->values[0] = room->method;
        break;
    case KF_WFS_LAW:
        command->values[0] = room->law;
        break;
    case KF_WFS_PREFILTER:
        command->values[0] = room->prefilter;
        break;
    case KF_LISTENER_HEIGHT:
        command->values[0] = room->centre.z;
        break;
    case KF_DBAP_LISTENER:
        memcpy(command->values, &room->centre, sizeof room->centre);
        break;
    default:
        break;
    }
}

void kf_scene_init(kf_scene *scene, kf_source *sources, int count, kf_defaults defaults)
{
    *scene = (kf_scene){.sources = sources, .source_count = count, .defaults = defaults};
    memset(sources, 0, count * sizeof *sources);
    kf_command command;
    for (kf_op op = 0; op < KF_OP_COUNT; op++) {
        if (kf_op_is(op, KF_VARIANT) || kf_specs[op].store == KF_STORE_NOTHING)
            continue;
        kf_scene_default(scene, op, &command);
        kf_scene_apply(scene, &command);
    }
}

kf_vec3 kf_scene_listener(const kf_scene *scene)
{
    const double far = KF_MAX_ROOM_SIZE;
    if (scene->listener.id < 0)
        return scene->defaults.centre;
    return (kf_vec3){kf_clamp(scene->listener.x, -far, far), kf_clamp(scene->listener.y, -far, far),
                     scene->defaults.centre.z};
}

kf_pose kf_source_pose(const kf_source *source, double time)
{
    const kf_vec3 position = kf_motion_at(&source->motion, time);
    const double reach = KF_MAX(KF_MAX(fabs(position.x), fabs(position.y)), fabs(position.z));
    return (kf_pose){reach > horizon ? kf_scale(position, horizon / reach) : position,
                     kf_glide_at(&source->angle, time)};
}

double kf_source_motion_end(const kf_source *source)
{
    const double turned = source->angle.start + source->angle.duration;
    return KF_MAX(kf_motion_end(&source->motion), turned);
}

kf_pose kf_source_anchor(const kf_source *source, double time)
{
    return is_still(source, time) ? kf_source_pose(source, time) : source->anchor;
}

double kf_scene_level(const kf_scene *scene, const kf_source *source, double time)
{
    if (!source->active || source->mute || scene->master_mute)
        return 0;
    return kf_glide_at(&source->gain, time) * kf_glide_at(&scene->master_gain, time);
}
