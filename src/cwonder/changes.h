/* Changing the scene, at the controller's stamp, and telling the clients. */
#pragma once

#include "cwonder/streams.h"

/* Fails for an inactive source. */
bool kf_change_allowed(const kf_controller *controller, const kf_command *command, kf_error *error);

/* For all sources, it reaches the active ones. */
void kf_change(kf_controller *controller, const kf_command *command, kf_audience audience);

/* Goes to a snapshot of the open project, or to its KF_SCENARIO. */
bool kf_change_recall(kf_controller *controller, int snapshot, double duration,
                      kf_audience audience, kf_error *error);

/* Notes that the project differs from its file. */
void kf_change_unsaved(kf_controller *controller);
