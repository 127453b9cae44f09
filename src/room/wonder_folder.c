#include "room/wonder_folder.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "room/cluster_conf.h"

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

/* An array file belongs to the node after which the nearest folder above it is named, apart from
 * such folders as "twonder" and "speaker-positions". WONDER's nodes have their hosts' names. */
static bool enter_node(kf_room *room, const char *relative, kf_error *error)
{
    char copy[PATH_MAX];
    kf_text_copy(copy, sizeof copy, relative);
    const char *name = NULL;
    for (char *rest = copy, *part; (part = strsep(&rest, "/")) && rest;)
        if (*part && strcmp(part, "twonder") != 0 && !kf_text_starts_with(part, "speaker"))
            name = part;
    for (char *space; name && (space = strpbrk(name, KF_WHITE_SPACE ":"));)
        *space = '-';
    if (room->node_count && (!name || strcmp(room->nodes[room->node_count - 1].name, name) == 0))
        return true;
    kf_node *node = kf_room_add_node(room, name ? name : "twonder", error);
    if (node && name)
        kf_text_copy(node->host, sizeof node->host, name);
    return node || kf_fail_in(error, "%s", relative);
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
        ok = enter_node(room, arrays.gl_pathv[i] + strlen(folder), error) &&
             kf_read_wonder_array(room, arrays.gl_pathv[i], error);
    globfree(&arrays);
    return ok;
}

bool kf_read_wonder_folder(kf_room *room, const char *folder, kf_error *error)
{
    /* Any may be missing. Where two say the same thing, the later one holds. */
    static const struct {
        const char *name;
        bool (*read)(kf_room *room, const char *path, kf_error *error);
    } files[] = {{"cluster.conf", kf_read_cluster_conf},
                 {"twonder_config.xml", kf_read_twonder_config},
                 {"cwonder_config.xml", kf_read_cwonder_config}};
    bool ok = read_arrays(room, folder, error);
    for (int i = 0; ok && i < KF_COUNT(files); i++) {
        glob_t found = find(folder, files[i].name, 0);
        ok = found.gl_pathc == 0 || files[i].read(room, found.gl_pathv[0], error);
        globfree(&found);
    }
    return ok;
}
