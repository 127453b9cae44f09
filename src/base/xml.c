#include "base/xml.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/limits.h"
#include "base/memory.h"
#include "base/xml_source.h"

typedef struct {
    const char *path;
    kf_error *error;
    bool failed;
} parse_state;

/* Keeps the first error: the later ones follow from it. */
static void report(xmlParserCtxt *parser, int line, const char *cause)
{
    parse_state *state = parser->_private;
    if (!state->failed)
        kf_error_set(state->error, "%s:%d: %.*s", state->path, line, (int)strcspn(cause, "\n"),
                     cause);
    state->failed = true;
}

static void refuse(xmlParserCtxt *parser, const char *cause)
{
    report(parser, xmlSAX2GetLineNumber(parser), cause);
    xmlStopParser(parser);
}

static void on_error(void *parser, const xmlError *error)
{
    if (error->level == XML_ERR_FATAL || error->code == XML_WAR_UNDECLARED_ENTITY ||
        error->code == XML_ERR_NO_MEMORY)
        report(parser, error->line, error->message ? error->message : "not well-formed XML");
}

static void on_entity(void *parser, const xmlChar *name, int type, const xmlChar *public_id,
                      const xmlChar *system_id, xmlChar *content)
{
    (void)name, (void)type, (void)public_id, (void)system_id, (void)content;
    refuse(parser, "entity declarations are not allowed");
}

static void on_unparsed_entity(void *parser, const xmlChar *name, const xmlChar *public_id,
                               const xmlChar *system_id, const xmlChar *notation)
{
    (void)notation;
    on_entity(parser, name, 0, public_id, system_id, NULL);
}

/* A default would either be ignored or, for a namespace, be copied into every element. */
static void on_attribute_rule(void *parser, const xmlChar *element, const xmlChar *name, int type,
                              int presence, const xmlChar *initial, xmlEnumeration *choices)
{
    (void)element, (void)name, (void)type, (void)presence;
    xmlFreeEnumeration(choices);
    if (initial)
        refuse(parser, "a DTD within the file must not give attributes defaults");
}

static void on_element(void *context, const xmlChar *name, const xmlChar *prefix,
                       const xmlChar *uri, int namespace_count, const xmlChar **namespaces,
                       int count, int defaulted, const xmlChar **attributes)
{
    xmlParserCtxt *parser = context;
    kf_error cause;
    if (parser->nodeNr < KF_MAX_XML_DEPTH) {
        xmlSAX2StartElementNs(parser, name, prefix, uri, namespace_count, namespaces, count,
                              defaulted, attributes);
        return;
    }
    kf_error_set(&cause, "elements are nested deeper than the limit of %d", KF_MAX_XML_DEPTH);
    refuse(parser, cause.text);
}

typedef struct {
    xmlParserCtxt *parser;
    const char *rest;
    size_t left, in_dtd;
} feed;

/* libxml2's tables of names and of a DTD's rules slow down as they fill. */
static void check_tables(feed *f, int wanted)
{
    kf_error cause = {""};
    f->in_dtd += f->parser->inSubset ? wanted : 0;
    if (f->in_dtd > KF_MAX_DTD)
        kf_error_set(&cause, "the DTD is longer than the limit of %d KiB", KF_MAX_DTD >> 10);
    if (xmlDictSize(f->parser->dict) > KF_MAX_XML_NAMES)
        kf_error_set(&cause, "more than the limit of %d different names", KF_MAX_XML_NAMES);
    if (*cause.text)
        report(f->parser, xmlSAX2GetLineNumber(f->parser), cause.text);
}

/* Ends at the first error. libxml2 would go on without the callbacks, and so without our checks. */
static int read_more(void *context, char *to, int wanted)
{
    feed *f = context;
    check_tables(f, wanted);
    const parse_state *state = f->parser->_private;
    const size_t size = state->failed ? 0 : KF_MIN(f->left, (size_t)wanted);
    memcpy(to, f->rest, size);
    f->rest += size;
    f->left -= size;
    return (int)size;
}

/* Without XML_PARSE_NOENT, DTDLOAD, DTDATTR, DTDVALID and XINCLUDE, nothing else is opened. HUGE
 * lifts limits that ours replace, and that would refuse some sound projects of over 10 MB. */
enum { OPTIONS = XML_PARSE_NONET | XML_PARSE_BIG_LINES | XML_PARSE_IGNORE_ENC | XML_PARSE_HUGE };

static xmlDoc *parse(const char *path, const char *text, kf_error *error)
{
    parse_state state = {.path = path, .error = error};
    kf_error_set(error, "%s:1: %s", path, *text ? "not an XML file" : "the file is empty");
    if (!*text)
        return NULL;
    xmlInitParser();
    xmlParserCtxt *parser = kf_or_exit(xmlNewParserCtxt());
    parser->_private = &state;
    parser->sax->serror = (xmlStructuredErrorFunc)on_error; /* its const differs by version */
    parser->sax->entityDecl = on_entity;
    parser->sax->unparsedEntityDecl = on_unparsed_entity;
    parser->sax->attributeDecl = on_attribute_rule;
    parser->sax->startElementNs = on_element;
    xmlDoc *document = xmlCtxtReadIO(parser, read_more, NULL,
                                     &(feed){parser, text, strlen(text), 0}, NULL, NULL, OPTIONS);
    xmlFreeParserCtxt(parser);
    if (!state.failed)
        return document;
    xmlFreeDoc(document);
    return NULL;
}

