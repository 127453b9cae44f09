/* The reader is strict: a misspelt name would otherwise silently change how a room sounds. */
#include <string.h>

#include "base/text.h"
#include "room/room_schema.h"
#include "room/room_xml.h"
#include "room/wonder_files.h"

static bool read_field(void *member, const kf_field *field, const char *text, kf_error *error)
{
    if (field->kind == KF_FIELD_TEXT)
        return kf_text_accept(member, (size_t)field->range.max, text, error);
    if (field->kind == KF_FIELD_NUMBER)
        return kf_number_read(text, field->range, member, error);
    if (field->kind == KF_FIELD_INT) {
        double number = 0;
        const bool ok = kf_number_read(text, field->range, &number, error);
        *(int *)member = ok ? (int)number : 0;
        return ok;
    }
    char expected[128] = "";
    for (int i = 0; field->words[i]; i++) {
        *(int *)member = i;
        if (strcmp(text, field->words[i]) == 0)
            return true;
        kf_text_append(expected, sizeof expected, "%s%s", i ? ", " : "", field->words[i]);
    }
    return kf_fail(error, "expected one of %s, not \"%.40s\"", expected, text);
}

static bool read_fields(void *object, const kf_field *fields, const xmlNode *node, kf_error *error)
{
    for (const xmlAttr *attribute = node->properties; attribute; attribute = attribute->next) {
        const kf_field *field = fields;
        while (field->kind && !xmlStrEqual(attribute->name, BAD_CAST field->name))
            field++;
        if (!field->kind && !attribute->ns && !xmlStrEqual(attribute->name, BAD_CAST "version"))
            return kf_xml_fail(node, error, "<%s> has no attribute %s", node->name,
                               attribute->name);
    }
    for (const kf_field *field = fields; field->kind; field++) {
        const char *text = kf_xml_text(node, field->name);
        if (!text && field->required)
            return kf_xml_fail(node, error, "<%s> lacks the attribute %s", node->name, field->name);
        if (text && !read_field((char *)object + field->offset, field, text, error)) {
            kf_error_prefix(error, "%s", field->name);
            return kf_xml_blame(node, error);
        }
    }
    return true;
}

static bool read_array(kf_room *room, const xmlNode *node, kf_error *error)
{
    const char *file = kf_xml_text(node, "file"), *own = (const char *)node->doc->URL;
    if (!file)
        return kf_xml_fail(node, error, "<array> lacks the attribute file");
    const char *slash = *file == '/' ? NULL : strrchr(own, '/');
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%.*s%s", slash ? (int)(slash + 1 - own) : 0, own, file);
    return kf_read_wonder_array(room, path, error) || kf_xml_blame(node, error);
}

static bool read_cable(kf_node *owner, const xmlNode *node, kf_error *error)
{
    kf_cable cable = {.count = 1};
    if (!read_fields(&cable, kf_cable_fields, node, error))
        return false;
    if (cable.count > 1 && (kf_text_stem(cable.from) == strlen(cable.from) ||
                            kf_text_stem(cable.to) == strlen(cable.to)))
        return kf_xml_fail(node, error, "with a count, both names must end in a number");
    if (owner->cable_count == KF_MAX_SPEAKERS)
        return kf_xml_fail(node, error, "more than the limit of %d <connect>", KF_MAX_SPEAKERS);
    kf_node_add_cable(owner, cable.from, cable.to, cable.count);
    return true;
}

typedef struct {
    kf_room *room;
    bool has_arrays;
    int files;
} reading;

static bool read_part(reading *r, kf_node *owner, const xmlNode *node, kf_error *error)
{
    if (kf_xml_is(node, "connect"))
        return read_cable(owner, node, error);
    if (kf_xml_is(node, "speaker")) {
        kf_speaker speaker = {0};
        return read_fields(&speaker, kf_speaker_fields, node, error) &&
               (kf_room_add_speaker(r->room, speaker, error) || kf_xml_blame(node, error));
    }
    r->has_arrays = true;
    if (kf_xml_is(node, "array") && ++r->files > KF_MAX_SPEAKERS)
        return kf_xml_fail(node, error, "more than the limit of %d <array>", KF_MAX_SPEAKERS);
    if (kf_xml_is(node, "array"))
        return read_array(r->room, node, error);
    if (kf_xml_is(node, "segment"))
        return kf_read_wonder_segment(r->room, node, error);
    return kf_xml_fail(node, error, "expected <array>, <segment>, <speaker> or <connect>, not <%s>",
                       node->name);
}

static bool read_node(reading *r, const xmlNode *node, kf_error *error)
{
    const char *name = kf_xml_text(node, "name");
    kf_node *added = kf_room_add_node(r->room, name ? name : "", error);
    if (!added)
        return kf_xml_blame(node, error);
    if (!read_fields(added, kf_node_fields, node, error))
        return false;
    for (const xmlNode *part = node->children; part; part = part->next)
        if (part->type == XML_ELEMENT_NODE && !read_part(r, added, part, error))
            return false;
    return true;
}

static bool read_polygon(kf_room *room, const xmlNode *polygon, kf_error *error)
{
    kf_vec3 corners[KF_MAX_CORNERS] = {{0}};
    int count = 0;
    for (const xmlNode *node = polygon->children; node; node = node->next) {
        if (node->type != XML_ELEMENT_NODE)
            continue;
        if (!kf_xml_is(node, "point") || count == KF_MAX_CORNERS)
            return kf_xml_fail(node, error, "expected at most %d <point>", KF_MAX_CORNERS);
        corners[count].z = room->defaults.height;
        if (!read_fields(&corners[count++], kf_point_fields, node, error))
            return false;
    }
    kf_room_set_polygon(room, corners, count);
    return true;
}

static bool read_section(reading *r, const xmlNode *node, kf_error *error)
{
    kf_room *room = r->room;
    if (kf_xml_is(node, "node"))
        return read_node(r, node, error);
    if (kf_xml_is(node, "polygon"))
        return read_polygon(room, node, error);
    if (kf_xml_is(node, "centre"))
        return read_fields(&room->centre, kf_point_fields, node, error);
    if (kf_xml_is(node, "controller"))
        return read_fields(room, kf_controller_fields, node, error);
    if (kf_xml_is(node, "wfs"))
        return read_fields(room, kf_wfs_fields, node, error) &&
               kf_check_wfs(&room->wfs, node, error);
    return kf_xml_fail(node, error,
                       "expected <controller>, <centre>, <polygon>, <wfs> or <node>, not <%s>",
                       node->name);
}

bool kf_read_room_xml(kf_room *room, const xmlNode *root, kf_error *error)
{
    double version = KF_ROOM_VERSION;
    if (!kf_xml_optional(root, "version", (kf_range){1, INT32_MAX, true}, &version, error))
        return false;
    if (version > KF_ROOM_VERSION)
        return kf_xml_fail(root, error, "version %.0f needs a newer Klangfeld", version);
    room->has_centre = true;
    room->defaults.law = KF_LAW_DELFT;
    room->defaults.prefilter = -1;
    reading r = {.room = room};
    if (!read_fields(room, kf_room_fields, root, error))
        return false;
    for (const xmlNode *node = root->children; node; node = node->next)
        if (node->type == XML_ELEMENT_NODE && !read_section(&r, node, error))
            return false;
    if (room->defaults.prefilter < 0)
        room->defaults.prefilter = room->defaults.law == KF_LAW_DELFT;
    if (!kf_xml_text(root, "method"))
        room->defaults.method = r.has_arrays ? KF_WFS : KF_VBAP;
    return true;
}
