/* The speaker setups of SpatGRIS 3 and 4, whose axes are the same as ours. */
#include <string.h>

#include "base/text.h"
#include "room/layouts.h"

static bool read_speaker(kf_room *room, const xmlNode *node, int output, kf_vec3 position,
                         kf_error *error)
{
    kf_speaker speaker = {.position = position};
    double direct = 0;
    if (!kf_xml_optional(node, "GAIN", KF_TRIM_RANGE, &speaker.trim, error) ||
        !kf_xml_optional(node, "DIRECT_OUT_ONLY", (kf_range){0, 1, true}, &direct, error))
        return false;
    speaker.role = direct != 0 ? KF_SUBWOOFER : KF_MAIN;
    return kf_layout_put(room, output, speaker, error) || kf_xml_blame(node, error);
}

static bool read_version3(kf_room *room, const xmlNode *node, kf_error *error)
{
    double output = 0;
    if (!kf_number_read((const char *)node->name + strlen("SPEAKER_"), KF_OUTPUT_RANGE, &output,
                        error)) {
        kf_error_prefix(error, "<%s>", node->name);
        return kf_xml_blame(node, error);
    }
    const xmlNode *place = kf_xml_require(node, "POSITION", error);
    kf_vec3 p = {0};
    return place && kf_xml_number(place, "X", KF_PLACE_RANGE, &p.x, error) &&
           kf_xml_number(place, "Y", KF_PLACE_RANGE, &p.y, error) &&
           kf_xml_number(place, "Z", KF_PLACE_RANGE, &p.z, error) &&
           read_speaker(room, node, (int)output, p, error);
}

/* Adds the node's "(x, y, z)" to its group's position. */
static bool add_offset(const xmlNode *node, kf_vec3 *position, kf_error *error)
{
    const char *text = kf_xml_text(node, "CARTESIAN_POSITION");
    char inner[KF_MAX_TEXT] = "";
    kf_vec3 offset;
    if (text && strlen(text) < sizeof inner && *text == '(' && kf_text_ends_with(text, ")"))
        kf_text_copy(inner, strlen(text) - 1, text + 1);
    if (!kf_point_parse(inner, &offset))
        return kf_xml_fail(node, error, "<%s> needs CARTESIAN_POSITION=\"(x, y, z)\"", node->name);
    *position = kf_add(*position, offset);
    return true;
}

static bool is_upright(const xmlNode *group, kf_error *error)
{
    static const char *const turns[] = {"YAW", "PITCH", "ROLL"};
    for (int i = 0; i < KF_COUNT(turns); i++) {
        double angle = 0;
        if (!kf_xml_optional(group, turns[i], (kf_range){-360, 360, false}, &angle, error))
            return false;
        if (fmod(angle, 360) != 0)
            return kf_xml_fail(group, error, "cannot read a group that is turned by %s", turns[i]);
    }
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): libxml2 limits the depth */
static bool read_group(kf_room *room, const xmlNode *group, kf_vec3 origin, kf_error *error)
{
    for (const xmlNode *node = group->children; node; node = node->next) {
        if (node->type != XML_ELEMENT_NODE)
            continue;
        kf_vec3 position = origin;
        double output = 0;
        bool ok;
        if (kf_xml_is(node, "SPEAKER_GROUP"))
            ok = add_offset(node, &position, error) && is_upright(node, error) &&
                 read_group(room, node, position, error);
        else if (kf_xml_is(node, "SPEAKER"))
            ok = add_offset(node, &position, error) &&
                 kf_xml_number(node, "SPEAKER_PATCH_ID", KF_OUTPUT_RANGE, &output, error) &&
                 read_speaker(room, node, (int)output, position, error);
        else if (kf_text_starts_with((const char *)node->name, "SPEAKER_"))
            ok = read_version3(room, node, error);
        else
            ok = kf_xml_fail(node, error, "expected a speaker or a group, not <%s>", node->name);
        if (!ok)
            return false;
    }
    return true;
}

bool kf_read_spatgris(kf_room *room, const xmlNode *root, kf_error *error)
{
    kf_layout_begin(room, (const char *)root->doc->URL);
    return read_group(room, root, (kf_vec3){0}, error);
}
