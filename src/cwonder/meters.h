/* The loudspeakers and their levels, for clients that show them. A controller that was started
 * without a room learns the loudspeakers from its renderers. */
#pragma once

#include "cwonder/controller.h"

/* What a renderer is to report, as KF_WANTS_ bits. */
int kf_meters_wanted(const kf_controller *controller, const kf_client *renderer);
