/* What the words of a table mean: the names and units of its columns, and what it says of its axes.
 */
#pragma once

#include "base/error.h"
#include "base/vec3.h"

typedef enum {
    KF_COLUMN_OTHER,
    KF_COLUMN_X,
    KF_COLUMN_Y,
    KF_COLUMN_Z,
    KF_COLUMN_AZIMUTH,
    KF_COLUMN_ELEVATION,
    KF_COLUMN_DISTANCE,
    KF_COLUMN_NORMAL_X,
    KF_COLUMN_NORMAL_Y,
    KF_COLUMN_NORMAL_Z,
    KF_COLUMN_GAIN,
    KF_COLUMN_DELAY,
    KF_COLUMN_CHANNEL,
    KF_COLUMN_INDEX,
    KF_COLUMN_SUBWOOFER,
    KF_COLUMN_ROLE,
    KF_COLUMN_KINDS,
} kf_column_kind;

typedef struct {
    kf_column_kind kind;
    double sign;      /* -1 for a column such as "left" */
    double unit;      /* in metres, degrees, seconds or dB; 0 if none is given */
    bool linear;      /* a gain that is a factor */
    char strange[32]; /* a word in its heading that is not understood */
} kf_column;

kf_column kf_column_read(const char *heading);

/* Start from a zeroed one. */
typedef struct {
    kf_vec3 axes[3];      /* where the table's x, y and z point; 0 if it does not say */
    double length, angle; /* units for columns without their own; 0 if it does not say */
    bool clockwise, names_iem, names_cube;
} kf_conventions;

/* Takes note of what a title, comment or header says. */
bool kf_conventions_read(kf_conventions *conventions, const char *line, kf_error *error);

/* Fills in the axes that were left open, given the first position as the table has it. */
bool kf_conventions_settle(kf_conventions *conventions, kf_vec3 first, kf_error *error);

/* Whether a list of words between single spaces has this one, whatever its case. */
bool kf_word_among(const char *word, const char *list);
