/* What a renderer tells those who watch its loudspeakers. */
#pragma once

#include "osc/link.h"
#include "twonder/mirror.h"

/* Appends what the controller wants, and turns the measuring on or off to suit. */
void kf_meters_report(const kf_mirror *mirror, int wants, kf_buffer *out);
