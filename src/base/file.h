/* Whole files. */
#pragma once

#include "base/error.h"

/* Returns the bytes and a terminator, to be freed. `size` may be NULL. */
char *kf_file_read(const char *path, size_t *size, kf_error *error);

bool kf_file_is_folder(const char *path);
