#include "room/wonder_folder.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { DEEPEST = 3 }; /* folders between the top and a file, as in twonder/NODE/speakers/ */

static int by_natural_order(const void *a, const void *b)
{
    return strverscmp(*(char *const *)a, *(char *const *)b);
}

/* Finds the files that match `name` from `shallowest` to DEEPEST folders down. */
static glob_t find(const char *folder, const char *name, int shallowest)
{
    char pattern[2 * PATH_MAX] = "";
    for (const char *c = folder; *c; c++)
        kf_text_append(pattern, sizeof pattern, "%s%c", strchr("*?[\\", *c) ? "\\" : "", *c);
    glob_t found = {0};
    for (int depth = 0; depth <= DEEPEST; depth++) {
        const size_t end = strlen(pattern);
        kf_text_append(pattern, sizeof pattern, "/%s", name);
        if (depth >= shallowest)
            glob(pattern, found.gl_pathv ? GLOB_APPEND : 0, NULL, &found);
        kf_text_copy(pattern + end, sizeof pattern - end, "/*");
    }
    return found;
}

static bool read_arrays(kf_room *room, const char *folder, kf_error *error)
{
    /* Where the nodes have folders, an array beside the configs is a leftover sample. */
    glob_t arrays = find(folder, "twonder_speakerarray*.xml", 1);
    if (arrays.gl_pathc == 0) {
        globfree(&arrays);
        arrays = find(folder, "twonder_speakerarray*.xml", 0);
    }
    bool ok = arrays.gl_pathc > 0 || kf_fail(error, "%s: no twonder_speakerarray*.xml", folder);
    if (ok)
        qsort(arrays.gl_pathv, arrays.gl_pathc, sizeof(char *), by_natural_order);
    for (size_t i = 0; ok && i < arrays.gl_pathc; i++)
        ok = kf_read_wonder_array(room, arrays.gl_pathv[i], error);
    globfree(&arrays);
    return ok;
}

bool kf_read_wonder_folder(kf_room *room, const char *folder, kf_error *error)
{
    glob_t law = find(folder, "twonder_config.xml", 0);
    glob_t outline = find(folder, "cwonder_config.xml", 0);
    kf_controller_settings settings;
    const bool ok =
        read_arrays(room, folder, error) &&
        (!law.gl_pathc || kf_read_twonder_config(room, law.gl_pathv[0], error)) &&
        (!outline.gl_pathc || kf_read_cwonder_config(room, &settings, outline.gl_pathv[0], error));
    globfree(&law);
    globfree(&outline);
    return ok;
}
