#include "scene/scene_xml.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "scene/describe.h"

enum { MOST_PARTS = 3 };

/* WONDER's attributes, in its order: one for each value of a property. The first so many must be
 * there. Every other property is one attribute with a name made from its address. */
typedef struct {
    kf_op op;
    int required;
    const char *names[MOST_PARTS];
} wonder_attributes;

static const wonder_attributes wonders[] = {
    {KF_SOURCE_TYPE, 1, {"type"}},
    {KF_SOURCE_NAME, 1, {"name"}},
    {KF_SOURCE_POSITION, 2, {"posx", "posy", "posz"}},
    {KF_SOURCE_ANGLE, 1, {"angle"}},
    {KF_SOURCE_GROUP, 0, {"groupId"}},
    {KF_SOURCE_COLOR, 0, {"colorR", "colorG", "colorB"}},
    {KF_SOURCE_ROTATION, 0, {"invRotation"}},
    {KF_SOURCE_SCALING, 0, {"invScaling"}},
    {KF_SOURCE_DOPPLER, 0, {"doppler"}},
    {KF_GROUP_POSITION, 2, {"posx", "posy"}},
    {KF_GROUP_COLOR, 0, {"colorR", "colorG", "colorB"}},
};

static const struct {
    const char *element;
    kf_op activate;
    kf_range ids;
} owners[KF_OWNER_COUNT] = {
    [KF_OF_SOURCE] = {"source", KF_SOURCE_ACTIVATE, {0, KF_MAX_SOURCES - 1, true}},
    [KF_OF_GROUP] = {"group", KF_GROUP_ACTIVATE, {1, KF_MAX_GROUPS, true}},
};

/* Whether a row can be an attribute. A variant is one where it says more than a value, as an orbit
 * does. */
static bool is_ours(kf_op op, kf_owner owner)
{
    return kf_specs[op].store != KF_STORE_NOTHING && kf_op_owner(op) == owner &&
           !(kf_specs[op].flags & (KF_WONDER | KF_UNSAVED));
}

typedef struct {
    char text[64];
} attribute_name;

/* /source/gain gives kf-gain, and /master/gain kf-master-gain. */
static attribute_name name_of(kf_op op)
{
    const char *address = kf_specs[op].address;
    attribute_name name = {"kf"};
    kf_text_append(name.text, sizeof name.text, "%s",
                   kf_op_on_source(op) ? strchr(address + 1, '/') : address);
    for (char *slash; (slash = strchr(name.text, '/'));)
        *slash = '-';
    return name;
}

static void apply(kf_scene *scene, kf_command *command, int id)
{
    command->id = id;
    command->time = KF_LONG_AGO;
    if (!kf_op_on_source(command->op) || id < scene->source_count)
        kf_scene_apply(scene, command);
}

static bool read_wonders(kf_scene *scene, const xmlNode *node, int id,
                         const wonder_attributes *wonder, kf_error *error)
{
    kf_command command;
    kf_command_init(&command, wonder->op, id, NULL, 0);
    for (int i = 0; i < MOST_PARTS && wonder->names[i]; i++) {
        const kf_arg *arg = &kf_specs[wonder->op].args[i + 1];
        const char *name = wonder->names[i], *text = kf_xml_text(node, name);
        if (!text && i < wonder->required)
            return kf_xml_fail(node, error, "<%s> lacks the attribute %s", node->name, name);
        if (arg->kind == KF_ARG_TEXT) {
            if (text && !kf_text_accept(command.text, sizeof command.text, text, error))
                return kf_xml_blame(node, error);
            continue;
        }
        command.values[command.count++] =
            wonder->op == KF_SOURCE_POSITION ? scene->defaults.height : arg->initial;
        if (!kf_xml_optional(node, name, arg->range, &command.values[i], error))
            return false;
    }
    apply(scene, &command, id);
    return true;
}

static bool read_ours(kf_scene *scene, const xmlNode *node, int id, kf_op op, kf_error *error)
{
    const attribute_name name = name_of(op);
    const char *text = kf_xml_text(node, name.text);
    if (!text)
        return true;
    kf_buffer line = {0};
    kf_buffer_print(&line, "%s %s %s", kf_specs[op].address, kf_op_on_source(op) ? "0" : "", text);
    kf_command command;
    const bool ok = kf_command_parse_line(&command, line.bytes, 1, error);
    free(line.bytes);
    if (!ok) {
        kf_error_prefix(error, "%s", name.text);
        return kf_xml_blame(node, error);
    }
    apply(scene, &command, id);
    return true;
}

