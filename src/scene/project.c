#include "scene/project.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "scene/scene_xml.h"

struct kf_project {
    xmlDoc *document;
    xmlNode *root;
    int sources;
    size_t weight; /* of its snapshots */
};

/* Snapshots are bounded in memory too, and so that a saved project can be loaded again. */
enum {
    ITEM_WEIGHT = KF_MAX_FILE_SIZE / KF_MAX_XML_ITEMS,
    MOST_WEIGHT = KF_MAX_FILE_SIZE - (1 << 20), /* the rest is for the scenario */
};

static const kf_range snapshot_ids = {1, INT32_MAX, true};

static kf_project *wrap(xmlDoc *document)
{
    kf_project *project = kf_alloc(1, sizeof *project);
    *project = (kf_project){document, xmlDocGetRootElement(kf_or_exit(document)), 0, 0};
    return project;
}

kf_project *kf_project_new(void)
{
    static const char empty[] = "<!DOCTYPE cwonder_project SYSTEM 'cwonder_project.dtd'>"
                                "<cwonder_project name='untitled'><scenario/></cwonder_project>";
    return wrap(kf_xml_parse("untitled", empty, sizeof empty - 1, NULL, NULL));
}

void kf_project_free(kf_project *project)
{
    if (project)
        xmlFreeDoc(project->document);
    free(project);
}

int kf_project_sources(const kf_project *project)
{
    return project->sources;
}

void kf_project_set_name(kf_project *project, const char *name)
{
    kf_xml_set(project->root, "name", name);
}

/* libxml2 indents what we add only where no text stands between the elements. */
static void drop_indentation(xmlNode *parent)
{
    for (xmlNode *node = parent->children, *next; node; node = next) {
        next = node->next;
        if (node->type == XML_TEXT_NODE && xmlIsBlankNode(node))
            kf_xml_remove(node);
    }
}

/* About its bytes in a file, with each element and attribute as at least its share of the limit. */
static size_t weigh(const xmlNode *node)
{
    if (!node)
        return 0;
    if (node->type != XML_ELEMENT_NODE)
        return ITEM_WEIGHT + xmlStrlen(node->content);
    size_t weight = ITEM_WEIGHT;
    for (const xmlAttr *a = node->properties; a; a = a->next) {
        const int bytes = xmlStrlen(a->name) + xmlStrlen(a->children ? a->children->content : NULL);
        weight += KF_MAX(bytes + strlen(" =''"), (size_t)ITEM_WEIGHT);
    }
    for (const xmlNode *child = node->children; child; child = child->next)
        weight += weigh(child);
    return weight;
}

static bool check_ids(const kf_project *project, kf_error *error)
{
    int ids[KF_MAX_SNAPSHOTS], count = 0;
    KF_XML_EACH (node, project->root, "snapshot") {
        double id = 0;
        if (count == KF_MAX_SNAPSHOTS)
            return kf_xml_fail(node, error, "more than the limit of %d snapshots", count);
        if (!kf_xml_number(node, "id", snapshot_ids, &id, error))
            return false;
        for (int i = 0; i < count; i++)
            if (ids[i] == (int)id)
                return kf_xml_fail(node, error, "there is a snapshot with id %d already", ids[i]);
        ids[count++] = (int)id;
    }
    return true;
}

static bool check(kf_project *project, kf_error *error)
{
    kf_scene *nobody = kf_alloc(1, sizeof *nobody);
    bool ok = kf_xml_require(project->root, "scenario", error) && check_ids(project, error);
    drop_indentation(project->root);
    for (xmlNode *node = project->root->children; node && ok; node = node->next) {
        const bool snapshot = kf_xml_is(node, "snapshot");
        if (!snapshot && !kf_xml_is(node, "scenario"))
            continue;
        drop_indentation(node);
        ok = kf_scene_from_xml(nobody, node, &project->sources, error);
        project->weight += snapshot ? weigh(node) : 0;
    }
    free(nobody);
    return ok;
}

kf_project *kf_project_parse(const char *path, const char *bytes, size_t size, kf_error *error)
{
    xmlDoc *document = kf_xml_parse(path, bytes, size, "cwonder_project", error);
    kf_project *project = document ? wrap(document) : NULL;
    if (!project || check(project, error))
        return project;
    kf_project_free(project);
    return NULL;
}

kf_project *kf_project_load(const char *path, kf_error *error)
{
    size_t size = 0;
    char *bytes = kf_file_read(path, &size, error);
    kf_project *project = bytes ? kf_project_parse(path, bytes, size, error) : NULL;
    free(bytes);
    return project;
}

static int id_of(const xmlNode *snapshot)
{
    double id = 0;
    kf_xml_number(snapshot, "id", snapshot_ids, &id, NULL);
    return (int)id;
}

