/* What lets a controller go on after a crash: its state, kept in two files that are rewritten soon
 * after every change. docs/faults.md says where they are and when they are used. */
#pragma once

#include "cwonder/controller.h"

typedef enum { KF_AFTER_CRASH, KF_ALWAYS, KF_NEVER } kf_when;

typedef struct {
    kf_controller *controller;
    kf_worker *worker;
    char scene_path[PATH_MAX], project_path[PATH_MAX];
    unsigned long revision, project_revision; /* that were last written */
    double next;
    bool complained;
} kf_recovery;

/* Restores the state of the last controller that had this port and this room or configuration. */
bool kf_recovery_start(kf_recovery *recovery, kf_controller *controller, const char *room, int port,
                       kf_when when, kf_error *error);

/* Call ten times a second or more. */
void kf_recovery_run(kf_recovery *recovery, double now);

/* Writes the state a last time, marked as that of a clean stop. */
void kf_recovery_stop(kf_recovery *recovery);
