/* The health of our renderers. */
#pragma once

#include "cwonder/controller.h"

/* Takes a renderer's report, and logs if its room is not ours. */
void kf_renderer_heard(kf_controller *controller, kf_client *client, const kf_report *report);

/* Remembers one that has left, until it comes back. */
void kf_renderer_lost(kf_controller *controller, const kf_client *client);
