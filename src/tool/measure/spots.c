#include "tool/measure/spots.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/buffer.h"
#include "base/limits.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "base/text_file.h"
#include "room/table_cells.h"
#include "room/table_words.h"

enum { FILE_CELL = 3, CHANNEL_CELL, CELLS };

static bool is_heading(const kf_cells *row)
{
    return strncasecmp(row->cells[0], "x", 1) == 0 && strncasecmp(row->cells[1], "y", 1) == 0;
}

/* Tries each separator, since commas and spaces also occur in numbers and in names. */
static bool split(kf_cells *row, const char *line, kf_vec3 *position)
{
    for (const char *separator = ";\t, "; *separator; separator++) {
        kf_cells_split(row, line, *separator);
        if (row->count == 0 || is_heading(row) ||
            (row->count > FILE_CELL && row->count <= CELLS &&
             kf_cell_number(row->cells[0], &position->x) &&
             kf_cell_number(row->cells[1], &position->y) &&
             kf_cell_number(row->cells[2], &position->z)))
            return true;
    }
    return false;
}

static bool read_units(const kf_cells *heading, double units[3], kf_error *error)
{
    for (int axis = 0; axis < 3; axis++) {
        const kf_column column = kf_column_read(heading->cells[axis]);
        if ((int)column.kind != KF_COLUMN_X + axis || *column.strange)
            return kf_fail(error, "expected the heading %c, perhaps with a unit, not \"%.40s\"",
                           'x' + axis, heading->cells[axis]);
        units[axis] = column.unit != 0 ? column.unit : 1;
    }
    return true;
}

static bool read_line(kf_spots *list, const char *line, const char *path, double units[3],
                      kf_error *error)
{
    kf_cells row;
    kf_spot spot = {0};
    if (kf_text_starts_with(line, "sep=")) /* for Excel */
        return true;
    if (strlen(line) >= KF_MAX_LINE || !split(&row, line, &spot.position))
        return kf_fail(error,
                       "expected the numbers x, y and z, a file and perhaps a channel, in this "
                       "order, not \"%.60s\"",
                       line);
    if (row.count == 0 || is_heading(&row))
        return row.count == 0 || read_units(&row, units, error);
    if (list->count == KF_MAX_SPOTS)
        return kf_fail(error, "more than the limit of %d points", KF_MAX_SPOTS);
    const kf_vec3 p = spot.position;
    spot.position = (kf_vec3){p.x * units[0], p.y * units[1], p.z * units[2]};
    if (kf_length(spot.position) > KF_MAX_ROOM_SIZE)
        return kf_fail(error, "the point is more than %g m away", KF_MAX_ROOM_SIZE);
    double channel = 0;
    if (row.count > CHANNEL_CELL &&
        !kf_number_read(row.cells[CHANNEL_CELL], (kf_range){1, KF_MAX_SOURCES, true}, &channel,
                        error))
        return kf_fail_in(error, "channel");
    const char *file = row.cells[FILE_CELL], *slash = strrchr(path, '/');
    kf_buffer full = {0};
    kf_buffer_print(&full, "%.*s%s", slash && *file != '/' ? (int)(slash + 1 - path) : 0, path,
                    file);
    spot.path = full.bytes;
    spot.channel = (int)channel;
    list->spots = kf_grow(list->spots, list->count, sizeof spot);
    list->spots[list->count++] = spot;
    return true;
}

bool kf_spots_read(kf_spots *list, const char *path, kf_error *error)
{
    char *text = kf_text_file_read(path, error);
    if (!text)
        return false;
    kf_cells_simplify(text);
    bool ok = true;
    char *rest = text;
    double units[] = {1, 1, 1};
    for (int number = 1; ok && rest; number++)
        ok = read_line(list, strsep(&rest, "\n"), path, units, error) ||
             kf_fail_in(error, "%s:%d", path, number);
    free(text);
    return ok && (list->count > 0 || kf_fail(error, "%s: it lists no recording", path));
}

void kf_spots_free(kf_spots *list)
{
    for (int i = 0; i < list->count; i++)
        free(list->spots[i].path);
    free(list->spots);
}
