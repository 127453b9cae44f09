/* Tells the kinds of room apart, and hands each to its reader. */
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "base/text_file.h"
#include "room/complete.h"
#include "room/layouts.h"
#include "room/presets.h"
#include "room/room_xml.h"
#include "room/wonder_folder.h"

static const struct {
    const char *root;
    bool (*read)(kf_room *room, const xmlNode *root, kf_error *error);
} xml_formats[] = {
    {"room", kf_read_room_xml},
    {"speakerarray", kf_read_wonder_segments},
    {"asdf", kf_read_ssr},
    {"SPEAKER_SETUP", kf_read_spatgris},
};

static bool read_xml(kf_room *room, const xmlNode *root, kf_error *error)
{
    for (int i = 0; i < KF_COUNT(xml_formats); i++)
        if (kf_xml_is(root, xml_formats[i].root))
            return xml_formats[i].read(room, root, error);
    if (kf_xml_is(root, "cwonder_project"))
        return kf_xml_fail(root, error, "this is a project, which has sources but no room");
    if (kf_xml_is(root, "cwonder_config") || kf_xml_is(root, "twonder_config"))
        return kf_xml_fail(root, error, "this is part of a WONDER room: name its whole folder");
    return kf_xml_fail(root, error, "<%s> is no kind of room", root->name);
}

/* Reads the file only once, since it may be a pipe. */
static bool read_file(kf_room *room, const char *path, kf_error *error)
{
    size_t size = 0;
    char *bytes = kf_file_read_up_to(path, KF_MAX_ROOM_FILE, &size, error);
    char *text = bytes ? kf_text_decode(path, bytes, size, error) : NULL;
    const char *start = text ? text + strspn(text, KF_WHITE_SPACE) : "";
    bool ok = false;
    if (*start == '<') { /* XML declares its own encoding */
        xmlDoc *document = kf_xml_parse(path, bytes, size, NULL, error);
        ok = document && read_xml(room, xmlDocGetRootElement(document), error);
        xmlFreeDoc(document);
    } else if (*start == '{' || strstr(start, "\"Loudspeakers\":"))
        ok = kf_read_iem(room, path, text, error);
    else if (text && !*start)
        ok = kf_fail(error, "%s:1: the file is empty", path);
    else if (text)
        ok = kf_read_table(room, path, text, error);
    free(text);
    free(bytes);
    return ok;
}

static bool read_any(kf_room *room, const char *name, kf_error *error)
{
    if (kf_file_is_folder(name))
        return kf_read_wonder_folder(room, name, error);
    if (kf_file_exists(name))
        return read_file(room, name, error);
    if (kf_is_preset(name))
        return kf_read_preset(room, name, error);
    return kf_fail(error, "%s: No such file, folder or preset; see `klangfeld room presets`", name);
}

static bool set_centre(kf_room *room, const char *text, kf_error *error)
{
    room->has_centre = true;
    return kf_point_parse(text, &room->centre) ||
           kf_fail(error, "--centre: expected x,y,z in metres, not \"%.40s\"", text);
}

static bool can_pan(const kf_room *room, const char *name, kf_error *error)
{
    return kf_room_count(room, KF_MAIN) > 0 ||
           kf_fail(error, "%s: has no loudspeakers%s", name,
                   room->speaker_count ? " but subwoofers and unused outputs" : "");
}

kf_room *kf_room_open(const char *name, const char *centre, kf_error *error)
{
    kf_room *room = kf_room_new();
    if (read_any(room, name, error) && (!centre || set_centre(room, centre, error)) &&
        can_pan(room, name, error)) {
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
