/* A text file of timed commands. docs/scores.md has the format. */
#pragma once

#include "scene/command.h"

/* Commands are large, so a score keeps its lines and reads each again when it is asked for. */
typedef struct {
    double time; /* seconds, with the command's delay */
    const char *text;
    int line;
} kf_cue;

typedef struct {
    char *path, *text;
    kf_cue *cues; /* by time, and then in the order of the file */
    int count;
    int sources; /* one more than the highest id that it names */
    double end;  /* of its last command, with that command's duration */
} kf_score;

/* Checks every line. */
kf_score *kf_score_load(const char *path, kf_error *error);
void kf_score_free(kf_score *score);

/* With its time, and no delay. */
void kf_score_command(const kf_score *score, int index, kf_command *command);

/* Puts a cue's file and line before an error, and returns false. */
bool kf_score_blame(const kf_score *score, int index, kf_error *error);
