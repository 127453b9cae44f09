/* Tables of loudspeakers: bare "x y z" lines, or any columns under a header. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "room/layouts.h"
#include "room/table_cells.h"
#include "room/table_words.h"

typedef struct {
    double values[KF_COLUMN_KINDS];
    kf_role role;
    int line;
} entry;

typedef struct {
    kf_conventions conventions;
    kf_column columns[KF_COLUMN_KINDS]; /* by kind; the kind is 0 where there is none */
    int cell_of[KF_COLUMN_KINDS], width;
    char separator;     /* 0 until there is a header */
    char mark;          /* the decimal mark, once one was seen */
    bool labelled;      /* the index column holds names */
    const char *remark; /* the last comment that would do as a header */
    int odd_line;       /* a title that looks like a header which is not understood */
    int preamble;       /* lines before the title */
    entry *entries;
    int count, line;
} table;

static const char separators[] = ";,|\t ";

static int count_numbers(const kf_cells *row)
{
    int count = 0;
    for (int i = 0; i < row->count; i++)
        count += kf_cell_number(row->cells[i], &(double){0});
    return count;
}

/* Splits in the way that gives the most numbers, and returns the separator. */
static char split_bare(kf_cells *row, const char *line)
{
    char best = ' ';
    int most = 0;
    for (const char *s = " ;,|"; *s; s++) {
        kf_cells_split(row, line, *s);
        const int count = count_numbers(row);
        if (count > most || (count == most && *s != ' ' && count > 0 && count == row->count))
            best = *s, most = count;
        if (most == row->count && most >= 3)
            break;
    }
    kf_cells_split(row, line, best);
    return best;
}

/* The separator that makes a line a header, or 0. */
static char header_separator(const char *line, bool strict)
{
    for (const char *s = separators; *s; s++) {
        kf_cells row;
        kf_cells_split(&row, line, *s);
        bool has[KF_COLUMN_KINDS] = {0};
        for (int i = 0; i < row.count; i++)
            has[kf_column_read(row.cells[i]).kind] = true;
        if (row.count > 1 && count_numbers(&row) == 0 && !(strict && has[KF_COLUMN_OTHER]) &&
            ((has[KF_COLUMN_X] && has[KF_COLUMN_Y]) ||
             (has[KF_COLUMN_AZIMUTH] &&
              (has[KF_COLUMN_ELEVATION] || has[KF_COLUMN_DISTANCE] || *s != ' '))))
            return *s;
    }
    return 0;
}

static bool read_header(table *t, const char *line, char separator, kf_error *error)
{
    kf_cells row;
    kf_cells_split(&row, line, separator);
    t->separator = separator;
    t->width = row.count;
    for (int i = 0; i < row.count; i++) {
        const kf_column column = kf_column_read(row.cells[i]);
        if (*column.strange)
            return kf_fail(error, "column \"%.40s\": unknown unit \"%s\"", row.cells[i],
                           column.strange);
        if (column.kind && t->columns[column.kind].kind)
            return kf_fail(error, "columns %d and %d (\"%.40s\") mean the same: remove one",
                           t->cell_of[column.kind] + 1, i + 1, row.cells[i]);
        t->columns[column.kind] = column;
        t->cell_of[column.kind] = i;
    }
    kf_column *c = t->columns;
    if (c[KF_COLUMN_X].kind && c[KF_COLUMN_Y].kind)
        c[KF_COLUMN_AZIMUTH] = c[KF_COLUMN_ELEVATION] = c[KF_COLUMN_DISTANCE] = (kf_column){0};
    else if (c[KF_COLUMN_X].kind || c[KF_COLUMN_Y].kind || c[KF_COLUMN_Z].kind)
        return kf_fail(error, "expected x, y and z, or azimuth, elevation and distance, not a mix");
    if (c[KF_COLUMN_CHANNEL].kind)
        c[KF_COLUMN_INDEX] = (kf_column){0};
    return true;
}

