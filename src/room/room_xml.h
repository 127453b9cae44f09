/* room.xml, our own description of an installation. docs/rooms.md has the format. */
#pragma once

#include "base/xml.h"
#include "room/room.h"

bool kf_read_room_xml(kf_room *room, const xmlNode *root, kf_error *error);

/* Appends a file that needs no other, and that reads back as the same room. */
void kf_format_room_xml(const kf_room *room, kf_buffer *out);
