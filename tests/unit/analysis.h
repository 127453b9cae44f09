/* Measurements on rendered signals. They use nothing of the code under test. */
#pragma once

typedef struct {
    const float *samples;
    int count;
    double rate;
    double start; /* seconds */
} excerpt;

double decibels(double amplitude);

/* The largest magnitude, infinite if there is a NaN; and the time at which it comes. */
double peak(excerpt x);
double peak_time(excerpt x);

double largest_difference(excerpt a, excerpt b);

/* The part of a signal that is amplitude * sin(2 pi hertz (t - delay)). Needs ten periods. */
typedef struct {
    double amplitude;
    double delay; /* seconds, within one period */
} tone;

tone tone_in(excerpt x, double hertz);

/* The share of the power further than 25 Hz from a tone, in dB. Needs a quarter of a second. */
double spurious(excerpt x, double hertz);

/* The peak of what a filter that removes a steady tone lets through. A step in the signal shows at
 * its full height, and a tone switched at a zero crossing at its slope. */
double click(excerpt x, double hertz);
