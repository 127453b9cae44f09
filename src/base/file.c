#include "base/file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/limits.h"
#include "base/maths.h"
#include "base/memory.h"

char *kf_file_read(const char *path, size_t *size, kf_error *error)
{
    FILE *file = fopen(path, "rbe");
    if (!file) {
        kf_error_set(error, "%s: %s", path, strerror(errno));
        return NULL;
    }
    /* Read until the end, since a pipe does not tell its size. */
    char *bytes = NULL;
    size_t used = 0, capacity = 0;
    while (used == capacity && used <= KF_MAX_FILE_SIZE) {
        capacity = KF_MIN(2 * capacity + 4096, (size_t)KF_MAX_FILE_SIZE + 1);
        bytes = kf_resize(bytes, capacity + 1, 1);
        used += fread(bytes + used, 1, capacity - used, file);
    }
    bytes[used] = '\0';
    const bool ok = ferror(file) ? kf_fail(error, "%s: %s", path, strerror(errno))
                                 : used <= KF_MAX_FILE_SIZE ||
                                       kf_fail(error, "%s: larger than the limit of %d MiB", path,
                                               KF_MAX_FILE_SIZE >> 20);
    fclose(file);
    if (!ok) {
        free(bytes);
        return NULL;
    }
    if (size)
        *size = used;
    return bytes;
}

bool kf_file_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}
