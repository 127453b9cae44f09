/* The one way to report a failure: fill in a kf_error, and return false or NULL. */
#pragma once

#include <klangfeld/klangfeld.h>

#define KF_PRINTF(at) __attribute__((format(printf, at, (at) + 1)))

/* Both accept a NULL error. */
KF_PRINTF(2) void kf_error_set(kf_error *error, const char *format, ...);
KF_PRINTF(2) void kf_error_prefix(kf_error *error, const char *format, ...);

/* For `return kf_fail(error, "...")`. Macros, so that compilers see that they are false. */
#define kf_fail(...) (kf_error_set(__VA_ARGS__), false)
/* Says where a failure that is already reported took place. */
#define kf_fail_in(...) (kf_error_prefix(__VA_ARGS__), false)