static bool read_role(entry *e, kf_column_kind kind, const char *cell, kf_error *error)
{
    const bool flag = kind == KF_COLUMN_SUBWOOFER;
    if (kf_word_among(cell, "sub subwoofer lfe") ||
        (flag && kf_word_among(cell, "1 x y yes true ja wahr")))
        e->role = KF_SUBWOOFER;
    else if (kf_word_among(cell, "unused"))
        e->role = KF_UNUSED;
    else if (flag && *cell && !kf_word_among(cell, "0 - n no false nein falsch"))
        return kf_fail(error, "subwoofer: expected yes or no, not \"%.40s\"", cell);
    return true;
}

static double unit_of(const table *t, kf_column_kind kind)
{
    double unit = t->columns[kind].unit;
    if (unit == 0 && (kind == KF_COLUMN_AZIMUTH || kind == KF_COLUMN_ELEVATION))
        unit = t->conventions.angle;
    else if (unit == 0 && kind <= KF_COLUMN_DISTANCE)
        unit = t->conventions.length;
    return unit == 0 ? 1 : unit;
}

static bool read_value(table *t, entry *e, kf_column_kind kind, const char *cell, kf_error *error)
{
    double *value = &e->values[kind];
    const bool numeric = kf_cell_number(cell, value);
    if (kind == KF_COLUMN_INDEX && t->count == 0)
        t->labelled = !numeric;
    if (kind == KF_COLUMN_INDEX && t->labelled)
        return true;
    if (!*cell && kind >= KF_COLUMN_NORMAL_X && kind <= KF_COLUMN_DELAY)
        return true;
    if (!numeric)
        return kf_fail(error, "expected a number, not \"%.40s\"", cell);
    const char *mark = strpbrk(cell, ".,");
    if (mark && t->mark && *mark != t->mark)
        return kf_fail(error, "\"%.40s\": the table mixes decimal points and commas", cell);
    if (mark)
        t->mark = *mark;
    const double unit = unit_of(t, kind);
    if (mark && kind <= KF_COLUMN_DISTANCE && unit == 0.001 && fabs(*value) >= 1 &&
        fabs(*value) < 100 && strlen(mark) == 4)
        return kf_fail(error, "\"%.40s\" mm may be thousands or a fraction: remove the mark", cell);
    if (kind >= KF_COLUMN_CHANNEL && !kf_range_holds((kf_range){0, KF_MAX_SPEAKERS, true}, *value))
        return kf_fail(error, "expected an output up to %d, not \"%.40s\"", KF_MAX_SPEAKERS, cell);
    *value *= unit * t->columns[kind].sign;
    return !t->columns[kind].linear || kf_layout_trim(*value, value, error);
}

static bool read_row(table *t, const char *line, kf_error *error)
{
    kf_cells row;
    const bool loose = t->separator == ' ';
    if (loose)
        split_bare(&row, line);
    else
        kf_cells_split(&row, line, t->separator);
    if (t->separator == '\t' && row.count != t->width) { /* tabs may only line the cells up */
        kf_cells_split(&row, line, ' ');
        if (count_numbers(&row) != t->width)
            kf_cells_split(&row, line, '\t');
    }
    if (row.count > t->width || (loose && row.count < t->width))
        return kf_fail(error, "expected %d values, not %d; a header can name the columns", t->width,
                       row.count);
    if (t->count == KF_MAX_SPEAKERS)
        return kf_fail(error, "more than the limit of %d loudspeakers", KF_MAX_SPEAKERS);
    entry e = {.line = t->line, .values[KF_COLUMN_DISTANCE] = 1};
    for (int kind = 1; kind < KF_COLUMN_KINDS; kind++) {
        const char *cell = row.cells[t->cell_of[kind]];
        if (t->columns[kind].kind &&
            !(kind >= KF_COLUMN_SUBWOOFER ? read_role(&e, kind, cell, error)
                                          : read_value(t, &e, kind, cell, error)))
            return kf_fail_in(error, "column %d", t->cell_of[kind] + 1);
    }
    t->entries = kf_grow(t->entries, t->count, sizeof e);
    t->entries[t->count++] = e;
    return true;
}

