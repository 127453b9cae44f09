#include "scene/project.h"

#include <stdint.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "scene/scene_xml.h"

struct kf_project {
    xmlDoc *document;
    xmlNode *root;
    int sources;
};

static const kf_range snapshot_ids = {1, INT32_MAX, true};

static kf_project *wrap(xmlDoc *document)
{
    kf_project *project = kf_alloc(1, sizeof *project);
    *project = (kf_project){document, xmlDocGetRootElement(kf_or_exit(document)), 0};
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

static bool check(kf_project *project, kf_error *error)
{
    kf_scene *nobody = kf_alloc(1, sizeof *nobody);
    bool ok = kf_xml_require(project->root, "scenario", error);
    int snapshots = 0;
    drop_indentation(project->root);
    for (xmlNode *node = project->root->children; node && ok; node = node->next) {
        double id = 0;
        if (kf_xml_is(node, "snapshot"))
            ok =
                kf_xml_number(node, "id", snapshot_ids, &id, error) &&
                (++snapshots <= KF_MAX_SNAPSHOTS ||
                 kf_xml_fail(node, error, "more than the limit of %d snapshots", KF_MAX_SNAPSHOTS));
        else if (!kf_xml_is(node, "scenario"))
            continue;
        drop_indentation(node);
        ok = ok && kf_scene_from_xml(nobody, node, &project->sources, error);
    }
    free(nobody);
    return ok;
}

kf_project *kf_project_load(const char *path, kf_error *error)
{
    xmlDoc *document = kf_xml_load(path, "cwonder_project", error);
    kf_project *project = document ? wrap(document) : NULL;
    if (!project || check(project, error))
        return project;
    kf_project_free(project);
    return NULL;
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

static xmlNode *add_snapshot(kf_project *project, int id, const char *name)
{
    xmlNode *node = kf_or_exit(xmlNewChild(project->root, NULL, BAD_CAST "snapshot", NULL));
    kf_xml_set_number(node, "id", id);
    kf_xml_set(node, "name", name);
    return node;
}

bool kf_project_take(kf_project *project, int id, const char *name, const kf_scene *scene,
                     double time, kf_error *error)
{
    xmlNode *node = find(project, id, NULL);
    if (!node && !has_room(project, error))
        return false;
    if (!node)
        node = add_snapshot(project, id, name);
    else if (*name)
        kf_xml_set(node, "name", name);
    kf_scene_to_xml(scene, time, id == KF_SCENARIO ? 0 : KF_DESK, node);
    return true;
}

bool kf_project_delete(kf_project *project, int id, kf_error *error)
{
    xmlNode *node = find(project, id, error);
    if (!node)
        return false;
    kf_xml_remove(node);
    return true;
}

bool kf_project_rename(kf_project *project, int id, const char *name, kf_error *error)
{
    xmlNode *node = find(project, id, error);
    if (node)
        kf_xml_set(node, "name", name);
    return node;
}

bool kf_project_copy(kf_project *project, int from, int to, kf_error *error)
{
    xmlNode *original = find(project, from, error), *replaced = find(project, to, NULL);
    if (!original || (!replaced && !has_room(project, error)))
        return false;
    xmlNode *copy = kf_or_exit(xmlDocCopyNode(original, project->document, true));
    kf_xml_set_number(copy, "id", to);
    if (replaced)
        xmlFreeNode(xmlReplaceNode(replaced, copy));
    else
        xmlAddChild(project->root, copy);
    return true;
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

static void add_empty(void *dump, int id, const char *name)
{
    add_snapshot(dump, id, name);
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
