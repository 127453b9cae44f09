#include "cwonder/adm.h"

#include <lo/lo.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "cwonder/requests.h"

enum { BATCH = 64, MOST_VALUES = 3, LONGEST_ADDRESS = 128, MOST_STARS = 4 };

typedef struct {
    kf_adm_object position;
    double dref, dmax; /* the latter is 0 until it is set */
} object;

struct kf_adm {
    kf_controller *controller;
    int socket, reply_port;
    kf_adm_frame frame;
    kf_peer asker;
    kf_buffer commands;
    object *objects;
};

typedef enum { PLACE, GAIN, MUTE, NAME, WIDTH, DREF, DMAX, EAR, HEAD, SCENE } meaning;

typedef struct {
    const char *path; /* below /adm/obj/N up to DMAX, and else below /adm */
    meaning meaning;
    int count;
    int first;          /* coordinate */
    double least, most; /* for all but coordinates */
} parameter;

static const parameter parameters[] = {
    {"x", PLACE, 1, .first = KF_ADM_X},
    {"y", PLACE, 1, .first = KF_ADM_Y},
    {"z", PLACE, 1, .first = KF_ADM_Z},
    {"xy", PLACE, 2, .first = KF_ADM_X},
    {"xyz", PLACE, 3, .first = KF_ADM_X},
    {"azim", PLACE, 1, .first = KF_ADM_AZIMUTH},
    {"elev", PLACE, 1, .first = KF_ADM_ELEVATION},
    {"dist", PLACE, 1, .first = KF_ADM_DISTANCE},
    {"aed", PLACE, 3, .first = KF_ADM_AZIMUTH},
    {"gain", GAIN, 1, .most = 100},
    {"mute", MUTE, 1, .most = 1},
    {"name", NAME, .count = 1},
    {"w", WIDTH, 1, .most = 1},
    {"dref", DREF, 1, .most = 1},
    {"dmax", DMAX, 1, .least = 0.01, .most = KF_MAX_ROOM_SIZE},
    {"lis/xyz", EAR, 3, .least = -1, .most = 1},
    {"lis/ypr", HEAD, 3, .least = -180, .most = 180},
    {"env/change", SCENE, .count = 1},
};

static kf_adm_frame frame_of(const kf_adm *adm, int id)
{
    const double dmax = adm->objects[id].dmax;
    return dmax > 0 ? (kf_adm_frame){adm->frame.centre, {dmax, dmax, dmax}} : adm->frame;
}

static void answer(const kf_adm *adm, const parameter *p, int id, const char *address)
{
    const kf_scene *scene = &adm->controller->scene;
    const kf_source *source = &scene->sources[id];
    const object *o = &adm->objects[id];
    const kf_vec3 e = frame_of(adm, id).extent, centre = adm->frame.centre,
                  room = adm->frame.extent;
    const kf_vec3 ear = kf_sub(kf_scene_listener(scene), centre);
    const double *values[SCENE] = {
        [PLACE] = o->position.coordinates + p->first,
        [GAIN] = &(double){kf_glide_at(&source->gain, adm->controller->stamp)},
        [WIDTH] = &(double){source->spread / 360},
        [DREF] = &o->dref,
        [DMAX] = &(double){fmax(fmax(e.x, e.y), e.z)},
        [EAR] = (double[]){ear.x / room.x, ear.y / room.y,
                           (scene->listener.height - centre.z) / room.z},
        [HEAD] = scene->listener.orientation};
    lo_message message = lo_message_new();
    if (p->meaning == NAME)
        lo_message_add_string(message, source->name);
    if (p->meaning == MUTE)
        lo_message_add_int32(message, source->mute);
    for (int i = 0; i < p->count && values[p->meaning]; i++)
        lo_message_add_float(message, (float)values[p->meaning][i]);
    size_t size = 0;
    void *bytes = lo_message_serialise(message, address, NULL, &size);
    kf_udp_send(adm->socket, &adm->asker, bytes, size);
    free(bytes);
    lo_message_free(message);
}

typedef struct {
    const char *name;
    int id;
} search;

static void compare_snapshot(void *context, int id, const char *name)
{
    search *s = context;
    if (s->id == 0 && strcmp(name, s->name) == 0)
        s->id = id;
}

