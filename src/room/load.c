/* Tells the kinds of room apart, and hands each to its reader. */
#include "base/file.h"
#include "room/complete.h"
#include "room/room_xml.h"
#include "room/wonder_folder.h"

static const struct {
    const char *root;
    bool (*read)(kf_room *room, const xmlNode *root, kf_error *error);
} xml_formats[] = {
    {"room", kf_read_room_xml},
    {"speakerarray", kf_read_wonder_segments},
};

static bool read_xml(kf_room *room, const xmlNode *root, kf_error *error)
{
    for (int i = 0; i < KF_COUNT(xml_formats); i++)
        if (kf_xml_is(root, xml_formats[i].root))
            return xml_formats[i].read(room, root, error);
    return kf_xml_fail(root, error, "<%s> is no kind of room", root->name);
}

static bool read_any(kf_room *room, const char *name, kf_error *error)
{
    if (kf_file_is_folder(name))
        return kf_read_wonder_folder(room, name, error);
    xmlDoc *document = kf_xml_load(name, NULL, error);
    const bool ok = document && read_xml(room, xmlDocGetRootElement(document), error);
    xmlFreeDoc(document);
    return ok;
}

static bool set_centre(kf_room *room, const char *text, kf_error *error)
{
    room->has_centre = true;
    return kf_point_parse(text, &room->centre) ||
           kf_fail(error, "--centre: expected x,y,z in metres, not \"%.40s\"", text);
}

kf_room *kf_room_open(const char *name, const char *centre, kf_error *error)
{
    kf_room *room = kf_room_new();
    if (read_any(room, name, error) && (!centre || set_centre(room, centre, error)) &&
        (room->speaker_count > 0 || kf_fail(error, "%s: has no loudspeakers", name))) {
        kf_room_complete(room);
        return room;
    }
    kf_room_free(room);
    return NULL;
}

kf_room *kf_room_load(const char *name, kf_error *error)
{
    return kf_room_open(name, NULL, error);
}
