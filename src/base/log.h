/* Lines on standard error, behind the program's name. Not for the audio thread. */
#pragma once

#include "base/error.h"

KF_PRINTF(1) void kf_log(const char *format, ...);

/* Logs why a program ends, and returns its exit status. */
int kf_log_failure(const kf_error *error);