static void recall(kf_adm *adm, const char *given)
{
    char name[KF_MAX_TEXT];
    search s = {name, 0};
    if (kf_text_accept(name, sizeof name, given, NULL))
        kf_project_list(adm->controller->session.project, compare_snapshot, &s);
    if (s.id)
        kf_put(&adm->commands, KF_SNAPSHOT_RECALL, "i", s.id);
    else
        kf_log("/adm/env/change: there is no snapshot \"%.100s\"", given);
}

static void put_place(kf_adm *adm, int id, int first, const double *values, int count)
{
    kf_adm_object *position = &adm->objects[id].position;
    kf_adm_object_move(position, frame_of(adm, id), first, values, count);
    const kf_vec3 p = position->place;
    kf_put(&adm->commands, KF_SOURCE_POSITION, "iddd", id, p.x, p.y, p.z);
}

static void translate(kf_adm *adm, const parameter *p, int id, const double *v, const char *text)
{
    kf_buffer *out = &adm->commands;
    const kf_vec3 centre = adm->frame.centre, e = adm->frame.extent;
    if (p->meaning <= DMAX && !adm->controller->scene.sources[id].active)
        kf_put(out, KF_SOURCE_ACTIVATE, "i", id);
    switch (p->meaning) {
    case PLACE:
        put_place(adm, id, p->first, v, p->count);
        break;
    case GAIN:
        kf_put(out, KF_SOURCE_GAIN, "id", id, v[0]);
        break;
    case MUTE:
        kf_put(out, KF_SOURCE_MUTE, "ii", id, v[0] >= 0.5);
        break;
    case NAME:
        kf_put(out, KF_SOURCE_NAME, "is", id, text);
        break;
    case WIDTH:
        kf_put(out, KF_SOURCE_SPREAD, "id", id, 360 * v[0]);
        kf_put(out, KF_SOURCE_BLUR, "id", id, v[0]);
        break;
    case DREF:
        adm->objects[id].dref = v[0];
        break;
    case DMAX:
        adm->objects[id].dmax = v[0];
        put_place(adm, id, 0, v, 0);
        break;
    case EAR:
        kf_put(out, KF_LISTENER_POSITION, "idd", 0, centre.x + v[0] * e.x, centre.y + v[1] * e.y);
        kf_put(out, KF_LISTENER_HEIGHT, "d", centre.z + v[2] * e.z);
        break;
    case HEAD:
        kf_put(out, KF_LISTENER_ORIENTATION, "ddd", v[0], v[1], v[2]);
        break;
    case SCENE:
        recall(adm, text);
        break;
    }
}

/* False if the arguments do not suit the parameter. */
static bool take(kf_adm *adm, const parameter *p, int id, const char *address, const kf_message *m)
{
    kf_controller *controller = adm->controller;
    kf_controller_stamp(controller, kf_now());
    kf_adm_object_find(&adm->objects[id].position, frame_of(adm, id),
                       kf_source_pose(&controller->scene.sources[id], controller->stamp).position);
    if (m->count == 0 && p->meaning != SCENE) {
        answer(adm, p, id, address);
        return true;
    }
    if (m->count != p->count)
        return false;
    double values[MOST_VALUES] = {0};
    for (int i = 0; i < m->count && p->meaning != NAME && p->meaning != SCENE; i++) {
        const double value = m->values[i].number;
        if (m->values[i].text || !isfinite(value))
            return false;
        values[i] = p->meaning == PLACE ? value : kf_clamp(value, p->least, p->most);
    }
    const kf_digits digits = kf_number_format(m->values[0].number);
    kf_buffer *out = &adm->commands;
    const size_t opened = m->time > 0 ? kf_bundle_open_at(out, m->time) : kf_bundle_open(out);
    translate(adm, p, id, values, m->values[0].text ? m->values[0].text : digits.text);
    kf_bundle_close(out, opened);
    /* ADM-OSC has no replies, so the commands come from nobody. */
    kf_requests_handle(controller, &(kf_peer){0}, out->bytes + 4, out->size - 4);
    out->size = 0;
    return true;
}

