/* All that the streams do by the clock: pings, frame times, and sending what is waiting. */
#pragma once

#include "cwonder/controller.h"

/* Returns when to call it again. */
double kf_pulse(kf_controller *controller, double now);
