/* From a file's bytes to text that libxml2 parses in bounded time and memory. */
#pragma once

#include "base/error.h"

/* Gives UTF-8 without a declaration and with the file's line numbers, to be freed. Fails beyond
 * KF_MAX_XML_ITEMS, KF_MAX_TAG and KF_MAX_ATTRIBUTES. */
char *kf_xml_source(const char *path, const char *bytes, size_t size, kf_error *error);
