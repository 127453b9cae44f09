#include "engine/smoother.h"

#include "base/maths.h"

/* Seconds. */
static const double longest_gap = 0.12; /* within a stream */
static const double shortest_gap = 0.002;
static const double lone_interval = 0.016, longest_interval = 0.05;

/* The bell is narrower for slow streams, which keeps the lag at 36 ms down to 31 Hz. */
static double bell_width(double interval)
{
    return kf_clamp(2 * (0.036 - interval), 0.008, 0.032);
}

bool kf_smoother_tick(kf_smoother *smoother, double time, double size)
{
    const double gap = time - smoother->latest;
    smoother->latest = time;
    if (smoother->run == 0 || gap > longest_gap) {
        smoother->run = 1;
        smoother->interval = lone_interval;
        smoother->shift = smoother->stretch = 0;
        return false;
    }
    const double weight = smoother->run == 1 ? 1 : 0.125;
    smoother->interval = kf_lerp(smoother->interval, gap, weight);
    smoother->size = kf_lerp(smoother->size, size, weight);
    smoother->run = 2;

    /* At a steady speed a step's size tells how long after the last one it was sent; the rest of
     * the gap is jitter. The bell sets in so softly that it can start a little in the past. */
    const double sent_gap = smoother->interval * size / smoother->size;
    const double most = KF_MIN(bell_width(smoother->interval) / 8, smoother->interval / 4);
    smoother->shift = kf_clamp(0.8 * (smoother->shift + sent_gap - gap), -most, most);
    smoother->stretch = kf_clamp(sent_gap - smoother->interval, -most, most);
    return true;
}

void kf_smoother_add(kf_smoother *smoother, kf_step step)
{
    const int last = smoother->count - 1;
    const double time = smoother->latest + smoother->shift - smoother->stretch;
    if (last == KF_MAX_STEPS - 1 ||
        (last >= 0 && time - smoother->steps[last].time < shortest_gap)) {
        /* The last step has hardly begun, so it can take this one along. */
        for (int c = 0; c < KF_SMOOTHED_CHANNELS; c++)
            smoother->steps[last].size.channel[c] += step.channel[c];
        return;
    }
    smoother->steps[last + 1].size = step;
    smoother->steps[last + 1].time = time;
    smoother->steps[last + 1].interval =
        kf_clamp(smoother->interval + smoother->stretch, shortest_gap, longest_interval);
    smoother->steps[last + 1].width = bell_width(smoother->interval);
    smoother->count++;
}

/* The second integral of the bell 30 u^2 (1 - u)^2 / width, where u = time / width. */
static double bell_ramp(double time, double width)
{
    const double u = kf_clamp(time / width, 0, 1);
    return width * u * u * u * u * (2.5 + u * (u - 3)) + KF_MAX(time - width, 0);
}

kf_step kf_smoother_lag(kf_smoother *smoother, double time)
{
    kf_step lag = {{0}};
    int kept = 0;
    for (int i = 0; i < smoother->count; i++) {
        const double age = time - smoother->steps[i].time, interval = smoother->steps[i].interval;
        const double width = smoother->steps[i].width;
        if (age >= interval + width)
            continue;
        const double done = (bell_ramp(age, width) - bell_ramp(age - interval, width)) / interval;
        for (int c = 0; c < KF_SMOOTHED_CHANNELS; c++)
            lag.channel[c] += (1 - done) * smoother->steps[i].size.channel[c];
        smoother->steps[kept++] = smoother->steps[i];
    }
    smoother->count = kept;
    return lag;
}

void kf_smoother_finish(kf_smoother *smoother)
{
    smoother->count = 0;
}
