#include "room/wonder_files.h"

#include <string.h>

#include "base/text.h"

bool kf_read_wonder_segment(kf_room *room, const xmlNode *node, kf_error *error)
{
    double count = 0;
    kf_vec3 start, end, normal;
    if (!kf_xml_number(node, "numspeak", (kf_range){0, KF_MAX_SPEAKERS, true}, &count, error) ||
        !kf_xml_point(node, "start", &start, error) || !kf_xml_point(node, "end", &end, error) ||
        !kf_xml_point(node, "normal", &normal, error))
        return false;
    const kf_vec3 run = kf_sub(end, start);
    const double slope_cosine = run.z == 0 ? 1 : hypot(run.x, run.y) / kf_length(run);
    for (int i = 0; i < (int)count; i++) {
        const kf_vec3 position = kf_add(start, kf_scale(run, i ? i / (count - 1) : 0));
        const kf_speaker speaker = {
            .position = position, .normal = normal, .slope_cosine = slope_cosine};
        if (!kf_room_add_speaker(room, speaker, error))
            return kf_xml_blame(node, error);
    }
    return true;
}

bool kf_read_wonder_segments(kf_room *room, const xmlNode *root, kf_error *error)
{
    for (const xmlNode *node = root->children; node; node = node->next) {
        if (node->type != XML_ELEMENT_NODE)
            continue;
        /* A misspelt segment would shift every later loudspeaker to the wrong output. */
        if (!kf_xml_is(node, "segment"))
            return kf_xml_fail(node, error, "expected <segment>, not <%s>", node->name);
        if (!kf_read_wonder_segment(room, node, error))
            return false;
    }
    return true;
}

bool kf_read_wonder_array(kf_room *room, const char *path, kf_error *error)
{
    xmlDoc *document = kf_xml_load(path, KF_MAX_ROOM_FILE, "speakerarray", error);
    const bool ok =
        document && kf_read_wonder_segments(room, xmlDocGetRootElement(document), error);
    xmlFreeDoc(document);
    return ok;
}

static bool read_law(kf_wfs_settings *wfs, const xmlNode *root, kf_error *error)
{
    const kf_range length = {0, KF_MAX_ROOM_SIZE, false}, positive = {0.001, length.max, false};
    const xmlNode *focus = kf_xml_require(root, "focus", error);
    const xmlNode *speakers = focus ? kf_xml_require(root, "speakers", error) : NULL;
    if (!speakers || !kf_xml_number(focus, "limit", length, &wfs->focus_limit, error) ||
        !kf_xml_number(focus, "margin", length, &wfs->focus_margin, error) ||
        !kf_xml_number(speakers, "distance", positive, &wfs->spacing, error) ||
        !kf_xml_number(speakers, "reference", positive, &wfs->reference, error))
        return false;
    return kf_check_wfs(wfs, speakers, error);
}

bool kf_check_wfs(const kf_wfs_settings *wfs, const xmlNode *node, kf_error *error)
{
    return wfs->reference > 1.5 * wfs->spacing ||
           kf_xml_fail(node, error, "reference must be more than 1.5 times distance");
}

bool kf_read_twonder_config(kf_room *room, const char *path, kf_error *error)
{
    xmlDoc *document = kf_xml_load(path, KF_MAX_ROOM_FILE, "twonder_config", error);
    const bool ok = document && read_law(&room->wfs, xmlDocGetRootElement(document), error);
    xmlFreeDoc(document);
    return ok;
}

static bool read_settings(kf_controller_settings *settings, const xmlNode *root, kf_error *error)
{
    const xmlNode *node = kf_xml_require(root, "settings", error);
    double sources = 0;
    if (!node ||
        !kf_xml_number(node, "maxNoSources", (kf_range){1, KF_MAX_SOURCES, true}, &sources, error))
        return false;
    const char *folder = kf_xml_text(node, "projectpath");
    settings->sources = (int)sources;
    return kf_text_accept(settings->project_folder, sizeof settings->project_folder,
                          folder ? folder : "", error) ||
           kf_xml_blame(node, error);
}

static bool read_polygon(kf_room *room, const xmlNode *root, kf_error *error)
{
    const xmlNode *polygon = kf_xml_require(root, "renderpolygon", error);
    if (!polygon)
        return false;
    const char *name = kf_xml_text(polygon, "roomname");
    if (name && !kf_text_accept(room->name, sizeof room->name, name, error))
        return kf_xml_blame(polygon, error);
    kf_vec3 corners[KF_MAX_CORNERS];
    int count = 0;
    KF_XML_EACH (node, polygon, "point") {
        if (count == KF_MAX_CORNERS)
            return kf_xml_fail(node, error, "more than the limit of %d points", KF_MAX_CORNERS);
        if (!kf_xml_point(node, "", &corners[count++], error))
            return false;
    }
    kf_room_set_polygon(room, corners, count);
    return true;
}

bool kf_read_cwonder_config(kf_room *room, const char *path, kf_error *error)
{
    xmlDoc *document = kf_xml_load(path, KF_MAX_ROOM_FILE, "cwonder_config", error);
    const xmlNode *root = xmlDocGetRootElement(document);
    const bool ok =
        root && read_settings(&room->controller, root, error) && read_polygon(room, root, error);
    xmlFreeDoc(document);
    return ok;
}