xmlDoc *kf_xml_parse(const char *path, const char *bytes, size_t size, const char *root,
                     kf_error *error)
{
    char *text = kf_xml_source(path, bytes, size, error);
    xmlDoc *document = text ? parse(path, text, error) : NULL;
    free(text);
    if (!document)
        return NULL;
    document->URL = xmlStrdup(BAD_CAST path); /* the parser would have escaped it */
    const xmlNode *top = xmlDocGetRootElement(document);
    if (!root || kf_xml_is(top, root) ||
        kf_xml_fail(top, error, "expected <%s>, not <%s>", root, top->name))
        return document;
    xmlFreeDoc(document);
    return NULL;
}

xmlDoc *kf_xml_load(const char *path, size_t most, const char *root, kf_error *error)
{
    size_t size = 0;
    char *bytes = kf_file_read_up_to(path, most, &size, error);
    xmlDoc *document = bytes ? kf_xml_parse(path, bytes, size, root, error) : NULL;
    free(bytes);
    return document;
}

bool kf_xml_is(const xmlNode *node, const char *name)
{
    return node->type == XML_ELEMENT_NODE && xmlStrEqual(node->name, BAD_CAST name);
}

static xmlNode *find(xmlNode *node, const char *name)
{
    while (node && !kf_xml_is(node, name))
        node = node->next;
    return node;
}

xmlNode *kf_xml_first(const xmlNode *parent, const char *name)
{
    return find(parent->children, name);
}

xmlNode *kf_xml_next(const xmlNode *node, const char *name)
{
    return find(node->next, name);
}

xmlNode *kf_xml_require(const xmlNode *parent, const char *name, kf_error *error)
{
    xmlNode *child = kf_xml_first(parent, name);
    if (!child)
        (void)kf_xml_fail(parent, error, "<%s> lacks a <%s>", parent->name, name);
    return child;
}

const char *kf_xml_text(const xmlNode *node, const char *name)
{
    /* Without entities, an attribute's value is a single text node. */
    for (const xmlAttr *attribute = node->properties; attribute; attribute = attribute->next)
        if (!attribute->ns && xmlStrEqual(attribute->name, BAD_CAST name))
            return attribute->children && attribute->children->content
                       ? (const char *)attribute->children->content
                       : "";
    return NULL;
}

bool kf_xml_number(const xmlNode *node, const char *name, kf_range range, double *value,
                   kf_error *error)
{
    const char *text = kf_xml_text(node, name);
    if (!text)
        return kf_xml_fail(node, error, "<%s> lacks the attribute %s", node->name, name);
    if (kf_number_read(text, range, value, error))
        return true;
    kf_error_prefix(error, "%s", name);
    return kf_xml_blame(node, error);
}

bool kf_xml_optional(const xmlNode *node, const char *name, kf_range range, double *value,
                     kf_error *error)
{
    return !kf_xml_text(node, name) || kf_xml_number(node, name, range, value, error);
}

bool kf_xml_point(const xmlNode *node, const char *prefix, kf_vec3 *point, kf_error *error)
{
    const kf_range range = {-KF_MAX_ROOM_SIZE, KF_MAX_ROOM_SIZE, false};
    double *coordinates[] = {&point->x, &point->y, &point->z};
    for (int axis = 0; axis < 3; axis++) {
        char name[32];
        snprintf(name, sizeof name, "%s%c", prefix, "xyz"[axis]);
        if (!kf_xml_number(node, name, range, coordinates[axis], error))
            return false;
    }
    return true;
}

void kf_xml_set(xmlNode *node, const char *name, const char *text)
{
    xmlSetNsProp(node, NULL, BAD_CAST name, BAD_CAST text);
}

void kf_xml_set_number(xmlNode *node, const char *name, double value)
{
    kf_xml_set(node, name, kf_number_format(value).text);
}

void kf_xml_remove(xmlNode *node)
{
    xmlUnlinkNode(node);
    xmlFreeNode(node);
}

void kf_xml_format(xmlDoc *document, kf_buffer *out)
{
    xmlChar *bytes = NULL;
    int size = 0;
    xmlDocDumpFormatMemoryEnc(document, &bytes, &size, "UTF-8", true);
    kf_buffer_print(out, "%s", (const char *)kf_or_exit(bytes));
    xmlFree(bytes);
}

bool kf_xml_blame(const xmlNode *node, kf_error *error)
{
    return kf_fail_in(error, "%s:%ld", node->doc->URL, xmlGetLineNo(node));
}
