/* From a client's message to its effect and its reply. */
#pragma once

#include "cwonder/controller.h"

/* Handles one OSC packet, wherever it has come from. */
void kf_requests_handle(kf_controller *controller, const kf_peer *sender, const char *packet,
                        size_t size);

/* Both handle what is waiting, or in a flood some of it. */
void kf_requests_receive(kf_controller *controller);
void kf_requests_from_pages(kf_controller *controller);

/* Carries out the delayed commands that are due, and returns when the next one is. */
double kf_requests_run(kf_controller *controller, double now);
