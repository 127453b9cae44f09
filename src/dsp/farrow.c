#include "dsp/farrow.h"

#include <math.h>

/* The modified Bessel function I0, by its power series. */
static double bessel_i0(double x)
{
    double sum = 1, term = 1;
    for (int k = 1; term > 1e-17 * sum; k++) {
        term *= x * x / (4 * k * k);
        sum += term;
    }
    return sum;
}

/* The interpolator to be matched: a sinc under a Kaiser window. By Kaiser's formulas, beta = 10
 * gives a ripple of -100 dB up to 0.39 of the sample rate. */
static double windowed_sinc(double t)
{
    const double beta = 10, u = t / (KF_FARROW_SIDE + KF_FARROW_REACH);
    return sin(M_PI * t) / (M_PI * t) * bessel_i0(beta * sqrt(1 - u * u)) / bessel_i0(beta);
}

/* Solves c1 + c2 f^2 = y at two values of f. */
static void fit(const double f[2], const double y[2], float *c1, float *c2)
{
    const double slope = (y[1] - y[0]) / (f[1] * f[1] - f[0] * f[0]);
    *c1 = (float)(y[0] - slope * f[0] * f[0]);
    *c2 = (float)slope;
}

void kf_farrow_design(kf_farrow *farrow)
{
    /* Each tap is the quartic in f through the five Chebyshev nodes, which nearly minimises the
     * largest error. One node is 0 and the others are pairs, so odd and even parts separate. */
    const double nodes[2] = {KF_FARROW_REACH * cos(0.3 * M_PI), KF_FARROW_REACH * cos(0.1 * M_PI)};
    for (int j = 0; j <= KF_FARROW_SIDE; j++) {
        const double at_zero = j == 0;
        double odd[2], even[2];
        for (int i = 0; i < 2; i++) {
            const double f = nodes[i], ahead = windowed_sinc(j - f), behind = windowed_sinc(j + f);
            odd[i] = (ahead - behind) / (2 * f);
            even[i] = ((ahead + behind) / 2 - at_zero) / (f * f);
        }
        farrow->side[0][j] = (float)at_zero;
        fit(nodes, odd, &farrow->side[1][j], &farrow->side[3][j]);
        fit(nodes, even, &farrow->side[2][j], &farrow->side[4][j]);
    }
}
