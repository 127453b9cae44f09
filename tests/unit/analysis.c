#include "analysis.h"

#include <complex.h>
#include <math.h>

double decibels(double amplitude)
{
    return 20 * log10(amplitude);
}

double peak(excerpt x)
{
    float largest = 0;
    for (int i = 0; i < x.count; i++)
        if (!(fabsf(x.samples[i]) <= largest))
            largest = isnan(x.samples[i]) ? INFINITY : fabsf(x.samples[i]);
    return largest;
}

double peak_time(excerpt x)
{
    int at = 0;
    for (int i = 0; i < x.count; i++)
        if (fabsf(x.samples[i]) > fabsf(x.samples[at]))
            at = i;
    return x.start + at / x.rate;
}

double largest_difference(excerpt a, excerpt b)
{
    double largest = a.count == b.count ? 0 : INFINITY;
    for (int i = 0; i < a.count && i < b.count; i++)
        largest = fmax(largest, fabsf(a.samples[i] - b.samples[i]));
    return largest;
}

/* The window sin^6 has a mean of 5/16, and side lobes that fall by 42 dB an octave. */
static double windowed(excerpt x, int i)
{
    const double hann = 0.5 - 0.5 * cos(2 * M_PI * i / x.count);
    return x.samples[i] * hann * hann * hann;
}

static double complex spectrum_at(excerpt x, double hertz)
{
    const double complex step = cexp(-2 * M_PI * I * hertz / x.rate);
    double complex sum = 0, phasor = cexp(-2 * M_PI * I * hertz * x.start);
    for (int i = 0; i < x.count; i++, phasor *= step)
        sum += windowed(x, i) * phasor;
    return sum;
}

tone tone_in(excerpt x, double hertz)
{
    const double complex found = spectrum_at(x, hertz) * 2 * I / (x.count * 5.0 / 16);
    const double periods = -carg(found) / (2 * M_PI);
    return (tone){cabs(found), (periods - floor(periods)) / hertz};
}

double spurious(excerpt x, double hertz)
{
    /* By Parseval's theorem, all the power less that of the few bins around the tone. */
    double total = 0, near = 0;
    for (int i = 0; i < x.count; i++)
        total += pow(windowed(x, i), 2);
    const double bin = x.rate / x.count;
    for (int k = (int)ceil((hertz - 25) / bin); k * bin <= hertz + 25; k++)
        near += 2 * pow(cabs(spectrum_at(x, k * bin)), 2) / x.count;
    return 10 * log10(fabs(1 - near / total));
}

double click(excerpt x, double hertz)
{
    const double twice_cosine = 2 * cos(2 * M_PI * hertz / x.rate);
    const float *s = x.samples;
    double largest = 0;
    for (int i = 2; i < x.count; i++)
        largest = fmax(largest, fabs(s[i] - twice_cosine * s[i - 1] + s[i - 2]));
    return largest;
}
