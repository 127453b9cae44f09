/* Whole files. */
#pragma once

#include <limits.h>

#include "base/error.h"

/* Returns the bytes and a terminator, to be freed. `size` may be NULL. */
char *kf_file_read(const char *path, size_t *size, kf_error *error);

/* The same with a lower limit than KF_MAX_FILE_SIZE, in whole MiB. */
char *kf_file_read_up_to(const char *path, size_t most, size_t *size, kf_error *error);

enum {
    KF_FILE_DURABLE = 1 << 0, /* return only when the disk has it */
    KF_FILE_NEW = 1 << 1,     /* a file that exists is an error */
};

/* Writes through a temporary file, so that the path holds all of the old content or all of the new.
 */
bool kf_file_write(const char *path, const void *bytes, size_t size, unsigned flags,
                   kf_error *error);

/* With the folders above it. */
bool kf_file_make_folder(const char *path, kf_error *error);

/* Finds the real path of a name in a folder, and fails if ".." or a link leads out of the folder.
 * The file need not exist. */
bool kf_file_confine(const char *folder, const char *name, char path[PATH_MAX], kf_error *error);

bool kf_file_exists(const char *path);
bool kf_file_is_folder(const char *path);