static xmlNode *find(const kf_project *project, int id, kf_error *error)
{
    if (id == KF_SCENARIO)
        return kf_xml_first(project->root, "scenario");
    KF_XML_EACH (node, project->root, "snapshot")
        if (id_of(node) == id)
            return node;
    kf_error_set(error, "there is no snapshot %d", id);
    return NULL;
}

bool kf_project_recall(const kf_project *project, int id, kf_scene *scene, kf_error *error)
{
    const xmlNode *node = find(project, id, error);
    return node && kf_scene_from_xml(scene, node, &(int){0}, error);
}

static bool has_room(const kf_project *project, kf_error *error)
{
    int count = 0;
    KF_XML_EACH (node, project->root, "snapshot")
        count++;
    return count < KF_MAX_SNAPSHOTS ||
           kf_fail(error, "there are %d snapshots already, which is the limit", count);
}

static xmlNode *new_snapshot(const kf_project *project, int id, const char *name)
{
    xmlNode *node = kf_or_exit(xmlNewDocNode(project->document, NULL, BAD_CAST "snapshot", NULL));
    kf_xml_set_number(node, "id", id);
    kf_xml_set(node, "name", name);
    return node;
}

static xmlNode *copy_of(const kf_project *project, xmlNode *node)
{
    return kf_or_exit(xmlDocCopyNode(node, project->document, true));
}

/* Puts a snapshot in the place of `old`, or if that is NULL at the end. Frees it if it fails. */
static bool put(kf_project *project, xmlNode *node, xmlNode *old, kf_error *error)
{
    const size_t weight = project->weight - weigh(old) + weigh(node);
    const bool ok = (old || has_room(project, error)) &&
                    (weight <= KF_MAX(project->weight, (size_t)MOST_WEIGHT) ||
                     kf_fail(error, "the project would be larger than the limit of %d MiB",
                             KF_MAX_FILE_SIZE >> 20));
    if (!ok) {
        xmlFreeNode(node);
        return false;
    }
    if (old)
        xmlFreeNode(xmlReplaceNode(old, node));
    else
        xmlAddChild(project->root, node);
    project->weight = weight;
    return true;
}

bool kf_project_take(kf_project *project, int id, const char *name, const kf_scene *scene,
                     double time, kf_error *error)
{
    xmlNode *old = find(project, id, NULL);
    xmlNode *node = id == KF_SCENARIO ? old
                    : old             ? copy_of(project, old)
                                      : new_snapshot(project, id, name);
    if (*name)
        kf_xml_set(node, "name", name);
    kf_scene_to_xml(scene, time, id == KF_SCENARIO ? 0 : KF_DESK, node);
    return id == KF_SCENARIO || put(project, node, old, error);
}

bool kf_project_delete(kf_project *project, int id, kf_error *error)
{
    xmlNode *node = find(project, id, error);
    if (!node)
        return false;
    project->weight -= weigh(node);
    kf_xml_remove(node);
    return true;
}

bool kf_project_rename(kf_project *project, int id, const char *name, kf_error *error)
{
    xmlNode *node = find(project, id, error);
    if (!node)
        return false;
    xmlNode *renamed = copy_of(project, node);
    kf_xml_set(renamed, "name", name);
    return put(project, renamed, node, error);
}

bool kf_project_copy(kf_project *project, int from, int to, kf_error *error)
{
    xmlNode *original = find(project, from, error);
    if (!original)
        return false;
    xmlNode *copy = copy_of(project, original);
    kf_xml_set_number(copy, "id", to);
    return put(project, copy, find(project, to, NULL), error);
}

void kf_project_list(const kf_project *project, kf_snapshot_sink *sink, void *context)
{
    KF_XML_EACH (node, project->root, "snapshot") {
        const char *name = kf_xml_text(node, "name");
        sink(context, id_of(node), name ? name : "");
    }
}

void kf_project_format(const kf_project *project, kf_buffer *out)
{
    kf_xml_format(project->document, out);
}

static void add_empty(void *context, int id, const char *name)
{
    const kf_project *dump = context;
    xmlAddChild(dump->root, new_snapshot(dump, id, name));
}

void kf_project_dump(const kf_project *project, const kf_scene *scene, double time, kf_buffer *out)
{
    kf_project *dump = kf_project_new();
    char name[KF_MAX_TEXT];
    const char *own = kf_xml_text(project->root, "name");
    if (own && kf_text_accept(name, sizeof name, own, NULL))
        kf_project_set_name(dump, name);
    if (scene) {
        kf_scene_to_xml(scene, time, ~0U, find(dump, KF_SCENARIO, NULL));
        kf_project_list(project, add_empty, dump);
    }
    kf_project_format(dump, out);
    kf_project_free(dump);
}