static bool read_owner(kf_scene *scene, const xmlNode *node, kf_owner owner, int id,
                       kf_error *error)
{
    for (int i = 0; i < KF_COUNT(wonders); i++)
        if (kf_op_owner(wonders[i].op) == owner &&
            !read_wonders(scene, node, id, &wonders[i], error))
            return false;
    for (kf_op op = 0; op < KF_OP_COUNT; op++)
        if (is_ours(op, owner) && !read_ours(scene, node, id, op, error))
            return false;
    return true;
}

bool kf_scene_from_xml(kf_scene *scene, const xmlNode *element, int *sources_needed,
                       kf_error *error)
{
    for (kf_owner owner = KF_OF_SOURCE; owner < KF_OWNER_COUNT; owner++) {
        bool seen[KF_MAX_SOURCES + KF_MAX_GROUPS] = {0};
        KF_XML_EACH (node, element, owners[owner].element) {
            double id = 0;
            if (!kf_xml_number(node, "id", owners[owner].ids, &id, error) ||
                !read_owner(scene, node, owner, (int)id, error))
                return false;
            if (seen[(int)id])
                return kf_xml_fail(node, error, "there is a %s with id %d already", node->name,
                                   (int)id);
            seen[(int)id] = true;
            kf_command activate;
            kf_command_init(&activate, owners[owner].activate, 0, NULL, 0);
            apply(scene, &activate, (int)id);
            if (owner == KF_OF_SOURCE)
                *sources_needed = KF_MAX(*sources_needed, (int)id + 1);
        }
    }
    return read_owner(scene, element, KF_OF_SCENE, KF_ALL, error);
}

typedef struct {
    const kf_scene *scene;
    double time;
    unsigned without;
} writing;

static void write_owner(const writing *w, xmlNode *node, kf_owner owner, int id)
{
    kf_command command;
    for (const wonder_attributes *wonder = wonders; wonder < wonders + KF_COUNT(wonders);
         wonder++) {
        if (kf_op_owner(wonder->op) != owner)
            continue;
        kf_scene_setting(w->scene, wonder->op, id, w->time, &command);
        if (command.op != wonder->op)
            kf_scene_value(w->scene, wonder->op, id, w->time, &command);
        if (command.count == 0)
            kf_xml_set(node, wonder->names[0], command.text);
        for (int i = 0; i < MOST_PARTS && i < command.count; i++)
            kf_xml_set_number(node, wonder->names[i], command.values[i]);
    }
    for (kf_op op = 0; op < KF_OP_COUNT; op++) {
        if (!is_ours(op, owner))
            continue;
        kf_scene_setting(w->scene, kf_op_property(op), id, w->time, &command);
        if (command.op != op || kf_scene_is_default(w->scene, &command) ||
            kf_specs[op].flags & w->without) {
            xmlUnsetProp(node, BAD_CAST name_of(op).text);
            continue;
        }
        kf_buffer text = {0};
        kf_command_format_values(&command, &text);
        kf_xml_set(node, name_of(op).text, text.bytes);
        free(text.bytes);
    }
}

/* Removes the elements of inactive owners, and returns the others by id. */
static xmlNode **sort_out(const kf_scene *scene, xmlNode *element, kf_owner owner, int end)
{
    xmlNode **nodes = kf_alloc(end, sizeof(xmlNode *));
    for (xmlNode *node = kf_xml_first(element, owners[owner].element), *next; node; node = next) {
        next = kf_xml_next(node, owners[owner].element);
        double id = 0;
        if (!kf_xml_number(node, "id", (kf_range){owners[owner].ids.min, end - 1, true}, &id, NULL))
            continue;
        if (nodes[(int)id] || !kf_scene_is_active(scene, owner, (int)id))
            kf_xml_remove(node);
        else
            nodes[(int)id] = node;
    }
    return nodes;
}

void kf_scene_to_xml(const kf_scene *scene, double time, unsigned without, xmlNode *element)
{
    const writing w = {scene, time, without};
    write_owner(&w, element, KF_OF_SCENE, KF_ALL);
    for (kf_owner owner = KF_OF_SOURCE; owner < KF_OWNER_COUNT; owner++) {
        int id = 0;
        const int end = kf_scene_range(scene, owner, KF_ALL, &id);
        xmlNode **nodes = sort_out(scene, element, owner, end);
        /* WONDER's DTD wants the sources before the groups. */
        xmlNode *groups = owner == KF_OF_SOURCE ? kf_xml_first(element, "group") : NULL;
        for (; id < end; id++) {
            if (!kf_scene_is_active(scene, owner, id))
                continue;
            if (!nodes[id]) {
                nodes[id] = xmlNewChild(element, NULL, BAD_CAST owners[owner].element, NULL);
                kf_xml_set_number(kf_or_exit(nodes[id]), "id", id);
                if (groups)
                    xmlAddPrevSibling(groups, nodes[id]);
            }
            write_owner(&w, nodes[id], owner, id);
        }
        free(nodes);
    }
}
