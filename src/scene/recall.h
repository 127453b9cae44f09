/* Bringing a running scene to a snapshot, in the controller and offline alike. */
#pragma once

#include "scene/project.h"

typedef struct {
    double time, duration;
    bool keeps_active; /* sources that the snapshot lacks stay as they are */
    /* Called after a property has changed. For a source that becomes active, that comes first. */
    void (*changed)(void *context, kf_op property, int id);
    void *context;
} kf_recall;

/* KF_SCENARIO opens the project, which also resets what is inactive. */
bool kf_scene_recall(kf_scene *scene, const kf_project *project, int snapshot, const kf_recall *how,
                     kf_error *error);
