#include "room/room.h"

#include <stdlib.h>

#include "base/memory.h"

kf_room *kf_room_new(void)
{
    kf_room *room = kf_alloc(1, sizeof *room);
    room->height = 2;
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

void kf_room_free(kf_room *room)
{
    if (!room)
        return;
    free(room->speakers);
    free(room->polygon.corners);
    free(room);
}

int kf_room_outputs(const kf_room *room)
{
    return room->speaker_count;
}

bool kf_room_add_speaker(kf_room *room, kf_speaker speaker, kf_error *error)
{
    if (room->speaker_count == KF_MAX_SPEAKERS)
        return kf_fail(error, "more than the limit of %d loudspeakers", KF_MAX_SPEAKERS);
    room->speakers = kf_grow(room->speakers, room->speaker_count, sizeof speaker);
    room->speakers[room->speaker_count++] = speaker;
    return true;
}

void kf_room_set_polygon(kf_room *room, const kf_vec3 *corners, int count)
{
    free(room->polygon.corners);
    room->polygon = (kf_polygon){kf_duplicate(corners, count, sizeof *corners), count};
    if (count == 0)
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

kf_box kf_box_include(kf_box box, kf_vec3 point)
{
    return (kf_box){
        {fmin(box.low.x, point.x), fmin(box.low.y, point.y), fmin(box.low.z, point.z)},
        {fmax(box.high.x, point.x), fmax(box.high.y, point.y), fmax(box.high.z, point.z)}};
}
