#include "room/room.h"

#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/memory.h"
#include "base/text.h"

kf_room *kf_room_new(void)
{
    kf_room *room = kf_alloc(1, sizeof *room);
    room->defaults = (kf_defaults){.height = 2, .method = KF_WFS, .law = KF_LAW_WONDER};
    room->controller =
        (kf_controller_settings){"127.0.0.1", "", KF_CONTROLLER_PORT, 64, "klangfeld"};
    room->crossover = 80;
    room->speed_of_sound = 340;
    room->max_distance = 450;
    room->wfs = (kf_wfs_settings){.focus_limit = 2.8,
                                  .focus_margin = 0.5,
                                  .spacing = 0.1,
                                  .reference = 3.3,
                                  .plane_gain = 0.2,
                                  .predelay = 20};
    return room;
}

static void free_nodes(kf_room *room)
{
    for (int i = 0; i < room->node_count; i++)
        free(room->nodes[i].cables);
    free(room->nodes);
}

void kf_room_free(kf_room *room)
{
    if (!room)
        return;
    free_nodes(room);
    free(room->speakers);
    free(room->polygon.corners);
    free(room);
}

int kf_room_outputs(const kf_room *room)
{
    return room->speaker_count;
}

kf_defaults kf_room_defaults(const kf_room *room)
{
    kf_defaults defaults = room->defaults;
    defaults.centre = room->centre;
    defaults.speakers = room->speaker_count;
    return defaults;
}

int kf_room_count(const kf_room *room, kf_role role)
{
    int count = 0;
    for (int i = 0; i < room->speaker_count; i++)
        count += room->speakers[i].role == role;
    return count;
}

bool kf_room_add_speaker(kf_room *room, kf_speaker speaker, kf_error *error)
{
    if (room->speaker_count == KF_MAX_SPEAKERS)
        return kf_fail(error, "more than the limit of %d loudspeakers", KF_MAX_SPEAKERS);
    room->speakers = kf_grow(room->speakers, room->speaker_count, sizeof speaker);
    room->speakers[room->speaker_count++] = speaker;
    if (room->node_count)
        room->nodes[room->node_count - 1].count++;
    return true;
}

kf_node *kf_room_add_node(kf_room *room, const char *name, kf_error *error)
{
    if (room->node_count == KF_MAX_CLIENTS)
        kf_error_set(error, "more than the limit of %d nodes", KF_MAX_CLIENTS);
    else if (!*name || strpbrk(name, KF_WHITE_SPACE ":/"))
        kf_error_set(error, "expected a node's name without spaces, colons and slashes, not \"%s\"",
                     name);
    else if (kf_room_find_node(room, name, NULL))
        kf_error_set(error, "there is a node %s already", name);
    else {
        room->nodes = kf_grow(room->nodes, room->node_count, sizeof *room->nodes);
        kf_node *node = &room->nodes[room->node_count++];
        *node = (kf_node){.host = "localhost", .first = room->speaker_count};
        kf_text_copy(node->name, sizeof node->name, name);
        return node;
    }
    return NULL;
}

kf_node *kf_room_find_node(const kf_room *room, const char *name, kf_error *error)
{
    char known[512] = "";
    for (int i = 0; i < room->node_count; i++) {
        if (strcmp(room->nodes[i].name, name) == 0)
            return &room->nodes[i];
        kf_text_append(known, sizeof known, " %s", room->nodes[i].name);
    }
    kf_error_set(error, "the room has no node %s, only:%s", name, known);
    return NULL;
}

void kf_room_merge_nodes(kf_room *room)
{
    free_nodes(room);
    const kf_node all = {"twonder", "localhost", .count = room->speaker_count};
    room->nodes = kf_duplicate(&all, 1, sizeof all);
    room->node_count = 1;
}

void kf_node_add_cable(kf_node *node, const char *from, const char *to, int count)
{
    node->cables = kf_grow(node->cables, node->cable_count, sizeof *node->cables);
    kf_cable *cable = &node->cables[node->cable_count++];
    kf_text_copy(cable->from, sizeof cable->from, from);
    kf_text_copy(cable->to, sizeof cable->to, to);
    cable->count = count;
}

void kf_node_add_usual_cables(kf_node *node, int sources, int first_output)
{
    char output[KF_MAX_TEXT] = "";
    kf_text_append(output, sizeof output, "system:playback_%d", first_output);
    kf_node_add_cable(node, "system:capture_1", "input1", sources);
    if (node->count > 0)
        kf_node_add_cable(node, "speaker1", output, node->count);
}

void kf_room_set_polygon(kf_room *room, const kf_vec3 *corners, int count)
{
    free(room->polygon.corners);
    room->polygon = (kf_polygon){kf_duplicate(corners, count, sizeof *corners), count};
    if (count == 0 || room->has_centre)
        return;
    kf_box box = {corners[0], corners[0]};
    for (int i = 1; i < count; i++)
        box = kf_box_include(box, corners[i]);
    room->centre = kf_between(box.low, box.high, 0.5);
}

bool kf_polygon_contains(const kf_polygon *polygon, kf_vec3 point)
{
    /* A ray from an inner point crosses the outline an odd number of times. */
    bool inside = false;
    for (int i = 0, before = polygon->count - 1; i < polygon->count; before = i++) {
        const kf_vec3 a = polygon->corners[before], b = polygon->corners[i];
        if ((a.y > point.y) != (b.y > point.y) &&
            point.x < a.x + (b.x - a.x) * (point.y - a.y) / (b.y - a.y))
            inside = !inside;
    }
    return inside;
}

/* To five decimals, since hosts may round differently. */
static uint32_t hash_numbers(uint32_t hash, const double *numbers, int count)
{
    for (int i = 0; i < count; i++)
        hash = kf_hash(hash, &(int64_t){llround(numbers[i] * 1e5 + 0.123)}, sizeof(int64_t));
    return hash;
}

uint32_t kf_speakers_fingerprint(const kf_speaker *speakers, int count)
{
    uint32_t hash = KF_HASH_START;
    for (const kf_speaker *s = speakers; s < speakers + count; s++) {
        const double numbers[] = {s->position.x, s->position.y, s->position.z,
                                  s->normal.x,   s->normal.y,   s->normal.z,
                                  s->role,       s->trim,       s->delay};
        hash = hash_numbers(hash, numbers, KF_COUNT(numbers));
    }
    return hash;
}

uint32_t kf_room_fingerprint(const kf_room *room)
{
    const kf_wfs_settings *w = &room->wfs;
    const double numbers[] = {room->centre.x,
                              room->centre.y,
                              room->centre.z,
                              room->speed_of_sound,
                              room->max_distance,
                              room->crossover,
                              room->defaults.height,
                              room->defaults.method,
                              room->defaults.law,
                              room->defaults.prefilter,
                              w->focus_limit,
                              w->focus_margin,
                              w->spacing,
                              w->reference,
                              w->plane_gain,
                              w->predelay,
                              w->inside};
    uint32_t hash = kf_speakers_fingerprint(room->speakers, room->speaker_count);
    for (int i = 0; i < room->polygon.count; i++)
        hash = hash_numbers(hash,
                            (double[]){room->polygon.corners[i].x, room->polygon.corners[i].y}, 2);
    return hash_numbers(hash, numbers, KF_COUNT(numbers));
}

kf_box kf_box_include(kf_box box, kf_vec3 point)
{
    return (kf_box){
        {fmin(box.low.x, point.x), fmin(box.low.y, point.y), fmin(box.low.z, point.z)},
        {fmax(box.high.x, point.x), fmax(box.high.y, point.y), fmax(box.high.z, point.z)}};
}