/* Part by part, since liblo lets a star cross slashes. It also backtracks, hence the bound. */
static bool matches(const char *pattern, const char *address)
{
    char parts[2][LONGEST_ADDRESS];
    while (*pattern == '/' && *address == '/') {
        const int wild = (int)strcspn(++pattern, "/"), plain = (int)strcspn(++address, "/");
        int stars = 0;
        for (int i = 0; i < wild; i++)
            stars += pattern[i] == '*' || pattern[i] == '{';
        snprintf(parts[0], LONGEST_ADDRESS, "%.*s", wild, pattern);
        snprintf(parts[1], LONGEST_ADDRESS, "%.*s", plain, address);
        if (stars > MOST_STARS || !lo_pattern_match(parts[1], parts[0]))
            return false;
        pattern += wild;
        address += plain;
    }
    return !*pattern && !*address;
}

static bool dispatch(kf_adm *adm, const kf_message *message)
{
    const kf_scene *scene = &adm->controller->scene;
    const char *pattern = message->address;
    const char *number = kf_text_starts_with(pattern, "/adm/obj/") ? pattern + 9 : pattern;
    char *rest = NULL;
    const long only = strtol(number, &rest, 10);
    const bool single = *rest == '/' && only >= 1 && only <= scene->source_count;
    const bool wild = strpbrk(pattern, "*?[{");
    bool taken = false;
    for (const parameter *p = parameters; p < parameters + KF_COUNT(parameters); p++) {
        const bool of_object = p->meaning <= DMAX;
        char address[LONGEST_ADDRESS];
        snprintf(address, sizeof address, "/%s", p->path);
        /* Only a pattern that can match is worth trying on every source. */
        if (of_object && !((single || wild) && matches(strrchr(pattern, '/'), address)))
            continue;
        const int first = of_object && single ? (int)only - 1 : 0;
        for (int id = first; id < (of_object && !single ? scene->source_count : first + 1); id++) {
            if (of_object)
                snprintf(address, sizeof address, "/adm/obj/%d/%s", id + 1, p->path);
            else
                snprintf(address, sizeof address, "/adm/%s", p->path);
            /* A star must not turn on every source that there is. */
            const bool spared =
                of_object && !single && !scene->sources[id].active && strpbrk(number, "*?");
            if (!spared && matches(pattern, address))
                taken |= take(adm, p, id, address, message);
        }
    }
    return taken;
}

static void on_message(void *context, const kf_message *message)
{
    kf_adm *adm = context;
    if ((strlen(message->address) >= LONGEST_ADDRESS || !dispatch(adm, message)) &&
        adm->controller->verbose)
        kf_log("%.100s: no such ADM-OSC address, or not these arguments", message->address);
}

void kf_adm_handle(kf_adm *adm, const kf_peer *sender, const char *packet, size_t size)
{
    adm->asker = *sender;
    adm->asker.sin_port = htons(adm->reply_port);
    kf_packet_read(packet, size, on_message, adm);
}

void kf_adm_receive(kf_adm *adm)
{
    kf_datagram datagram;
    for (int i = 0; i < BATCH && kf_udp_receive(adm->socket, &datagram); i++)
        if (kf_allows(&adm->controller->allowed, &datagram.sender))
            kf_adm_handle(adm, &datagram.sender, datagram.bytes, datagram.size);
}

kf_adm *kf_adm_open(kf_controller *controller, const char *bind, kf_adm_settings settings,
                    kf_error *error)
{
    const int socket = kf_udp_open(bind, settings.port, error);
    return socket < 0 ? NULL : kf_adm_new(controller, socket, settings);
}

kf_adm *kf_adm_new(kf_controller *controller, int socket, kf_adm_settings settings)
{
    const int count = controller->scene.source_count;
    kf_adm *adm = kf_alloc(1, sizeof *adm);
    *adm = (kf_adm){controller, socket, settings.reply_port,
                    kf_adm_frame_of(controller->room, settings.scale),
                    .objects = kf_alloc(count, sizeof(object))};
    for (int id = 0; id < count; id++)
        adm->objects[id] = (object){.position = {.place.x = NAN, .seen.x = NAN}, .dref = 1};
    return adm;
}

void kf_adm_close(kf_adm *adm)
{
    if (!adm)
        return;
    if (adm->socket >= 0)
        close(adm->socket);
    free(adm->commands.bytes);
    free(adm->objects);
    free(adm);
}

int kf_adm_descriptor(const kf_adm *adm)
{
    return adm ? adm->socket : -1;
}