/* A line before the header: a title, the header, or the first row of a table that has none. */
static bool read_opening(table *t, kf_room *room, const char *line, kf_error *error)
{
    const char separator = header_separator(line, false);
    kf_cells row;
    split_bare(&row, line);
    const int numbers = count_numbers(&row);
    if (!separator && numbers >= 2 && 2 * numbers > row.count) {
        if (t->odd_line) {
            t->line = t->odd_line;
            return kf_fail(error, "expected a header with x, y, z or azimuth, elevation, distance");
        }
        const char *header = t->remark ? t->remark : row.count == 2 ? "x y" : "x y z";
        return read_header(t, header, header_separator(header, false), error) &&
               read_row(t, line, error);
    }
    if (!kf_conventions_read(&t->conventions, line, error))
        return false;
    kf_cells_split(&row, line, ' ');
    if (separator)
        return read_header(t, line, separator, error);
    for (int i = 0; i < row.count && row.count == 3; i++)
        if (kf_column_read(row.cells[i]).kind && strlen(row.cells[i]) < 3)
            t->odd_line = t->line;
    const char *cut = strpbrk(line, ",;\t");
    kf_cells_split(&row, line, *(cut ? cut : "\t"));
    if (row.count >= 3)
        t->odd_line = t->line;
    if (t->line == 1 && kf_text_starts_with(line, "sep=")) /* for Excel */
        t->preamble = 1;
    else if (t->line == 1 + t->preamble && row.count == 1)
        kf_layout_name(room, row.cells[0]);
    return true;
}

static bool read_line(table *t, kf_room *room, char *line, kf_error *error)
{
    const char *start = line + strspn(line, " \t\",;|");
    if (!*start)
        return true;
    if (strlen(line) >= KF_MAX_LINE)
        return kf_fail(error, "expected a line of less than %d bytes", KF_MAX_LINE);
    if (!t->separator && start[0] == '#' && start[1] && strchr(",;\"", start[1]))
        line[start - line] = 'n'; /* the heading of an index column */
    if ((*start == '#' && !kf_cell_is_fault(start)) || kf_text_starts_with(start, "//")) {
        if (t->count)
            return true;
        start += strspn(start, "#/ \t");
        kf_cells row;
        const char separator = header_separator(start, true);
        kf_cells_split(&row, start, *(separator ? &separator : " "));
        kf_conventions own = {0};
        if (separator && row.count >= 2 && kf_conventions_read(&own, start, NULL) &&
            kf_length(own.axes[0]) + kf_length(own.axes[1]) == 0)
            t->remark = start;
        return kf_conventions_read(&t->conventions, start, error);
    }
    if (t->separator && t->count == 0 && header_separator(line, false)) {
        /* What looked like a header, such as "x front, y left", was a title. */
        memset(t->columns, 0, sizeof t->columns);
        t->separator = 0;
    }
    return t->separator ? read_row(t, line, error) : read_opening(t, room, line, error);
}

static kf_vec3 turn(const kf_vec3 axes[3], const double *v)
{
    return kf_add(kf_add(kf_scale(axes[0], v[0]), kf_scale(axes[1], v[1])),
                  kf_scale(axes[2], v[2]));
}

