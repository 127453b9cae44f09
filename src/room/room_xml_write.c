#include "base/memory.h"
#include "room/room_schema.h"
#include "room/room_xml.h"

/* Leaves out the numbers and words that are 0 if `sparse`, and always the texts that are empty. */
static xmlNode *write_fields(xmlNode *node, const void *object, const kf_field *fields, bool sparse)
{
    for (const kf_field *field = fields; field->kind; field++) {
        const void *member = (const char *)object + field->offset;
        if (field->kind == KF_FIELD_TEXT) {
            if (*(const char *)member)
                kf_xml_set(node, field->name, member);
            continue;
        }
        const double number =
            field->kind == KF_FIELD_NUMBER ? *(const double *)member : *(const int *)member;
        if (sparse && number == 0 && !field->required)
            continue;
        if (field->kind == KF_FIELD_WORD)
            kf_xml_set(node, field->name, field->words[(int)number]);
        else
            kf_xml_set_number(node, field->name, number);
    }
    return node;
}

static xmlNode *add(xmlNode *parent, const char *name)
{
    return kf_or_exit(xmlNewChild(parent, NULL, BAD_CAST name, NULL));
}

static void write_node(xmlNode *root, const kf_room *room, const kf_node *node)
{
    xmlNode *element = write_fields(add(root, "node"), node, kf_node_fields, true);
    for (int i = 0; i < node->cable_count; i++)
        write_fields(add(element, "connect"), &node->cables[i], kf_cable_fields, true);
    for (int i = node->first; i < node->first + node->count; i++) {
        kf_speaker speaker = room->speakers[i];
        if (speaker.slope_cosine == 1)
            speaker.slope_cosine = 0;
        write_fields(add(element, "speaker"), &speaker, kf_speaker_fields, true);
    }
}

void kf_format_room_xml(const kf_room *room, kf_buffer *out)
{
    xmlDoc *document = kf_or_exit(xmlNewDoc(BAD_CAST "1.0"));
    xmlNode *root = kf_or_exit(xmlNewDocNode(document, NULL, BAD_CAST "room", NULL));
    xmlDocSetRootElement(document, root);
    kf_xml_set_number(root, "version", KF_ROOM_VERSION);
    write_fields(root, room, kf_room_fields, false);
    write_fields(add(root, "controller"), room, kf_controller_fields, false);
    write_fields(add(root, "wfs"), room, kf_wfs_fields, false);
    write_fields(add(root, "centre"), &room->centre, kf_point_fields, false);
    xmlNode *polygon = add(root, "polygon");
    for (int i = 0; i < room->polygon.count; i++)
        write_fields(add(polygon, "point"), &room->polygon.corners[i], kf_point_fields, false);
    for (int i = 0; i < room->node_count; i++)
        write_node(root, room, &room->nodes[i]);
    kf_xml_format(document, out);
    xmlFreeDoc(document);
}
