/* XML through libxml2: read safely, with errors of the form FILE:LINE: cause. */
#pragma once

#include <libxml/tree.h>

#include "base/buffer.h"
#include "base/number.h"
#include "base/vec3.h"

/* Never loads a DTD or an external entity, and refuses files that declare entities. The root
 * element must be named `root`, unless that is NULL. The file may have `most` bytes. Free the
 * result with xmlFreeDoc. */
xmlDoc *kf_xml_load(const char *path, size_t most, const char *root, kf_error *error);
xmlDoc *kf_xml_parse(const char *path, const char *bytes, size_t size, const char *root,
                     kf_error *error);

bool kf_xml_is(const xmlNode *node, const char *name);

/* The first child, and the next sibling, that is an element of this name; NULL if there is none. */
xmlNode *kf_xml_first(const xmlNode *parent, const char *name);
xmlNode *kf_xml_next(const xmlNode *node, const char *name);

/* NOLINTBEGIN(bugprone-macro-parentheses): `node` is a name being declared */
#define KF_XML_EACH(node, parent, name) \
    for (xmlNode *node = kf_xml_first(parent, name); (node); (node) = kf_xml_next(node, name))
/* NOLINTEND(bugprone-macro-parentheses) */

/* Like kf_xml_first, for a child that has to be there. */
xmlNode *kf_xml_require(const xmlNode *parent, const char *name, kf_error *error);

/* An attribute's text, which lives as long as the attribute; NULL if it is absent. */
const char *kf_xml_text(const xmlNode *node, const char *name);

bool kf_xml_number(const xmlNode *node, const char *name, kf_range range, double *value,
                   kf_error *error);

/* Leaves *value as it is if the attribute is absent. */
bool kf_xml_optional(const xmlNode *node, const char *name, kf_range range, double *value,
                     kf_error *error);

/* Reads the attributes PREFIXx, PREFIXy and PREFIXz of a point in a room. */
bool kf_xml_point(const xmlNode *node, const char *prefix, kf_vec3 *point, kf_error *error);

void kf_xml_set(xmlNode *node, const char *name, const char *text);
void kf_xml_set_number(xmlNode *node, const char *name, double value);
void kf_xml_remove(xmlNode *node);

/* Appends the document as indented UTF-8. */
void kf_xml_format(xmlDoc *document, kf_buffer *out);

/* Puts the node's file and line before an error, and returns false. */
bool kf_xml_blame(const xmlNode *node, kf_error *error);
#define kf_xml_fail(node, error, ...) \
    (kf_error_set(error, __VA_ARGS__), kf_xml_blame(node, error), false)
