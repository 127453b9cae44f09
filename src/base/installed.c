#include "base/installed.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

static void find_prefix(char path[PATH_MAX])
{
    if (!realpath("/proc/self/exe", path))
        *path = '\0';
    for (int level = 0; level < 2 && *path; level++)
        *strrchr(path, '/') = '\0';
}

const char *kf_installed_data(const char *name, char path[PATH_MAX])
{
    find_prefix(path);
    kf_text_append(path, PATH_MAX, "/share/klangfeld/%s", name);
    return path;
}

const char *kf_installed_config(const char *name, char path[PATH_MAX])
{
    find_prefix(path);
    if (strcmp(path, "/usr") == 0)
        *path = '\0';
    kf_text_append(path, PATH_MAX, "/etc/wonder/%s", name);
    return path;
}
