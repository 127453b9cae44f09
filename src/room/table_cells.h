/* Lines of a table, cut into cells. */
#pragma once

#include "base/error.h"

enum { KF_MAX_CELLS = 64, KF_MAX_LINE = 4096 };

typedef struct {
    char text[KF_MAX_LINE];
    const char *cells[KF_MAX_CELLS]; /* empty from `count` on */
    int count;
} kf_cells;

/* Replaces typographic minus signs and spaces by plain ones, in place. */
void kf_cells_simplify(char *text);

/* Leaves out a comment, quotes, padding and empty cells at the end. The separator ' ' is any run
 * of white space. The line must be shorter than KF_MAX_LINE. */
void kf_cells_split(kf_cells *row, const char *line, char separator);

/* Whether text starts with a spreadsheet's error, such as #REF!, which is no comment. */
bool kf_cell_is_fault(const char *text);

/* Reads a number with a decimal point or comma. */
bool kf_cell_number(const char *cell, double *value);
