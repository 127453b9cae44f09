/* Real spherical harmonics as AmbiX has them: in ACN order, normalised as SN3D, and without the
 * Condon-Shortley phase. AmbiX's X is our +y, and its Y our -x. Safe on the audio thread. */
#pragma once

#include "base/vec3.h"
#include "scene/scene.h"

enum { KF_MAX_HARMONICS = (KF_MAX_ORDER + 1) * (KF_MAX_ORDER + 1) };

static inline int kf_harmonic_count(int order)
{
    return (order + 1) * (order + 1);
}

/* Writes (order + 1)^2 values for a direction of length 1. The first, W, is 1. */
void kf_harmonics(kf_vec3 direction, int order, double *values);

/* Writes the Legendre polynomials of the degrees 0 to `degree`. */
void kf_legendre(double x, int degree, double *values);
