/* Text files as people save them. */
#pragma once

#include "base/error.h"

/* Both give UTF-8 without a byte-order mark, with \n for every line end, to be freed. They take
 * UTF-8, UTF-16 and UTF-32; anything else counts as Windows-1252, which includes Latin-1. */
char *kf_text_file_read(const char *path, kf_error *error);
char *kf_text_decode(const char *path, const char *bytes, size_t size, kf_error *error);

/* The same, but it keeps no-break spaces and typographic minus signs. `declared` is NULL, or the
 * encoding that the file names, which is tried first. */
char *kf_text_to_utf8(const char *path, const char *bytes, size_t size, const char *declared,
                      kf_error *error);
