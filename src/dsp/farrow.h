/* Fractional delay as a Farrow structure (C. W. Farrow, ISCAS 1988).
 *
 * Fixed filters turn a signal x into planes p0 ... p4, such that between the samples
 *
 *     x(n + f) = p0[n] + f p1[n] + f^2 p2[n] + f^3 p3[n] + f^4 p4[n],   |f| <= KF_FARROW_REACH.
 *
 * The filters run once per source; each loudspeaker then only evaluates the polynomial. Plane 0 is
 * x itself, so a delay of whole samples changes no bit. */
#pragma once

enum {
    KF_PLANES = 5,
    KF_FARROW_SIDE = 14, /* samples that a filter looks ahead and back; the engine's latency */
};

/* Beyond half a sample, so that all lanes of a vector can share one n while the delay moves. */
#define KF_FARROW_REACH 0.625

/* Plane k at n is the sum over j >= 1 of side[k][j] (x[n + j] + (-1)^k x[n - j]), plus
 * side[k][0] x[n]. */
typedef struct {
    float side[KF_PLANES][KF_FARROW_SIDE + 1];
} kf_farrow;

void kf_farrow_design(kf_farrow *farrow);
