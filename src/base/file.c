#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/limits.h"
#include "base/maths.h"
#include "base/memory.h"
#include "base/text.h"

char *kf_file_read(const char *path, size_t *size, kf_error *error)
{
    return kf_file_read_up_to(path, KF_MAX_FILE_SIZE, size, error);
}

char *kf_file_read_up_to(const char *path, size_t most, size_t *size, kf_error *error)
{
    FILE *file = fopen(path, "rbe");
    if (!file) {
        kf_error_set(error, "%s: %s", path, strerror(errno));
        return NULL;
    }
    /* Read until the end, since a pipe does not tell its size. */
    char *bytes = NULL;
    size_t used = 0, capacity = 0;
    do {
        capacity = KF_MIN(2 * capacity + 4096, most + 1);
        bytes = kf_resize(bytes, capacity + 1, 1);
        used += fread(bytes + used, 1, capacity - used, file);
    } while (used == capacity && used <= most);
    bytes[used] = '\0';
    const bool ok =
        ferror(file) ? kf_fail(error, "%s: %s", path, strerror(errno))
                     : used <= most ||
                           kf_fail(error, "%s: larger than the limit of %zu MiB", path, most >> 20);
    fclose(file);
    if (!ok) {
        free(bytes);
        return NULL;
    }
    if (size)
        *size = used;
    return bytes;
}

static bool write_all(int file, const char *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t written = write(file, bytes + done, size - done);
        if (written < 0 && errno != EINTR)
            return false;
        done += KF_MAX(written, 0);
    }
    return true;
}

static bool move_into_place(const char *from, const char *to, bool replace)
{
    if (replace)
        return rename(from, to) == 0;
    if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0)
        return true;
    return errno == EINVAL && link(from, to) == 0 && unlink(from) == 0; /* as on NFS */
}

bool kf_file_write(const char *path, const void *bytes, size_t size, unsigned flags,
                   kf_error *error)
{
    char copy[PATH_MAX], temporary[PATH_MAX + 32];
    kf_text_copy(copy, sizeof copy, path);
    const char *folder = dirname(copy);
    snprintf(temporary, sizeof temporary, "%s/.klangfeld-%d.tmp", folder, gettid());
    unlink(temporary);
    const int file = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    const bool durable = flags & KF_FILE_DURABLE;
    struct stat old;
    if (file >= 0 && stat(path, &old) == 0)
        fchmod(file, old.st_mode & 0777);
    const bool ok = (file >= 0 && write_all(file, bytes, size) && (!durable || fsync(file) == 0) &&
                     move_into_place(temporary, path, !(flags & KF_FILE_NEW))) ||
                    kf_fail(error, "%s: %s", path, strerror(errno));
    if (file >= 0)
        close(file);
    if (!ok)
        unlink(temporary);
    /* The new name is durable only once its folder is. */
    const int directory = durable ? open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (directory >= 0) {
        fsync(directory);
        close(directory);
    }
    return ok;
}

bool kf_file_make_folder(const char *path, kf_error *error)
{
    if (kf_file_is_folder(path))
        return true;
    char copy[PATH_MAX];
    kf_text_copy(copy, sizeof copy, path);
    const char *parent = dirname(copy);
    return (strcmp(parent, path) == 0 || kf_file_make_folder(parent, error)) &&
           (mkdir(path, 0777) == 0 || kf_file_is_folder(path) ||
            kf_fail(error, "%s: %s", path, strerror(errno)));
}

bool kf_file_confine(const char *folder, const char *name, char path[PATH_MAX], kf_error *error)
{
    char top[PATH_MAX + 1], wanted[2 * PATH_MAX];
    if (!realpath(folder, top))
        return kf_fail(error, "%s/%s: %s", folder, name, strerror(errno));
    if (!kf_text_ends_with(top, "/"))
        kf_text_append(top, sizeof top, "/");
    snprintf(wanted, sizeof wanted, "%s%s", *name == '/' ? "" : top, name);
    if (kf_file_exists(wanted)) {
        if (!realpath(wanted, path))
            return kf_fail(error, "%s: %s", wanted, strerror(errno));
    } else {
        char *slash = strrchr(wanted, '/');
        *slash = '\0';
        if (!realpath(*wanted ? wanted : "/", path))
            return kf_fail(error, "%s/%s: %s", wanted, slash + 1, strerror(errno));
        kf_text_append(path, PATH_MAX, "/%s", slash + 1);
    }
    struct stat status;
    if (!kf_text_starts_with(path, top))
        return kf_fail(error, "%s: lies outside the folder %s", name, folder);
    return stat(path, &status) != 0 || S_ISREG(status.st_mode) ||
           kf_fail(error, "%s: not a regular file", path);
}

bool kf_file_exists(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0;
}

bool kf_file_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}
