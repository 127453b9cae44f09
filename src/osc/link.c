#include "osc/link.h"

#include <string.h>

#include "base/maths.h"
#include "base/text.h"

void kf_put_hello(kf_buffer *buffer, const char *name, const kf_report *report)
{
    kf_command hello;
    kf_command_init(&hello, KF_LINK_HELLO, 0, NULL, 0);
    kf_text_copy(hello.text, sizeof hello.text, name);
    hello.count = sizeof *report / sizeof(double);
    memcpy(hello.values, report, sizeof *report);
    kf_put_command(buffer, &hello, KF_DOUBLES);
}

kf_report kf_report_of(const kf_command *hello)
{
    kf_report report = {0};
    memcpy(&report, hello->values, KF_MIN(sizeof report, hello->count * sizeof(double)));
    return report;
}

void kf_clock_offset_add(kf_clock_offset *clock, double asked, double answered, double heard)
{
    /* The answer was given between the question and our hearing it, which bounds the offset. */
    clock->low[clock->count % KF_CLOCK_SAMPLES] = answered - heard;
    clock->high[clock->count % KF_CLOCK_SAMPLES] = answered - asked;
    clock->count++;

    /* Narrow the bounds by older samples, until one disagrees because the clocks have drifted. */
    double low = -INFINITY, high = INFINITY;
    for (size_t age = 1; age <= KF_MIN(clock->count, KF_CLOCK_SAMPLES); age++) {
        const size_t i = (clock->count - age) % KF_CLOCK_SAMPLES;
        if (clock->low[i] > high || clock->high[i] < low)
            break;
        low = fmax(low, clock->low[i]);
        high = fmin(high, clock->high[i]);
    }
    /* On one host the clocks are the same, and renderers then agree exactly. */
    clock->offset = low <= 0 && high >= 0 ? 0 : (low + high) / 2;
}
