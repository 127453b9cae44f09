#include "room/table_cells.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"

void kf_cells_simplify(char *text)
{
    static const char *const swaps[][2] = {
        {"\u2212", "-"}, {"\u2013", "-"}, {"\u00a0", " "}, {"\u202f", " "}, {"\u200b", " "}};
    char *out = text;
    while (*text) {
        int i = (unsigned char)*text < 0x80 ? KF_COUNT(swaps) : 0;
        while (i < KF_COUNT(swaps) && !kf_text_starts_with(text, swaps[i][0]))
            i++;
        const bool swap = i < KF_COUNT(swaps);
        *out++ = *(swap ? swaps[i][1] : text);
        text += swap ? strlen(swaps[i][0]) : 1;
    }
    *out = '\0';
}

bool kf_cell_is_fault(const char *text)
{
    if (*text != '#')
        return false;
    const size_t length = strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return (length >= 3 && text[length + 1] && strchr("!?", text[length + 1])) ||
           kf_text_starts_with(text, "#N/A") || kf_text_starts_with(text, "#NV");
}

/* In "Front #2" it is part of a name. */
static bool starts_comment(const char *at, char separator)
{
    if (separator != ' ' && at[0] == '#' && strchr(at, separator) && at[1] >= '0' && at[1] <= '9')
        return false;
    return (at[0] == '#' && !kf_cell_is_fault(at)) || (at[0] == '/' && at[1] == '/');
}

void kf_cells_split(kf_cells *row, const char *line, char separator)
{
    char *out = row->text;
    row->count = 0;
    for (int i = 0; i < KF_MAX_CELLS; i++)
        row->cells[i] = "";
    for (int i = 0; i < KF_MAX_CELLS; i++) {
        line += strspn(line, separator == '\t' ? " " : " \t");
        char *start = out;
        bool quoted = false;
        const bool opens = *line == '"';
        for (; *line && (quoted || !starts_comment(line, separator)); line++) {
            const bool blank = *line == ' ' || *line == '\t';
            /* A unit in brackets belongs to the heading before it. */
            if (!quoted &&
                (separator == ' ' ? blank && line[1] != '[' && line[1] != '(' : *line == separator))
                break;
            if (opens && *line == '"')
                quoted = !quoted;
            else
                *out++ = *line;
        }
        while (out > start && (out[-1] == ' ' || out[-1] == '\t'))
            out--;
        *out++ = '\0';
        row->cells[i] = start;
        if (*start)
            row->count = i + 1;
        if (!*line || starts_comment(line, separator))
            return;
        line++;
    }
}

bool kf_cell_number(const char *cell, double *value)
{
    char text[64];
    kf_text_copy(text, sizeof text, cell);
    char *comma = strchr(text, ',');
    if (comma && !comma[1]) /* it separates cells */
        return false;
    if (comma)
        *comma = '.';
    if (kf_text_ends_with(text, "\u00b0"))
        text[strlen(text) - strlen("\u00b0")] = '\0';
    return strlen(cell) < sizeof text && kf_number_parse(text, value);
}
