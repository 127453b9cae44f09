#include "pan/harmonics.h"

/* The recurrences of the Schmidt semi-normalised Legendre functions. Their factor cos^m(elevation)
 * is left to (X + iY)^m, so that there is no trigonometry and no special case at the poles. */
void kf_harmonics(kf_vec3 direction, int order, double *values)
{
    const double x = direction.y, y = -direction.x;
    double cosine = 1, sine = 0, sectoral = 1;
    for (int m = 0; m <= order; m++) {
        double current = sectoral, previous = 0;
        for (int n = m; n <= order; n++) {
            values[n * n + n - m] = current * sine;
            values[n * n + n + m] = current * cosine;
            const double next =
                ((2 * n + 1) * direction.z * current - previous) / sqrt((n + 1) * (n + 1) - m * m);
            previous = current * sqrt((n + 1) * (n + 1) - m * m);
            current = next;
        }
        const double turned = cosine * x - sine * y;
        sine = sine * x + cosine * y;
        cosine = turned;
        if (m)
            sectoral *= sqrt((2 * m + 1.0) / (2 * m + 2));
    }
}

void kf_legendre(double x, int degree, double *values)
{
    values[0] = 1;
    for (int n = 0; n < degree; n++)
        values[n + 1] = ((2 * n + 1) * x * values[n] - (n ? n * values[n - 1] : 0)) / (n + 1);
}