static bool place(const table *t, kf_room *room, const entry *e, int output, kf_error *error)
{
    const double *v = e->values, side = t->conventions.clockwise ? -1 : 1;
    kf_speaker speaker = {.position = turn(t->conventions.axes, v + KF_COLUMN_X),
                          .normal = turn(t->conventions.axes, v + KF_COLUMN_NORMAL_X),
                          .role = e->role,
                          .trim = v[KF_COLUMN_GAIN],
                          .delay = v[KF_COLUMN_DELAY]};
    if (fabs(v[KF_COLUMN_ELEVATION]) > 90.5 || v[KF_COLUMN_DISTANCE] < 0)
        return kf_fail(error, "expected an elevation from -90 to 90 and a distance of 0 or more");
    if (t->columns[KF_COLUMN_AZIMUTH].kind)
        speaker.position =
            kf_polar(side * v[KF_COLUMN_AZIMUTH], v[KF_COLUMN_ELEVATION], v[KF_COLUMN_DISTANCE]);
    const double length = kf_length(speaker.normal);
    if (!(length <= KF_MAX_ROOM_SIZE))
        return kf_fail(error, "the normal is too long");
    if (length > 0)
        speaker.normal = kf_scale(speaker.normal, 1 / length);
    if (speaker.delay != 0 && t->columns[KF_COLUMN_DELAY].unit == 0)
        return kf_fail(error, "the delay has no unit: name its column \"delay [ms]\" or "
                              "\"delay [s]\"");
    return kf_layout_put(room, output, speaker, error);
}

static bool place_all(table *t, kf_room *room, kf_error *error)
{
    const int numbering = t->columns[KF_COLUMN_CHANNEL].kind ? KF_COLUMN_CHANNEL : KF_COLUMN_INDEX;
    const bool numbered = t->columns[numbering].kind && !t->labelled;
    bool from_zero = false, decibels = t->columns[KF_COLUMN_GAIN].unit != 0;
    const entry *first = t->entries;
    for (const entry *e = t->entries; e < t->entries + t->count; e++) {
        from_zero |= e->values[numbering] == 0;
        decibels |= e->values[KF_COLUMN_GAIN] < 0;
        first = e->values[numbering] < first->values[numbering] ? e : first;
    }
    t->line = t->entries->line;
    const kf_vec3 front = {first->values[KF_COLUMN_X], first->values[KF_COLUMN_Y], 0};
    if (!kf_conventions_settle(&t->conventions, front, error))
        return false;
    for (int i = 0; i < t->count; i++) {
        const entry *e = &t->entries[i];
        t->line = e->line;
        if (!decibels && e->values[KF_COLUMN_GAIN] > 0)
            return kf_fail(error, "the gain has no unit: name its column \"gain [dB]\" or "
                                  "\"gain [linear]\"");
        if (!place(t, room, e, numbered ? (int)e->values[numbering] + from_zero : i + 1, error))
            return false;
    }
    return true;
}

/* One number alone is usually a title or a count. It is x only if the table has nothing else. */
static bool is_one_column(const char *text)
{
    char *copy = kf_duplicate(text, strlen(text) + 1, 1);
    bool only_numbers = true;
    for (char *rest = copy; rest && only_numbers;) {
        const char *line = strsep(&rest, "\n");
        line += strspn(line, KF_WHITE_SPACE);
        only_numbers = !*line || *line == '#' || kf_text_starts_with(line, "//") ||
                       kf_number_parse(line, &(double){0});
    }
    free(copy);
    return only_numbers;
}

bool kf_read_table(kf_room *room, const char *path, char *text, kf_error *error)
{
    kf_layout_begin(room, path);
    kf_cells_simplify(text);
    table t = {0};
    if (is_one_column(text))
        t = (table){.columns[KF_COLUMN_X] = kf_column_read("x"), .width = 1, .separator = ' '};
    bool ok = true;
    while (ok && text) {
        t.line++;
        ok = read_line(&t, room, strsep(&text, "\n"), error);
    }
    ok = (ok && (t.count == 0 || place_all(&t, room, error))) ||
         kf_fail_in(error, "%s:%d", path, t.line);
    free(t.entries);
    return ok && (t.count > 0 || kf_fail(error,
                                         "%s: has no loudspeakers: expected lines of x y z, or a "
                                         "header and rows",
                                         path));
}
