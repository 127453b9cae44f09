/* The reproduction setups of the SoundScape Renderer. Their +x is front and +y left, so their
 * azimuth is the same as ours. */
#include <string.h>

#include "room/layouts.h"

static const double widest_wfs = 0.35; /* metres between the loudspeakers of an array */
static const kf_range any_angle = {-1e6, 1e6, false};

typedef struct {
    kf_vec3 position;
    double azimuth; /* that it faces; NaN for the centre */
} pose;

typedef struct {
    kf_room *room;
    int gaps; /* between neighbours in arrays that are dense enough for WFS */
    double length;
} reading;

static bool read_position(const xmlNode *parent, kf_vec3 *position, kf_error *error)
{
    const xmlNode *node = kf_xml_require(parent, "position", error);
    double left = 0;
    const bool ok = node && kf_xml_number(node, "x", KF_PLACE_RANGE, &position->y, error) &&
                    kf_xml_number(node, "y", KF_PLACE_RANGE, &left, error) &&
                    kf_xml_optional(node, "z", KF_PLACE_RANGE, &position->z, error);
    position->x = -left;
    return ok;
}

static bool read_pose(const xmlNode *node, pose *p, kf_error *error)
{
    const xmlNode *facing = kf_xml_first(node, "orientation");
    return read_position(node, &p->position, error) &&
           (!facing || kf_xml_number(facing, "azimuth", any_angle, &p->azimuth, error));
}

static bool add(kf_room *room, const xmlNode *node, pose p, kf_error *error)
{
    const char *model = kf_xml_text(node, "model");
    kf_speaker speaker = {.position = p.position};
    if (!isnan(p.azimuth))
        speaker.normal = kf_polar(p.azimuth, 0, 1);
    if (model && strcmp(model, "subwoofer") == 0)
        speaker.role = KF_SUBWOOFER;
    else if (model && strcmp(model, "normal") != 0)
        return kf_xml_fail(node, error, "expected the model normal or subwoofer, not \"%.40s\"",
                           model);
    double weight = 1;
    if (!kf_xml_optional(node, "weight", (kf_range){0, 100, false}, &weight, error) ||
        !kf_xml_optional(node, "delay", (kf_range){0, KF_MAX_TRIM_DELAY, false}, &speaker.delay,
                         error))
        return false;
    return (kf_layout_trim(weight, &speaker.trim, error) &&
            kf_layout_put(room, room->speaker_count + 1, speaker, error)) ||
           kf_xml_blame(node, error);
}

/* `other` is the array's second or last loudspeaker, so many steps from the first. */
static bool read_line(kf_room *room, const xmlNode *node, int count, pose first,
                      const xmlNode *other, double steps, kf_error *error)
{
    if (!other)
        return kf_xml_fail(node, error, "<linear_array> needs <second> or <last>");
    pose to = first;
    bool ok = read_pose(other, &to, error);
    for (int i = 0; ok && i < count; i++) {
        const pose p = {kf_between(first.position, to.position, i / steps),
                        kf_lerp(first.azimuth, to.azimuth, i / steps)};
        ok = add(room, node, p, error);
    }
    return ok;
}

static bool read_arc(kf_room *room, const xmlNode *node, int count, pose first,
                     const xmlNode *other, double steps, kf_error *error)
{
    const xmlNode *middle = kf_xml_first(node, "center");
    kf_vec3 centre = {0};
    double span = 360;
    bool ok = !middle || read_position(middle, &centre, error);
    if (ok && other) {
        const xmlNode *angle = kf_xml_require(other, "angle", error);
        ok = angle && kf_xml_number(angle, "azimuth", any_angle, &span, error);
    }
    const kf_vec3 arm = kf_sub(first.position, centre);
    for (int i = 0; ok && i < count; i++) {
        const double turn = span * i / (other ? steps : count);
        const double c = cos(kf_radians(turn)), s = sin(kf_radians(turn));
        const kf_vec3 turned = {c * arm.x - s * arm.y, s * arm.x + c * arm.y, arm.z};
        ok = add(room, node, (pose){kf_add(centre, turned), first.azimuth + turn}, error);
    }
    return ok;
}

static bool read_array(reading *r, const xmlNode *node, kf_error *error)
{
    const xmlNode *start = kf_xml_require(node, "first", error);
    const xmlNode *second = kf_xml_first(node, "second"), *last = kf_xml_first(node, "last");
    pose first = {.azimuth = NAN};
    double count = 0;
    if (!start || !read_pose(start, &first, error) ||
        !kf_xml_number(node, "number", KF_OUTPUT_RANGE, &count, error))
        return false;
    if (second && last)
        return kf_xml_fail(node, error, "expected <second> or <last>, not both");
    if (!(kf_xml_is(node, "linear_array") ? read_line : read_arc)(
            r->room, node, (int)count, first, last ? last : second, last ? fmax(count - 1, 1) : 1,
            error))
        return false;
    const kf_speaker *end = &r->room->speakers[r->room->speaker_count - 1];
    const double gap = count > 1 ? kf_distance(end->position, end[-1].position) : 0;
    if (end->role == KF_MAIN && gap >= 0.001 && gap <= widest_wfs + 1e-6) {
        r->gaps += (int)count - 1;
        r->length += gap * (count - 1);
    }
    return true;
}

static bool read_part(reading *r, const xmlNode *node, kf_error *error)
{
    if (kf_xml_is(node, "linear_array") || kf_xml_is(node, "circular_array"))
        return read_array(r, node, error);
    if (kf_xml_is(node, "loudspeaker")) {
        pose p = {.azimuth = NAN};
        return read_pose(node, &p, error) && add(r->room, node, p, error);
    }
    if (!kf_xml_is(node, "skip"))
        return kf_xml_fail(node, error,
                           "expected <loudspeaker>, <linear_array>, <circular_array> or <skip>, "
                           "not <%s>",
                           node->name);
    double count = 1;
    return kf_xml_optional(node, "number", KF_OUTPUT_RANGE, &count, error) &&
           (kf_layout_put(r->room, r->room->speaker_count + (int)count,
                          (kf_speaker){.role = KF_UNUSED}, error) ||
            kf_xml_blame(node, error));
}

bool kf_read_ssr(kf_room *room, const xmlNode *root, kf_error *error)
{
    kf_layout_begin(room, (const char *)root->doc->URL);
    const xmlNode *header = kf_xml_first(root, "header");
    const xmlNode *title = header ? kf_xml_first(header, "name") : NULL;
    xmlChar *name = title ? xmlNodeGetContent(title) : NULL;
    kf_layout_name(room, (const char *)name);
    xmlFree(name);
    const xmlNode *setup = kf_xml_require(root, "reproduction_setup", error);
    if (!setup)
        return false;
    reading r = {.room = room};
    for (const xmlNode *node = setup->children; node; node = node->next)
        if (node->type == XML_ELEMENT_NODE && !read_part(&r, node, error))
            return false;
    if (r.gaps > 0) {
        room->defaults.method = KF_WFS;
        room->wfs.spacing = r.length / r.gaps;
    }
    return true;
}
