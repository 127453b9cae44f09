/* What the controller does live, done offline: a score and a project in, commands for engines out.
 */
#pragma once

#include "scene/project.h"
#include "scene/score.h"

typedef struct kf_director kf_director;

typedef struct {
    const kf_score *score;
    const kf_project *project; /* or NULL */
    int snapshot;              /* to start from, or KF_SCENARIO */
    int sources;               /* that the engines have */
    kf_defaults defaults;
} kf_piece;

typedef void kf_due_sink(void *context, const kf_command *command, double due);

/* Checks that the whole score makes sense offline. The score and the project must outlive it. */
kf_director *kf_director_new(const kf_piece *piece, kf_error *error);
void kf_director_free(kf_director *director);

/* Gives the commands that are due before `end` and not yet given, for engines whose sources start
 * inactive. */
void kf_director_advance(kf_director *director, double end, kf_due_sink *sink, void *context);
