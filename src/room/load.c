/* Tells the kinds of room apart, and hands each to its reader. */
#include "base/file.h"
#include "room/wonder_folder.h"

kf_room *kf_room_load(const char *name, kf_error *error)
{
    kf_room *room = kf_room_new();
    const bool ok = kf_file_is_folder(name) ? kf_read_wonder_folder(room, name, error)
                                            : kf_read_wonder_array(room, name, error);
    if (ok && (room->speaker_count > 0 || kf_fail(error, "%s: has no loudspeakers", name)))
        return room;
    kf_room_free(room);
    return NULL;
}
