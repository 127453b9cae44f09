/* From a client's message to its effect and its reply. */
#pragma once

#include "cwonder/controller.h"

/* Handles the datagrams that are waiting, or in a flood some of them. */
void kf_requests_receive(kf_controller *controller);

/* Carries out the delayed commands that are due, and returns when the next one is. */
double kf_requests_run(kf_controller *controller, double now);
