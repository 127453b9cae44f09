/* Head-related impulse responses as a SOFA file (AES69) holds them, in our axes and units. */
#pragma once

#include "base/error.h"
#include "base/vec3.h"

#define KF_DEFAULT_SOFA "/usr/share/libmysofa/default.sofa"

enum { KF_LEFT, KF_RIGHT, KF_EARS };

typedef struct {
    int count, length;   /* directions, and samples of a response */
    double rate;         /* Hz */
    kf_vec3 *directions; /* of length 1; the nose points along +y */
    float *responses;    /* [direction][ear][sample] */
    double *delays;      /* [direction][ear]: seconds that come before the response */
} kf_sofa;

/* Of a file with several distances it keeps the furthest. NULL is the default file. */
bool kf_sofa_read(kf_sofa *sofa, const char *path, kf_error *error);
void kf_sofa_free(kf_sofa *sofa);

/* For what libmysofa has loaded. */
struct MYSOFA_HRTF;
bool kf_sofa_convert(kf_sofa *sofa, struct MYSOFA_HRTF *file, kf_error *error);
