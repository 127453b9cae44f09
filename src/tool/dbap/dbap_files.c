#include "tool/dbap/dbap_files.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "base/text_file.h"
#include "room/table_cells.h"

enum { MOST_NUMBERS = 6 };

typedef struct {
    kf_buffer *commands;
    int rows;
    int leading; /* numbers before the first semicolon of the line; 0 if it has none */
    bool seen[KF_MAX_SOURCES];
} reader;

typedef bool row_reader(reader *r, const double *values, int count, kf_error *error);

/* Appends a command, if the table accepts it. */
static bool put(reader *r, kf_op op, int id, const double *numbers, int count, kf_error *error)
{
    kf_value values[1 + MOST_NUMBERS] = {{.number = id}};
    for (int i = 0; i < count; i++)
        values[1 + i].number = numbers[i];
    kf_command command;
    if (!kf_command_read(&command, op, values, 1 + count, KF_MAX_SOURCES, error))
        return kf_fail_in(error, "%s", kf_specs[op].address);
    kf_command_format(&command, r->commands);
    kf_buffer_print(r->commands, "\n");
    return true;
}

static bool read_source(reader *r, const double *values, int count, kf_error *error)
{
    if (count < 4 || (r->leading > 1 && count != r->leading + 3))
        return kf_fail(error, "expected x y z; gain; mute; blur");
    const int id = r->rows, dimensions = count - 3;
    double position[3] = {0};
    memcpy(position, values, dimensions * sizeof *values);
    return put(r, KF_SOURCE_ACTIVATE, id, NULL, 0, error) &&
           put(r, KF_SOURCE_METHOD, id, &(double){KF_DBAP}, 1, error) &&
           put(r, KF_SOURCE_TYPE, id, &(double){KF_POINT}, 1, error) &&
           put(r, KF_SOURCE_POSITION, id, position, 3, error) &&
           put(r, KF_SOURCE_GAIN, id, values + dimensions, 1, error) &&
           put(r, KF_SOURCE_MUTE, id, values + dimensions + 1, 1, error) &&
           put(r, KF_SOURCE_BLUR, id, values + dimensions + 2, 1, error);
}

static bool read_weight(reader *r, const double *values, int count, kf_error *error)
{
    if (count != 3 || !kf_range_holds((kf_range){1, KF_MAX_SOURCES, true}, values[0]))
        return kf_fail(error, "expected a source from 1 to %d, a loudspeaker and a weight",
                       KF_MAX_SOURCES);
    const int id = (int)values[0] - 1;
    const bool first = !r->seen[id];
    r->seen[id] = true;
    return (!first || (put(r, KF_SOURCE_ACTIVATE, id, NULL, 0, error) &&
                       put(r, KF_SOURCE_WEIGHTS, id, NULL, 0, error))) &&
           put(r, KF_SOURCE_WEIGHT, id, values + 1, 2, error);
}

static bool read_line(reader *r, char *line, row_reader *read_row, kf_error *error)
{
    double values[MOST_NUMBERS];
    int count = 0;
    char *comment = strstr(line, "//");
    char *hash = strchr(line, '#');
    if (hash && !kf_cell_is_fault(hash))
        *hash = '\0';
    if (comment)
        *comment = '\0';
    r->leading = 0;
    for (char *cell; (cell = strsep(&line, ";"));) {
        const int before = count;
        for (const char *word; (word = strsep(&cell, " \t\""));) {
            if (*word && count == MOST_NUMBERS)
                return kf_fail(error, "too many values");
            if (*word && !kf_number_parse(word, &values[count++]))
                return kf_fail(error, "expected a number%s, not \"%.40s\"",
                               strchr(word, ',') ? " with a decimal point, and no commas" : "",
                               word);
        }
        if (count == before && line && line[strspn(line, "; \t\"")])
            return kf_fail(error, "value %d is missing", count + 1);
        if (before == 0 && line && line[strspn(line, "; \t\"")])
            r->leading = count;
    }
    const bool ok = count == 0 || read_row(r, values, count, error);
    r->rows += count > 0;
    return ok;
}

static bool read_file(const char *path, row_reader *read_row, kf_buffer *commands, kf_error *error)
{
    char *text = kf_text_file_read(path, error), *rest = text;
    reader r = {.commands = commands};
    bool ok = text && (text[strspn(text, KF_WHITE_SPACE)] ||
                       kf_fail(error, "%s:1: the file is empty", path));
    for (int line = 1; ok && rest; line++)
        ok = read_line(&r, strsep(&rest, "\n"), read_row, error) ||
             kf_fail_in(error, "%s:%d", path, line);
    free(text);
    return ok;
}

bool kf_dbap_read_sources(const char *path, kf_buffer *commands, kf_error *error)
{
    return read_file(path, read_source, commands, error);
}

bool kf_dbap_read_weights(const char *path, kf_buffer *commands, kf_error *error)
{
    return read_file(path, read_weight, commands, error);
}

void kf_dbap_format_source(const kf_source *source, kf_buffer *text)
{
    const kf_vec3 p = kf_source_pose(source, 0).position;
    const double values[] = {p.x,          p.y,         p.z, kf_glide_at(&source->gain, 0),
                             source->mute, source->blur};
    const char *const after[] = {" ", " ", "; ", "; ", "; ", "\n"};
    for (int i = 0; i < KF_COUNT(values); i++)
        kf_buffer_print(text, "%s%s", kf_number_format(values[i]).text, after[i]);
}

void kf_dbap_format_weights(const kf_source *source, int id, int speakers, kf_buffer *text)
{
    const kf_weights *weights = &source->weights;
    for (int i = 0; i < speakers; i++) {
        const float weight = i < weights->count ? weights->values[i] : (float)!weights->count;
        kf_buffer_print(text, "%d %d %s\n", id + 1, i + 1,
                        kf_number_format(kf_number_from_float(weight)).text);
    }
}
